"""The rows of jobs that left unserved: those that `abandoned` names, and those that `where` drops.

Until the log is whole, such a job passes for one that took no time and started as it left. So it
gets its day, its unit and its checks along with the others.
"""

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np

from corrq._support.errors import CorrqError
from corrq.data.columns import LogField
from corrq.data.context import Context, quoted
from corrq.data.filters import Filter
from corrq.data.log import RawLog, elapsed
from corrq.data.table import Array, InputTable, RowBatch, as_text, each_distinct
from corrq.data.values.cells import is_missing
from corrq.data.values.zones import Clock

LEFT_IN_FRAME = "abandoned=True"
#: What logs call them.
GAVE_UP = re.compile(
    r"aband|\bhang|hung|reneg|gave.?up|lwbs|left.?(without|before)|\bmissed|unanswered|no.?answer",
    re.IGNORECASE,
)

_LEFT, _HAS_WAIT, _HAS_END = 1, 2, 4  # The bits of the array `left`.
_NOTHING = re.compile(r"[0:.,]*|-1|None|Unknown")
_NO_CUSTOMER = re.compile(r"wrong|test|spam|phantom|error|invalid", re.IGNORECASE)
_NOTICED = 0.005  # The share of the rows from which their loss is worth a warning.


class AbandonedRows:
    def __init__(
        self, table: InputTable, fields: Mapping[str, LogField], clock: Clock, context: Context
    ) -> None:
        texts = context.reading.abandoned or ()
        self.conditions = [Filter(text, table, clock, context, "abandoned") for text in texts]
        self._fields, self._context = fields, context
        self._has_arrivals = bool(fields.keys() & {"arrival", "gap"}) or (
            "wait" in fields and bool(fields.keys() & {"start", "end"})
        )
        self._dropped: Counter[Filter] = Counter()
        self._alike: dict[Filter, Counter[str]] = {}  # By their value in the condition's column.
        self._rows = self._left = 0
        if self.conditions and not self._has_arrivals:
            raise CorrqError(
                "Jobs that gave up can be replayed only from when they came: "
                f"{context.remedy(arrival=None)}, or leave them out with `where`."
            )

    def watch(self, condition: Filter, batch: RowBatch, kept: Array) -> None:
        """Count the rows that a condition of `where` drops, and that look as if they gave up."""
        if self.conditions or not self._has_arrivals or kept.all():
            return
        dropped = batch.take(np.flatnonzero(~kept))
        labels = as_text(dropped.joined(condition.field.indices))
        is_alike = each_distinct(labels, lambda x: bool(GAVE_UP.search(x or "")), np.bool_)
        for role in self._fields.keys() & {"start", "column"}:
            cells = as_text(dropped.joined(self._fields[role].indices[-1:]))
            is_alike = is_alike | each_distinct(cells, _is_nothing, np.bool_)
        is_alike &= each_distinct(labels, lambda x: not _NO_CUSTOMER.search(x), np.bool_)
        self._dropped[condition] += len(is_alike)
        self._alike.setdefault(condition, Counter()).update(labels.filter(is_alike).to_pylist())

    def fill(self, batch: RowBatch, values: dict[str, Array]) -> None:
        """Give the abandoned rows what they lack, and add the array `left`."""
        self._rows += len(batch.places)
        if not self.conditions:
            return
        left = np.any([condition.test(batch) for condition in self.conditions], axis=0)
        self._left += int(left.sum())
        marks = np.full(len(left), _LEFT, np.int8)
        came = values.get("arrival", values.get("gap"))
        if "column" in values:
            values["column"] = np.where(left, 0.0, values["column"])
        if "wait" in values and came is not None:
            has_wait = values["wait"] >= 0
            values["wait"] = np.where(left & ~has_wait, 0.0, values["wait"])
            marks[has_wait] |= _HAS_WAIT
        stamps = [role for role in ("end", "start") if role in values]
        if came is None:  # Then its wait and its last stamp must tell when it came.
            marks |= _HAS_WAIT
            came = values[stamps[-1]]
        if stamps and all(values[role].dtype == came.dtype for role in stamps):
            has_end = _is_end(came, values["end"]) if "end" in values else np.zeros_like(left)
            went = np.where(has_end, values[stamps[0]], came)
            values |= {role: np.where(left, went, values[role]) for role in stamps}
            marks[has_end] |= _HAS_END
        values["left"] = marks * left

    def report(self) -> None:
        context = self._context
        if self.conditions and not self._left:
            first = self.conditions[0]
            context.warnings.append(
                f"No job gave up by the condition {quoted(str(first))}, as {first.occurring}."
            )
        for condition, values in self._alike.items():
            count = values.total()
            if count >= max(self._dropped[condition] / 2, _NOTICED * self._rows, 1):
                example = f"{condition.field.label}={values.most_common(1)[0][0] or ''}"
                context.warnings.append(
                    f"The condition {quoted(str(condition))} dropped {count:,} rows that look like "
                    "jobs that gave up waiting. Without them, the service level looks better than "
                    "it was and the predictions are wrong. If they did give up, "
                    f"{context.remedy(abandoned=example)} in place of that condition."
                )


def settle_waits(log: RawLog) -> None:
    """Add `wait_to_leave`, once all times are in one unit and on their own day."""
    times = log.arrays
    if "left" not in times:
        return
    waits = np.full(len(log), np.nan)
    if "end" in log.fields:
        waits = np.where(times["left"] & _HAS_END, elapsed(times["arrival"], times["end"]), waits)
    if "wait" in times:
        waits = np.where(times["left"] & _HAS_WAIT, times["wait"], waits)
        times["wait"] = np.where(times["left"], waits, times["wait"])
    times["wait_to_leave"] = np.maximum(waits, 0)


def split(log: RawLog) -> tuple[RawLog, RawLog | None]:
    """Into the jobs that were served, and those that left."""
    if "left" not in log.arrays:
        return log, None
    return log.take(log.arrays["left"] == 0), log.take(log.arrays["left"] > 0)


def _is_end(came: Array, end: Array) -> Array:
    """A zero, or a date long before the arrival, stands for none."""
    if end.dtype.kind == "M":
        return np.isfinite(end) & (elapsed(came, end) > -86400) & (elapsed(came, end) < 3e8)
    return np.isfinite(end) & (end > 0)


def _is_nothing(cell: str | None) -> bool:
    return cell is None or is_missing(cell) or bool(_NOTHING.fullmatch(cell.strip()))
