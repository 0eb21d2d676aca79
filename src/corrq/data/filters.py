"""Apply the conditions of `where`. Their text is only ever compared, never evaluated."""

import datetime as dt
import math
import operator
import re
from collections import Counter
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from corrq._support.errors import CorrqError
from corrq.data.columns import find_field
from corrq.data.context import Context, listed, quoted
from corrq.data.options import Condition
from corrq.data.table import Array, Cells, InputTable, RowBatch, as_numpy, as_text
from corrq.data.values.cells import holds_stamps, is_number, is_stamp
from corrq.data.values.dates import YEARS
from corrq.data.values.durations import Durations
from corrq.data.values.stamps import Stamps
from corrq.data.values.zones import Clock

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_MOST_VALUES = 1000
_WHOLE = re.compile(r"\.0+$")


class Filter:
    def __init__(
        self, text: str, table: InputTable, clock: Clock, context: Context, option: str = "where"
    ) -> None:
        self._condition = condition = Condition.parse(text)
        self.field = find_field(table, condition.column, option, context)
        quiet = Context(context.reading, context.caller)
        index, is_equality = self.field.indices[0], condition.operator in ("=", "!=")
        self._numbers = Durations(table, index, quiet)
        by_date = condition.operator in _ORDERS and is_stamp(condition.value)
        by_date |= is_equality and _is_iso(condition.value) and holds_stamps(table.sample[index])
        self.stamps = Stamps(table, self.field.indices, clock, quiet) if by_date else None
        # The bound is written with a decimal point, whatever the file has.
        pointed = Context(context.reading.model_copy(update={"decimal": "."}), context.caller)
        self._bound = Durations(table, 0, pointed, "s").parse_cell(condition.value)
        if condition.operator in _ORDERS and not by_date and math.isnan(self._bound):
            raise self._error("the bound must be a number, a duration or a date such as 2025-03-31")
        self._by_value = (
            is_equality
            and index in table.numeric
            and abs(self._bound) < 1e15  # Longer ids would lose digits, and NaN is no number.
            and not self._are_labels(table.sample[index])
        )
        self._seen: Counter[str] = Counter()
        self._tested = self._kept = 0

    def __str__(self) -> str:
        return str(self._condition)

    @property
    def occurring(self) -> str:
        """What the column holds, which is known while all rows or none have met the condition."""
        values = listed([quoted(value) for value, _ in self._seen.most_common()], 12)
        return f"{quoted(self.field.label)} holds {values}"

    def test(self, batch: RowBatch) -> Array:
        cells = batch.joined(self.field.indices)
        holds = self._holds(cells, batch.places)
        self._tested += len(holds)
        self._kept += int(holds.sum())
        if self._kept in (0, self._tested) and len(self._seen) < _MOST_VALUES:
            counts = as_text(cells).value_counts()[:_MOST_VALUES].to_pylist()
            self._seen.update({entry["values"]: entry["counts"] for entry in counts})
        return holds

    def report(self, context: Context) -> None:
        occurring = self.occurring
        if self._tested and not self._kept:
            raise self._error(f"no row is left, as {occurring}")
        kept = f"{quoted(str(self._condition))} kept {self._kept:,} of {self._tested:,} rows"
        is_idle = self._kept == self._tested and self._condition.operator[0] == "!"
        context.remark(f"The condition {kept}" + (f": {occurring}" if is_idle else ""))

    def _holds(self, cells: Cells, places: Array) -> Array:
        _, sign, value = self._condition
        if sign in _ORDERS:
            return _ORDERS[sign](*self._values_and_bound(cells, places))
        if "~" in sign:
            try:
                matches = as_numpy(pc.match_substring_regex(as_text(cells), value))
            except pa.ArrowInvalid as error:
                raise self._error(
                    f"{error}; there are no look-arounds or back-references"
                ) from None
        else:
            matches = _is_text(cells, value)
            with suppress(CorrqError):  # Cells such as 12:30 or 1,234 can still be equal as text.
                if self.stamps or self._by_value:
                    matches = matches | operator.eq(*self._values_and_bound(cells, places))
        return matches != sign.startswith("!")

    def _values_and_bound(self, cells: Cells, places: Array) -> tuple[Array, float | np.datetime64]:
        if self.stamps:
            instants = self.stamps.parse(cells, places)
            return instants, self._instant(self.stamps, instants)
        if pa.types.is_float32(cells.type):  # Its 0.1 is above the 0.1 of the bound.
            cells = as_text(cells)
        return self._numbers.parse(cells, places), self._bound

    def _are_labels(self, sample: list[str]) -> bool:
        """A column that has both 3.1 and 3.10, or both 7 and 007, holds versions or codes."""
        spellings = {
            _WHOLE.sub("", cell) for cell in sample if re.fullmatch(r"[0-9]+(\.[0-9]+)?", cell)
        }
        return len({float(cell) for cell in spellings}) < len(spellings)

    def _instant(self, stamps: Stamps, instants: Array) -> np.datetime64:
        """Read the bound as ISO 8601, by the log's own clock unless it names a zone."""
        try:
            bound = pd.Timestamp(dt.datetime.fromisoformat(self._condition.value))
        except ValueError:
            raise self._error("write the date as in 2025-03-31 or 2025-03-31T08:00") from None
        if instants.dtype.kind != "M":
            raise self._error(f"{quoted(self.field.label)} holds numbers, not dates")
        if bound.tzinfo is None:
            bound = bound.tz_localize(stamps.zone, ambiguous=True, nonexistent="shift_forward")
        return bound.to_datetime64()

    def _error(self, problem: str) -> CorrqError:
        return CorrqError(f"In the condition {quoted(str(self._condition))}, {problem}. Change it.")


def _is_text(cells: Cells, value: str) -> Array:
    text = as_text(cells)
    if is_number(value):  # 200 is 200.0 too.
        text, value = pc.replace_substring_regex(text, _WHOLE.pattern, ""), _WHOLE.sub("", value)
    return as_numpy(pc.equal(text, value.lower() if pa.types.is_boolean(cells.type) else value))


def _is_iso(value: str) -> bool:
    try:
        return is_stamp(value) and dt.datetime.fromisoformat(value).year in YEARS
    except ValueError:
        return False
