"""Turn the cells of one column into numbers.

Arrow and `float` both round correctly, and clocks and units are added up exactly, so that all
spellings of a duration give the same bits.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from corrq.data.context import Context, quoted
from corrq.data.options import Mark
from corrq.data.table import Array, Cells, InputTable, as_numpy, as_text, content, each_distinct
from corrq.data.values.cells import (
    CLOCK,
    GROUP_MARKS,
    KEYED,
    NUMBER,
    SHORT_CLOCK,
    is_missing,
    is_number,
    is_quantity,
    is_stamp,
)

SECONDS = {
    name: Decimal(seconds)
    for seconds, names in {
        "1e-9": "ns nsec nanos nanosecond nanoseconds",
        "1e-6": "us µs μs usec micros microsecond microseconds",
        "1e-3": "ms msec msecs millis millisecond milliseconds",
        "1": "s sec secs second seconds",
        "60": "m min mins minute minutes",
        "3600": "h hr hrs hour hours",
        "86400": "d day days",
    }.items()
    for name in names.split()
}
_AMOUNT = re.compile(r"(\d[\d.,]*) ?([^\W\d_]+) ?")
_TO_PYTHON = {
    ".": str.maketrans("−", "-", "," + GROUP_MARKS),
    ",": str.maketrans("−,", "-.", "." + GROUP_MARKS),
}


class Durations:
    """Parse one column, batch by batch. An unreadable cell becomes NaN.

    The decimal mark is settled by the first batch that has one. `unit` is that of plain numbers.
    """

    def __init__(
        self, table: InputTable, index: int, context: Context, unit: str | None = None
    ) -> None:
        self._table, self._context, self._unit = table, context, unit
        self._mark = context.reading.decimal
        sample = [cell for cell in table.sample[index] if cell != "0"]
        # Among plain numbers of an unknown unit, "12 ms" cannot be converted.
        self._takes_units = unit or 2 * sum(map(is_number, sample)) <= sum(map(is_quantity, sample))
        self.in_seconds = unit is not None

    def parse(self, cells: Cells, places: Array) -> Array:
        if pa.types.is_duration(cells.type):
            self._converted()
            return as_numpy(cells) / np.timedelta64(1, "s")
        if pa.types.is_integer(cells.type) or pa.types.is_floating(cells.type):
            self._mark = "." if pa.types.is_floating(cells.type) else self._mark
            return in_seconds(as_numpy(cells.cast(pa.float64(), safe=False)), self._unit)
        if not pa.types.is_string(cells.type) or cells.null_count:
            cells = as_text(cells)
        if self._mark is None and re.search(rb"[.,]", content(cells)):
            self._mark = self._settle_mark(as_text(cells), places)
        plain = cells
        if self._mark == ",":  # A point must then not pass for the decimal mark.
            plain = pc.replace_substring(pc.replace_substring(cells, ".", "_"), ",", ".")
        with suppress(pa.ArrowInvalid):
            plain[:100].cast(pa.float64())  # Arrow is slow to fail on many cells.
            return in_seconds(as_numpy(plain.cast(pa.float64())), self._unit)
        return self._parse_mixed(cells, as_text(plain), places)

    def _parse_mixed(self, cells: Cells, plain: Cells, places: Array) -> Array:
        """Leave the plain numbers to Arrow, and parse the other cells in Python."""
        is_plain = pc.match_substring_regex(plain, r"^[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]{1,2})?$")
        numbers = as_numpy(pc.if_else(is_plain, plain, "nan").cast(pa.float64()))
        values, other = np.array(in_seconds(numbers, self._unit)), ~as_numpy(is_plain)
        texts = as_text(cells.filter(other))
        values[other] = each_distinct(texts, self.parse_cell, float)
        # Never dropped: if only short durations lack the hours, that would bias the mean.
        short = pc.index(pc.match_substring_regex(texts, f"^{SHORT_CLOCK.pattern}$"), True).as_py()
        if short >= 0 and math.isnan(values[other][short]):
            raise self._context.error(
                places[other][short],
                f"{quoted(texts[short].as_py())} is ambiguous. Write it as h:mm:ss, or put :s "
                "after the column's name for minutes and seconds, or :min for hours and minutes",
            )
        if self.in_seconds and not self._unit and (numbers > 0).any():
            self._context.remark("The plain numbers among them were taken to be seconds")
        return values

    def parse_cell(self, cell: str) -> float:
        if keyed := KEYED.fullmatch(cell):
            cell = keyed[2]
        if (plain := self._number(cell)) is not None:
            return float(in_seconds(np.array(float(plain)), self._unit))
        if (short := SHORT_CLOCK.fullmatch(cell)) and SECONDS.get(self._unit or "") in (1, 60):
            return float((60 * int(short[1]) + int(short[2])) * SECONDS[self._unit or ""])
        if clock := CLOCK.fullmatch(cell):
            self._converted()
            sign, days, hours, minutes, seconds, fraction = clock.groups("0")
            whole = ((int(days) * 24 + int(hours)) * 60 + int(minutes)) * 60 + int(seconds)
            return float(f"{sign}{whole}.{fraction}")
        return self._with_units(cell) if self._takes_units else math.nan

    def _number(self, text: str) -> str | None:
        """Return a number as Python writes it."""
        number = NUMBER[self._mark or "."].fullmatch(text)
        if number and number["grouped"]:
            self._context.remark("Thousands separators were ignored")
        return number and text.translate(_TO_PYTHON[self._mark or "."])

    def _with_units(self, cell: str) -> float:
        text = cell.lower().removeprefix("-")
        if iso := re.fullmatch(r"p(\d+d)?(?:t(.+))?", text):  # ISO 8601, as in PT3.5S.
            text = "".join(iso.groups(""))
        amounts = [(self._number(number), unit) for number, unit in _AMOUNT.findall(text)]
        is_whole = amounts and not _AMOUNT.sub("", text)
        if not is_whole or not all(number and unit in SECONDS for number, unit in amounts):
            return math.nan
        self._converted()
        total = sum(Decimal(number or 0) * SECONDS[unit] for number, unit in amounts)
        return -float(total) if cell.startswith("-") else float(total)

    def _converted(self) -> None:
        self.in_seconds = True
        self._context.remark("Durations with a unit, or in h:mm:ss, were converted to seconds")

    def _settle_mark(self, cells: Cells, places: Array) -> Mark | None:
        marked = pc.match_substring_regex(cells[:20_000], "^[^:]*[.,][^:]*$")
        if not marked.true_count:
            marked = pc.match_substring_regex(cells, "^[^:]*[.,][^:]*$")
        first = max(pc.index(marked, True).as_py(), 0)
        texts = cells[max(first - 100, 0) : first + 2000].to_pylist()
        texts = [re.sub(r"^\w+=|^PT|(?<=\d) ?[^\W\d]+$", "", cell) for cell in texts]
        example = next((x for x in texts if ("." in x or "," in x) and is_number(x)), None)
        if example is None:
            return None
        mark = _prevailing_mark(texts)
        if mark is None:  # Every marked number has the form 1,234 or 1.234.
            mark = "," if "," in example else "."
            nearby = _prevailing_mark(x for column in self._table.sample for x in column[:100])
            # Whole numbers such as 987 beside them are what thousands separators would produce.
            among_whole = sum(map(str.isdigit, texts)) > 2 and not self._takes_units
            plausible = mark == self._table.usual_mark or (mark == "." and not among_whole)
            remedy = self._context.remedy(decimal=None)
            if not (mark == nearby if nearby else plausible):
                raise self._context.error(
                    places[first],
                    f"{quoted(example)} is ambiguous: {mark!r} may be the decimal mark or separate "
                    f"thousands. To say which mark is the decimal one, {remedy}",
                )
            if among_whole:
                self._context.remark(
                    f"In values such as {quoted(example)}, {mark!r} was read as the decimal mark: "
                    f"if it separates thousands, {remedy}"
                )
        if mark == ",":
            self._context.remark("Commas were read as decimal marks")
        return mark

    def fault(self, cell: str, value: float) -> str:
        """Say why a cell gave this value, which is not a duration."""
        if not math.isnan(value):
            return f"the value {value!r} is {'infinite' if math.isinf(value) else 'negative'}"
        if is_missing(cell):
            return f"the value is missing ({quoted(cell)})" if cell else "the value is missing"
        if is_number(cell):
            return f"{quoted(cell)} has another decimal mark than the rest of the column"
        if is_stamp(cell):
            return f"{quoted(cell)} is a timestamp, not a duration"
        if is_quantity(cell) and not self._takes_units:
            return f"{quoted(cell)} has a unit, and the rest of the column has none"
        return f"{quoted(cell)} is not a number"


def plain_types(table: InputTable, index: int, context: Context) -> dict[int, pa.DataType]:
    """Let Arrow parse the column while it splits the text, if its start leaves no doubt how."""
    cells = table.sample[index]
    if all(map(str.isdigit, cells)):
        return {index: pa.int64()}
    mark = context.reading.decimal or _prevailing_mark(cells[:100])
    return {index: pa.float64()} if mark == "." else {}


def in_seconds(values: Array, unit: str | None) -> Array:
    if unit is None:
        return values
    seconds = SECONDS[unit]
    with np.errstate(over="ignore"):
        return values * int(seconds) if seconds >= 1 else values / int(1 / seconds)


def _prevailing_mark(cells: Iterable[str]) -> Mark | None:
    """Let the numbers vote that can be read in one way only."""
    readings = ([mark for mark, form in NUMBER.items() if form.fullmatch(cell)] for cell in cells)
    votes = Counter(marks[0] for marks in readings if len(marks) == 1)
    return votes.most_common(1)[0][0] if votes else None
