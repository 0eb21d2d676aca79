"""Turn the cells of a stamp into instants, as datetime64[ns], or else into plain numbers."""

import datetime as dt
import math
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from corrq._support.errors import CorrqError
from corrq.data.context import Context
from corrq.data.jobs import NO_DATES
from corrq.data.options import DATE_ORDERS, EPOCH_UNITS
from corrq.data.table import Array, Cells, InputTable, RowBatch, as_numpy, as_text, each_distinct
from corrq.data.values.cells import (
    CLOCK,
    SHORT_CLOCK,
    STAMP,
    STAMP_SPELLINGS,
    TIME_SPELLINGS,
    holds_stamps,
    is_missing,
    is_numeric,
)
from corrq.data.values.dates import OPEN_DATE, YEARS, find_date_order, parse_date
from corrq.data.values.durations import Durations
from corrq.data.values.zones import Clock

INSTANT = np.dtype("datetime64[ns]")
_NO_INSTANT = np.datetime64("NaT", "ns")
_NAMED = re.compile(r" ?(?P<name>[A-Z]{3,5})$")
_TWELVE_HOURS = re.compile(r"\d\d?:\d\d[\d:.,]*\s?[ap]\.? ?m\.?", re.IGNORECASE)
_DAY = 86400 * 10**9
_EXCEL_DAYS_TO_1970 = 25569


class Stamps:
    """Parse one stamp, batch by batch. An unreadable cell becomes NaT or NaN."""

    def __init__(
        self, table: InputTable, indices: Sequence[int], clock: Clock, context: Context
    ) -> None:
        self.zone: dt.tzinfo | None = None  # If it has one, its instants are in UTC.
        self._clock, form = clock, context.reading.time_format
        self.date_order = form if form in DATE_ORDERS else "day-first"
        rows = zip(*(table.sample[index] for index in indices), strict=True)
        sample = [" ".join(row) for row in rows if not is_missing(row[0])][:200]
        in_minutes = any(map(SHORT_CLOCK.fullmatch, sample))  # As a time of day, 8:05 is clear.
        self._numbers = Durations(table, indices[0], context, "min" if in_minutes else None)
        form = re.sub(*TIME_SPELLINGS[0], form) if form and "%p" in form else form
        # pandas knows CET and not CEST, so a name at the end is left to the clock.
        self._ends_in_name = bool(form and form.endswith("%Z") and any(map(_NAMED.search, sample)))
        if form and self._ends_in_name:
            form, sample = form[:-2].rstrip(), [_NAMED.sub("", cell) for cell in sample]
        self._pattern = form if form and "%" in form and _fits(form, sample) else None
        self.is_text = not self._pattern and (holds_stamps(sample) or not is_numeric(sample))
        self._has_twelve_hours = self.is_text and any(map(_TWELVE_HOURS.fullmatch, sample))
        is_numeric_stamp = not self.is_text and not self._pattern
        self.is_clock = is_numeric_stamp and (in_minutes or any(map(CLOCK.fullmatch, sample)))
        is_open = self.is_text and form not in DATE_ORDERS
        is_open = is_open and any(re.match(OPEN_DATE, cell) for cell in sample)
        self.undecided = indices[0] if is_open else None  # The column to tell the order by.
        self.epoch = None
        if is_numeric_stamp and form != "number":
            self.epoch = form if form in (*EPOCH_UNITS, "excel") else epoch_unit(sample)
        if self.epoch in EPOCH_UNITS:
            self.zone = dt.UTC

    @property
    def in_seconds(self) -> bool:
        return bool(self.is_text or self._pattern or self.epoch or self._numbers.in_seconds)

    def parse(self, cells: Cells, places: Array) -> Array:
        if pa.types.is_timestamp(cells.type):
            self.zone = pd.Timestamp(0, tz=cells.type.tz).tzinfo
            return _within_years(as_numpy(cells))
        if self._pattern:
            return self._by_pattern(as_text(cells), self._pattern)
        if self._has_twelve_hours:  # The reader of dated stamps knows all its spellings.
            dated = pc.replace_substring_regex(as_text(cells), r"^(\d\d?:)", rf"{NO_DATES[0]} \1")
            return self._from_text(dated)
        if self.is_text:
            return self._from_text(as_text(cells))
        return self._from_epoch(cells, places) if self.epoch else self._numbers.parse(cells, places)

    def _from_text(self, text: Cells) -> Array:
        first = STAMP.match(text[0].as_py()) if len(text) else None
        label = (first and first["zone"]) or ""
        with suppress(pa.ArrowInvalid):  # Arrow reads ISO 8601 many times faster.
            kind = pa.timestamp("ns", "UTC" if label else None)
            text[:100].cast(kind)
            instants = _within_years(as_numpy(text.cast(kind)))
            # Arrow gives UTC, which is not the log's clock if that goes by a name.
            self._ahead(label)
            is_named = label and not self.zone
            return instants - np.timedelta64(self._ahead("Z"), "s") if is_named else instants
        found = pc.extract_regex(text, STAMP.pattern)
        if found.null_count:
            unread = found.is_null()
            respelt = _respelt(text.filter(unread), STAMP_SPELLINGS)
            again = pc.extract_regex(respelt, STAMP.pattern)
            rows = np.arange(len(found))
            rows[as_numpy(unread)] = len(found) + np.arange(len(again))
            found = pa.concat_arrays([found, again]).take(rows)
        parts = {part.name: found.field(part.name) for part in found.type}
        parts["fraction"] = pc.utf8_rpad(parts["fraction"], 9, "0")
        hour, minute, second, fraction = (
            as_numpy(pc.utf8_lpad(parts[name], 1, "0").cast(pa.int64()))
            for name in ("hour", "minute", "second", "fraction")
        )
        half = each_distinct(parts["half"], lambda x: {"am": 0, "pm": 12}.get(x.lower(), -1), int)
        hour = np.where(half < 0, hour, hour % 12 + half)
        labels = pc.if_else(pc.equal(parts["zone"], ""), parts["name"], parts["zone"])
        zones = each_distinct(labels, self._ahead, np.int64)
        clock = (((hour * 60 + minute) * 60 + second - zones) * 10**9 + fraction).astype("m8[ns]")
        days = each_distinct(parts["date"], lambda x: parse_date(x, self.date_order), INSTANT)
        return np.where(as_numpy(found.is_valid()) & (hour <= 24), days + clock, _NO_INSTANT)

    def _ahead(self, label: str) -> int:
        seconds = self._clock.ahead(label)
        self.zone = self._clock.zone if label else self.zone
        return seconds

    def _by_pattern(self, text: Cells, pattern: str) -> Array:
        text = _respelt(text, TIME_SPELLINGS) if "%p" in pattern else text
        ahead = np.zeros(len(text), "m8[s]")
        if self._ends_in_name:
            names = pc.extract_regex(text, _NAMED.pattern).field("name")
            ahead = each_distinct(names, self._ahead, "m8[s]")
            text = pc.replace_substring_regex(text, _NAMED.pattern, "")
        instants = pd.to_datetime(as_numpy(text), format=pattern, errors="coerce", utc=True)
        if self.zone is None and instants.notna().any():
            first = text[instants.notna().argmax()].as_py()
            self.zone = pd.to_datetime(first, format=pattern).tzinfo
        return _within_years(instants.tz_localize(None).to_numpy()) - ahead

    def _from_epoch(self, cells: Cells, places: Array) -> Array:
        numbers, unit = self._numbers.parse(cells, places), EPOCH_UNITS.get(self.epoch or "", _DAY)
        if unit == _DAY:
            numbers = numbers - _EXCEL_DAYS_TO_1970
        valid = (numbers > 0) & (numbers < 6e18 / unit)  # Zero stands for "never".
        fraction, whole = np.modf(np.where(valid, numbers, 0))
        step = 10**6 if unit == _DAY else min(unit, 1000)  # The least that a float tells apart.
        steps = np.rint(fraction * (unit / step))
        counts = whole.astype(np.int64) * unit + steps.astype(np.int64) * step
        if unit != _DAY and not pa.types.is_floating(cells.type):
            with suppress(pa.ArrowInvalid):  # The digits that a float loses are in the text.
                in_nanoseconds = pa.decimal128(38, round(math.log10(unit)))
                exact = pc.if_else(valid, as_text(cells), "0").cast(in_nanoseconds)
                counts = np.frombuffer(exact.buffers()[1], np.int64)[: 2 * len(cells) : 2]
        return np.where(valid, counts.astype(INSTANT), _NO_INSTANT)


def epoch_unit(sample: Sequence[str]) -> str | None:
    """Return the unit in which nearly all the numbers count from 1970 to between 1990 and 2100."""
    texts = (cell.replace(",", ".") for cell in sample)
    numbers = [float(text) for text in texts if re.fullmatch(r"[1-9]\d*\.?\d*([eE]\+?\d+)?", text)]
    for name, unit in EPOCH_UNITS.items():
        if sum(6.3e17 < number * unit < 4.1e18 for number in numbers) > 0.9 * len(numbers):
            return name
    return None


def settle_date_order(
    stamps: Sequence[Stamps], read: Callable[[list[int]], Iterable[RowBatch]], context: Context
) -> None:
    """Give all the stamps of a log the order of day, month and year that their dates show."""
    if indices := sorted({x.undecided for x in stamps if x.undecided is not None}):
        columns = (batch.columns[index] for batch in read(indices) for index in indices)
        order = find_date_order(columns, context)
        for parser in stamps:
            parser.date_order = order


def _respelt(text: Cells, spellings: Iterable[tuple[str, str]]) -> Cells:
    for spelling, usual in spellings:
        text = pc.replace_substring_regex(text, spelling, usual)
    return text


def _fits(pattern: str, sample: Sequence[str]) -> bool:
    if "%p" in pattern:
        sample = _respelt(pa.array(sample, pa.string()), TIME_SPELLINGS).to_pylist()
    try:
        return bool(pd.to_datetime(sample, format=pattern, errors="coerce", utc=True).notna().any())
    except (ValueError, re.error) as error:
        raise CorrqError(
            f"The time format {pattern!r} is not valid: {error}. Correct it."
        ) from None


def _within_years(instants: Array) -> Array:
    """Systems write the year 1 or 9999 for "not yet"."""
    low, high = (np.datetime64(str(year)) for year in (YEARS.start, YEARS.stop))
    valid = (instants >= low) & (instants < high)
    instants = instants.astype(INSTANT, copy=False)
    return instants if valid.all() else np.where(valid, instants, _NO_INSTANT)
