"""Read the rows of a table into a log: filter them, parse them, and reject the invalid ones."""

import re
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from corrq._support.errors import CorrqError
from corrq.data.checks import summaries
from corrq.data.checks.arrivals import arrivals_from_gaps, refuse_gaps_as_arrivals
from corrq.data.checks.backwards import reject_backwards
from corrq.data.checks.days import restore_days
from corrq.data.checks.events import refuse_event_rows
from corrq.data.checks.placeholders import IF_MISSING, reject_placeholders
from corrq.data.checks.survey import ColumnSurvey
from corrq.data.checks.units import to_one_unit
from corrq.data.columns import DURATION_ROLES, LogField, choose_fields
from corrq.data.context import Context, quoted
from corrq.data.filters import Filter
from corrq.data.jobs import MIN_VALUES, check_size
from corrq.data.log import RawLog, derive_times
from corrq.data.table import Array, Cells, InputTable, RowBatch, as_text, each_distinct
from corrq.data.unserved import AbandonedRows, settle_waits
from corrq.data.values.cells import is_missing, is_stamp
from corrq.data.values.durations import Durations, plain_types
from corrq.data.values.gaps import GapSums
from corrq.data.values.stamps import Stamps, settle_date_order
from corrq.data.values.zones import Clock

_MOST_SURVEYED = 40  # Columns.
_NEVER = re.compile(r"\b(?:0001|1601|1753|1899|[2-9]999)\b")  # Years that stand for none.


def collect(table: InputTable, context: Context) -> tuple[RawLog, ColumnSurvey]:
    """Return the valid jobs in the order of the file, and a survey of the other columns."""
    refuse_event_rows(table, context)
    fields, clock = choose_fields(table, context), Clock()
    filters = [Filter(text, table, clock, context) for text in context.reading.where or ()]
    unserved = AbandonedRows(table, fields, clock, context)
    conditions = [*filters, *unserved.conditions]
    parsers = {
        role: Durations(table, field.indices[0], context, field.unit)
        if role in DURATION_ROLES
        else Stamps(table, field.indices, clock, context)
        for role, field in fields.items()
        if role != "by"
    }
    stamps = {role: parser for role, parser in parsers.items() if isinstance(parser, Stamps)}
    compared = [condition.stamps for condition in conditions if condition.stamps]
    settle_date_order([*stamps.values(), *compared], table.batches, context)
    gaps = GapSums(parser) if isinstance(parser := parsers.get("gap"), Durations) else None
    used = [
        i for field in (*fields.values(), *(x.field for x in conditions)) for i in field.indices
    ]
    column = fields["column"].indices[0] if "column" in fields else -1
    if used.count(column) == 1:
        table.plain = plain_types(table, column, context)

    survey, store = ColumnSurvey(table, fields, context), _Store()
    for batch in table.batches(sorted({*used, *range(len(table.names))[:_MOST_SURVEYED]})):
        malformed = batch.faults
        for remark, places in batch.skipped.items():
            if places:
                context.remark(remark, places)
        if gaps:
            batch.derived["gap"] = gaps.arrivals(batch.joined(fields["gap"].indices), batch.places)
        for condition in filters:
            holds = condition.test(batch)
            unserved.watch(condition, batch, holds)
            batch = batch.take(np.flatnonzero(holds))
        batch, values = _valid_rows(batch, malformed, fields, parsers, unserved, context)
        if table.kind == "text" and column >= 0 and not stamps:
            values["label"] = summaries.labels(batch, column)
        if "by" in fields:
            values["by"] = store.codes(as_text(batch.joined(fields["by"].indices)))
        store.add({"place": batch.places, **values})
        survey.add(batch)
    for condition in filters:
        condition.report(context)
    unserved.report()

    zone = next((parser.zone for parser in stamps.values() if parser.zone), None)
    clocks = {role for role, parser in stamps.items() if parser.is_clock}
    log = RawLog(store.arrays(), fields, zone, list(store.groups), clocks)
    check_count(log, 1, context)
    if "label" in log.arrays:
        log = summaries.reject_summaries(log, context)
    refuse_gaps_as_arrivals(log, context)
    log = reject_placeholders(log, context)
    check_count(log, 1, context)
    to_one_unit(log, parsers, table, context)
    if gaps:
        arrivals_from_gaps(log, gaps.rows, context)
    restore_days(log, context)
    derive_times(log)
    log = reject_backwards(log, context)
    settle_waits(log)
    np.abs(log.arrays["column"], out=log.arrays["column"])  # Only -0.0 changes.
    return log, survey


class _Store:
    """Arrays that grow in place. Joining them at the end would need twice the memory."""

    def __init__(self) -> None:
        self.groups: dict[str, int] = {}
        self._bytes: dict[str, bytearray] = defaultdict(bytearray)
        self._types: dict[str, np.dtype[np.generic]] = {}
        self._count = 0

    def add(self, arrays: Mapping[str, Array]) -> None:
        self._count += len(arrays["place"])
        check_size(self._count)
        for role, array in arrays.items():
            self._bytes[role] += np.ascontiguousarray(array).view(np.uint8).data
            self._types[role] = array.dtype

    def codes(self, names: Cells) -> Array:
        return each_distinct(names, lambda x: self.groups.setdefault(x, len(self.groups)), np.int32)

    def arrays(self) -> dict[str, Array]:
        return {x: np.frombuffer(self._bytes.pop(x), dtype) for x, dtype in self._types.items()}


def check_count(log: RawLog, least: int, context: Context) -> None:
    if len(log) < least:
        after = " that meet the conditions" if context.reading.where else ""
        after += f" after dropping {context.dropped.count:,}" if context.dropped.count else ""
        raise CorrqError(
            f"Found {len(log)} value{'' if len(log) == 1 else 's'}{after}, and at least "
            f"{MIN_VALUES} are needed. Give a longer series."
        )


def _valid_rows(
    batch: RowBatch,
    malformed: Mapping[int, str],
    fields: Mapping[str, LogField],
    parsers: Mapping[str, Durations | Stamps],
    unserved: AbandonedRows,
    context: Context,
) -> tuple[RowBatch, dict[str, Array]]:
    faults, valid = dict(malformed), np.ones(len(batch.places), bool)
    columns = {role: batch.joined(fields[role].indices) for role in parsers}
    values = {
        role: batch.derived[role] if role in batch.derived else x.parse(columns[role], batch.places)
        for role, x in parsers.items()
    }
    unserved.fill(batch, values)
    for role, parser in parsers.items():
        cells, parsed = columns[role], values[role]
        good = np.isfinite(parsed)
        if role == "wait":  # Skew can make a wait negative, but -1 stands for a missing one.
            good &= parsed != -1
        elif isinstance(parser, Durations):
            good &= parsed >= 0
        if not good.all():
            row = int(good.argmin())
            cell = as_text(cells[row : row + 1])[0].as_py()
            if isinstance(parser, Durations):
                fault = parser.fault(cell, float(parsed[row]))
            else:
                fault = _stamp_fault(cell, role, context)
            place = f"in {quoted(fields[role].label)}, " if len(parsers) > 1 else ""
            faults.setdefault(int(batch.places[row]), place + fault)
            valid &= good
    if not faults:
        return batch, values
    context.reject(sorted([*malformed, *batch.places[~valid].tolist()]), faults[min(faults)])
    return batch.take(np.flatnonzero(valid)), {role: x[valid] for role, x in values.items()}


def _stamp_fault(cell: str, role: str, context: Context) -> str:
    is_never = cell == "-1" or (is_stamp(cell) and _NEVER.search(cell))
    if is_missing(cell) or is_never or not any(digit in cell for digit in "123456789"):
        cause = IF_MISSING.get(role, "") + _if_left(role, context)
        return f"the stamp is missing ({quoted(cell)}){cause}"
    remedy = context.remedy(time_format=None)
    return f"{quoted(cell)} is not a stamp in a known form (for another, {remedy})"


def _if_left(role: str, context: Context) -> str:
    if role != "start" or context.reading.abandoned or context.reading.arrival is None:
        return ""
    return f" (for jobs that gave up waiting, {context.remedy(abandoned=None)})"
