"""Read the rows of a table into a log: filter them, parse them, and reject the invalid ones."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from corrq.data import summaries
from corrq.data.cells import is_missing
from corrq.data.columns import Field, choose_fields
from corrq.data.context import Context, quoted
from corrq.data.durations import Durations, plain_types
from corrq.data.filters import Filter
from corrq.data.jobs import check_size
from corrq.data.log import Log, complete
from corrq.data.stamps import Stamps, settle_day_order
from corrq.data.survey import Survey
from corrq.data.table import Array, Batch, Table, as_text
from corrq.data.units import to_one_unit

_MOST_SURVEYED = 40  # Columns.


def collect(table: Table, context: Context) -> tuple[Log, Survey]:
    """Return the valid jobs in the order of the file, and a survey of the other columns."""
    fields = choose_fields(table, context)
    filters = [Filter(text, table, context) for text in context.reading.where or ()]
    parsers: dict[str, Durations | Stamps] = {
        role: Durations(table, field.indices[0], context, field.unit)
        if role in ("column", "wait")
        else Stamps(table, field.indices, context)
        for role, field in fields.items()
        if role != "by"
    }
    stamps = {role: parser for role, parser in parsers.items() if isinstance(parser, Stamps)}
    dated = [*stamps.values(), *(one.stamps for one in filters if one.stamps)]
    settle_day_order(dated, table.batches, context)

    used = [i for field in (*fields.values(), *(x.field for x in filters)) for i in field.indices]
    if "column" in fields and used.count(index := fields["column"].indices[0]) == 1:
        table.plain = plain_types(table, index, context)
    survey = Survey(table, fields, context)
    may_sum_up = table.kind == "text" and "column" in fields and not stamps
    # A bytearray grows in place, where joining arrays would need twice the memory.
    parts, types = defaultdict[str, bytearray](bytearray), {}
    groups, count = [], 0
    for batch in table.batches(sorted({*used, *range(len(table.names))[:_MOST_SURVEYED]})):
        faults = batch.faults
        for remark, places in batch.skipped.items():
            if places:
                context.remark(remark, places)
        for one in filters:
            batch = one.apply(batch)
        batch, values = _valid_rows(batch, faults, fields, parsers, context)
        check_size(count := count + len(batch.places))
        values["place"] = batch.places
        if may_sum_up:
            values["label"] = summaries.labels(batch, fields["column"].indices[0])
        for role, array in values.items():
            parts[role] += np.ascontiguousarray(array).view(np.uint8).data
            types[role] = array.dtype
        if "by" in fields:
            groups.append(as_text(batch.joined(fields["by"].indices)))
        survey.add(batch)
    for one in filters:
        one.report(context)

    arrays = {role: np.frombuffer(parts.pop(role), dtype) for role, dtype in types.items()}
    log = Log(arrays, fields, next(filter(None, (x.zone for x in stamps.values())), None))
    if groups:
        coded = pa.chunked_array(groups).combine_chunks().dictionary_encode()
        arrays["by"], log.groups = coded.indices.to_numpy(), coded.dictionary.to_pylist()
    if may_sum_up:
        codes = arrays.pop("label")
        found = summaries.find_summaries(arrays["column"], codes)
        if count and codes[-1] and count - 1 not in found and np.count_nonzero(codes) < 10:
            remark = "The last row is labelled like a summary, but was read as a measurement"
            context.remark(remark, arrays["place"][-1:])
        for index in sorted(found):
            context.reject([arrays["place"][index]], found[index], "Delete")
        log = log.take(np.delete(np.arange(count), list(found))) if found else log
    if len(log):
        to_one_unit(log, parsers, table, context)
    return complete(log, context), survey


def _valid_rows(
    batch: Batch,
    malformed: Mapping[int, str],
    fields: Mapping[str, Field],
    parsers: Mapping[str, Durations | Stamps],
    context: Context,
) -> tuple[Batch, dict[str, Array]]:
    values, faults, valid = {}, dict(malformed), np.ones(len(batch.places), bool)
    for role, parser in parsers.items():
        cells = batch.joined(fields[role].indices)
        values[role] = parsed = parser.parse(cells, batch.places)
        good = np.isfinite(parsed)
        if isinstance(parser, Durations):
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
    if is_missing(cell) or not any(digit in cell for digit in "123456789"):
        never = {
            "start": ", so the job may never have started",
            "end": ", so the job may be unfinished",
        }
        return f"the stamp is missing ({quoted(cell)}){never.get(role, '')}"
    remedy = context.remedy(time_format=None)
    return f"{quoted(cell)} is not a stamp in a known form (for another, {remedy})"
