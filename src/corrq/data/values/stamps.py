"""Turn the cells of a stamp into instants, as datetime64[ns], or else into plain numbers.

A stamp with a zone becomes UTC, and the zone of the first is kept to tell the time of day.
"""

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
from corrq.data.context import Context, quoted
from corrq.data.options import EPOCH_UNITS
from corrq.data.table import Array, Cells, InputTable, RowBatch, as_numpy, as_text, each_distinct
from corrq.data.values.cells import SHORT_CLOCK, STAMP, holds_stamps, is_missing, is_numeric
from corrq.data.values.durations import Durations

INSTANT = np.dtype("datetime64[ns]")
_NO_INSTANT = np.datetime64("NaT", "ns")
_YEARS = range(1900, 2190)  # Differences within these fit 64 bits of nanoseconds.
_DAY = 86400 * 10**9
_EXCEL_DAYS_TO_1970 = 25569
_DAY_AND_MONTH = r"^\[?(?:[A-Za-z]+,? )?(?P<date>\d\d?[-/.]\d\d?[-/.]\d{2,4})"
_DATES = ("%Y %m %d", "%Y%m%d", "%d %b %Y", "%d %B %Y", "%d %b %y", "%b %d %Y", "%B %d %Y")


class Stamps:
    """Parse one stamp, batch by batch. An unreadable cell becomes NaT or NaN."""

    def __init__(self, table: InputTable, indices: Sequence[int], context: Context) -> None:
        self.zone: dt.tzinfo | None = None
        self.day_first = context.reading.time_format != "month-first"
        form = context.reading.time_format
        rows = zip(*(table.sample[index] for index in indices), strict=True)
        sample = [" ".join(row) for row in rows if not is_missing(row[0])][:200]
        in_minutes = any(map(SHORT_CLOCK.fullmatch, sample))  # As a time of day, 8:05 is clear.
        self._numbers = Durations(table, indices[0], context, "min" if in_minutes else None)
        self._pattern = form if form and "%" in form and _fits(form, sample) else None
        self.is_text = not self._pattern and (holds_stamps(sample) or not is_numeric(sample))
        is_open = self.is_text and form not in ("day-first", "month-first")
        is_open = is_open and any(re.match(_DAY_AND_MONTH, cell) for cell in sample)
        self.undecided = indices[0] if is_open else None  # The column to tell day from month by.
        self.epoch = None
        if not self.is_text and not self._pattern and form != "number":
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
        if self.is_text:
            return self._from_text(as_text(cells))
        return self._from_epoch(cells, places) if self.epoch else self._numbers.parse(cells, places)

    def _from_text(self, text: Cells) -> Array:
        first = STAMP.match(text[0].as_py()) if len(text) else None
        zone = _zone(first["zone"] or "") if first else None
        with suppress(pa.ArrowInvalid):  # Arrow reads ISO 8601 many times faster.
            kind = pa.timestamp("ns", "UTC" if zone else None)
            text[:100].cast(kind)
            instants = _within_years(as_numpy(text.cast(kind)))
            self.zone = self.zone or zone
            return instants
        found = pc.extract_regex(text, STAMP.pattern)
        parts = {part.name: found.field(part.name) for part in found.type}
        parts["fraction"] = pc.utf8_rpad(parts["fraction"], 9, "0")
        hour, minute, second, fraction = (
            as_numpy(pc.utf8_lpad(parts[name], 1, "0").cast(pa.int64()))
            for name in ("hour", "minute", "second", "fraction")
        )
        half = each_distinct(parts["half"], lambda x: {"am": 0, "pm": 12}.get(x.lower(), -1), int)
        hour = np.where(half < 0, hour, hour % 12 + half)
        zones = each_distinct(parts["zone"], self._offset, np.int64)
        clock = (((hour * 60 + minute) * 60 + second - zones) * 10**9 + fraction).astype("m8[ns]")
        days = each_distinct(parts["date"], self._date, INSTANT)
        return np.where(as_numpy(found.is_valid()) & (hour <= 24), days + clock, _NO_INSTANT)

    def _offset(self, text: str) -> int:
        zone = _zone(text)
        self.zone = self.zone or zone
        return int(zone.utcoffset(None).total_seconds()) if zone else 0

    def _date(self, text: str) -> dt.datetime | None:
        order = "%d %m" if self.day_first else "%m %d"
        for form in (f"{order} %Y", f"{order} %y", *_DATES):
            with suppress(ValueError):
                date = dt.datetime.strptime(re.sub("[-/., ]+", " ", text), form)
                return date if date.year in _YEARS else None
        return None

    def _by_pattern(self, text: Cells, pattern: str) -> Array:
        instants = pd.to_datetime(as_numpy(text), format=pattern, errors="coerce", utc=True)
        if self.zone is None and instants.notna().any():
            first = text[instants.notna().argmax()].as_py()
            self.zone = pd.to_datetime(first, format=pattern).tzinfo
        return _within_years(instants.tz_localize(None).to_numpy())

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


def settle_day_order(
    stamps: Sequence[Stamps], read: Callable[[list[int]], Iterable[RowBatch]], context: Context
) -> None:
    """Read dates such as 03/04/2025 until one shows, for all the stamps, which part is the day."""
    indices = sorted({x.undecided for x in stamps if x.undecided is not None})
    columns = (
        cells
        for batch in (read(indices) if indices else ())
        for cells in map(batch.columns.get, indices)
    )
    doubtful = None
    for cells in columns:
        dates = pc.extract_regex(as_text(cells), _DAY_AND_MONTH).drop_null().field("date")
        for date in dates.unique().to_pylist():
            one, two, _ = map(int, re.split("[-/.]", date))
            if max(one, two) > 12 or "." in date:  # With points, the day comes first by custom.
                for parser in stamps:
                    parser.day_first = two <= 12
                return
            doubtful = doubtful or (date if one != two else None)
    if doubtful:
        raise CorrqError(
            f"The date {quoted(doubtful)} is ambiguous, and no other shows whether the day or the "
            f"month comes first. To say which, {context.remedy(time_format='day-first')} or "
            f"{context.remedy(time_format='month-first')}."
        )


def _fits(pattern: str, sample: Sequence[str]) -> bool:
    try:
        return bool(pd.to_datetime(sample, format=pattern, errors="coerce", utc=True).notna().any())
    except (ValueError, re.error) as error:
        raise CorrqError(
            f"The time format {pattern!r} is not valid: {error}. Correct it."
        ) from None


def _zone(text: str) -> dt.timezone | None:
    if offset := re.search(r"([-+])([01]\d):?(\d\d)?", text):
        shift = dt.timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return dt.timezone(-shift if offset[1] == "-" else shift)
    return dt.UTC if text else None


def _within_years(instants: Array) -> Array:
    """Systems write the year 1 or 9999 for "not yet"."""
    low, high = (np.datetime64(str(year)) for year in (_YEARS.start, _YEARS.stop))
    valid = (instants >= low) & (instants < high)
    instants = instants.astype(INSTANT, copy=False)
    return instants if valid.all() else np.where(valid, instants, _NO_INSTANT)
