"""Find the columns, or the sheet, that the user means."""

import difflib
import re
from collections.abc import Sequence
from typing import NamedTuple

from corrq._support.errors import CorrqError
from corrq.data.context import Context, listed, quoted
from corrq.data.options import Caller
from corrq.data.table import InputTable
from corrq.data.values.cells import folded, holds_stamps, is_missing, is_quantity, stamp_length
from corrq.data.values.durations import SECONDS

STAMP_ROLES = ("arrival", "start", "end")
DURATION_ROLES = ("column", "wait", "gap")


class LogField(NamedTuple):
    """Where one thing about a job stands: in one column or, for a stamp, in several."""

    indices: tuple[int, ...]
    label: str
    unit: str | None = None  # As the user states it.


def choose_fields(table: InputTable, context: Context) -> dict[str, LogField]:
    """Return the fields by the option that names them, with `column` if it is needed."""
    reading = context.reading
    given = {role: getattr(reading, role) for role in (*DURATION_ROLES, *STAMP_ROLES, "order_by")}
    if table.kind == "frame" and context.caller is not Caller.PYTHON_COLUMN_ONLY:
        named = {role: role for role in ("wait", *STAMP_ROLES) if role in table.names}
        if "duration" in table.names and all(given[x] is None for x in given if x != "order_by"):
            given |= {"column": "duration", **named}  # As `log_frame` names them.
    given["by"] = reading.by
    fields = {x: find_field(table, given[x], x, context) for x in given if given[x] is not None}
    has_arrival = "arrival" in fields or "gap" in fields
    has_start = "start" in fields or (has_arrival and "wait" in fields)
    if "column" not in fields and not (has_start and "end" in fields):
        if has_arrival and "end" in fields:
            raise CorrqError(
                "From an arrival to its end is the wait and the service together. To tell them "
                f"apart, {context.remedy(start=None)}, {context.remedy(wait=None)} or "
                f"{context.remedy(column=None)}."
            )
        taken = {index for field in fields.values() for index in field.indices}
        index = _only_numeric(table, taken, context)
        fields["column"] = LogField((index,), table.label(index))
    return fields


def find_field(table: InputTable, wanted: str | int, option: str, context: Context) -> LogField:
    def index_of(name: str | int) -> int:
        if table.numbered and (str(name) in table.names or str(name).strip().isdigit()):
            if table.names.count(str(name)) != 1:  # A number is a label then, as in pandas.
                raise _labels_needed(f"No one column is labelled {name}", table, option, context)
            name = str(name)
        return find(table.names, name, option, context)

    try:
        index = index_of(wanted)
    except CorrqError:
        name, _, unit = str(wanted).rpartition(":")
        if name and option in DURATION_ROLES and unit in SECONDS:
            return find_field(table, name, option, context)._replace(unit=unit)
        if "+" in str(wanted) and option not in DURATION_ROLES:
            indices = tuple(index_of(part.strip()) for part in str(wanted).split("+"))
            return LogField(indices, "+".join(map(table.label, indices)))
        raise
    if index in table.nested:
        raise CorrqError(
            f"Column {menu(table.names, [index])} holds lists or records, which cannot be read. "
            f"Flatten it, or {context.remedy(**{option: None})} to another column."
        )
    length = 1
    if option not in (*DURATION_ROLES, "by"):  # White space splits a stamp into unnamed columns.
        cells = [cells[0] for cells in table.sample[index : index + 4]]
        length = stamp_length(cells) if not any(table.names[index + 1 : index + 2]) else 1
    return LogField(tuple(range(index, index + length)), table.label(index))


def find(names: Sequence[str], wanted: str | int, option: str, context: Context) -> int:
    """Return the index for a name, or for a position counted from 1."""
    noun, text = "sheet" if option == "sheet" else "column", str(wanted)
    remedy = context.remedy(**{option: None})
    positions = [index for index in range(len(names)) if text.strip() == str(index + 1)]
    matches = [index for index, name in enumerate(names) if name == text]
    matches = matches or [index for index, name in enumerate(names) if folded(name) == folded(text)]
    if positions and not isinstance(wanted, str):
        if len(matches) != 1 or matches == positions or not names[positions[0]]:
            return positions[0]
        raise CorrqError(
            f"{wanted} is both the name of one {noun} and the position of another. To choose, "
            f"{remedy} to a name as text: '{wanted}' or {quoted(names[positions[0]])}."
        )
    if len(matches) > 1:
        raise CorrqError(
            f"Several {noun}s have that name: {menu(names, matches)}. "
            f"To choose one, {remedy} to its position."
        )
    if matches or positions:
        return (matches or positions)[0]
    known = f"The {noun}s are {menu(names, range(len(names)))}."
    if not any(names):
        known = f"No header names the {noun}s, and the positions run from 1 to {len(names)}."
    spelling = {folded(name): name for name in names}
    if nearest := difflib.get_close_matches(folded(text), spelling, n=1):
        known = f"Did you mean {quoted(spelling[nearest[0]])}? {known}"
    elif not text.isascii() and not "".join(names).isascii() and context.unit == "line":
        known += f" If the names look garbled, {context.remedy(encoding=None)} to the code page."
    raise CorrqError(f"There is no {noun} {wanted!r}. {known} To choose, {remedy} to one of these.")


def menu(names: Sequence[str], indices: Sequence[int]) -> str:
    return listed([f"{i + 1} ({quoted(names[i])})" if names[i] else str(i + 1) for i in indices])


def _only_numeric(table: InputTable, taken: set[int], context: Context) -> int:
    names, remedy = table.names, context.remedy(column=None)
    numeric = [index for index in table.numeric if index not in taken]
    has_index = table.kind == "text" and all(names[1:]) and names[0] in ("", "Unnamed: 0")
    counts = all(map(str.isdigit, table.sample[0][:20]))
    if has_index and counts and numeric[1:] and numeric[0] == 0:
        context.remark("The unnamed first column was taken for row numbers")
        del numeric[0]
    if len(names) == 1 and not taken:
        return 0
    if len(numeric) == 1:
        _remark_on_choice(table, numeric[0], taken, context)
        return numeric[0]
    if table.numbered and numeric:
        raise _labels_needed("Several columns are numeric", table, "column", context)
    shown = names if any(names) or table.kind != "text" else [cells[0] for cells in table.sample]
    message = (
        f"There are several numeric columns: {menu(shown, numeric)}. "
        f"To choose one, {remedy} to its name or position."
        if numeric
        else f"No column starts with numbers or durations. The columns are "
        f"{menu(shown, range(len(names)))}. Check the file, or {remedy} to read one anyway."
    )
    if sum(map(holds_stamps, table.sample)) > 1:
        message += f" For the time between two stamps, {context.remedy(start=None, end=None)}."
    raise CorrqError(message)


def _remark_on_choice(table: InputTable, index: int, taken: set[int], context: Context) -> None:
    """Say why the only numeric column may not hold the durations."""
    chosen = f"{quoted(table.label(index))} was read as the only numeric column"
    whole = all(cell.isdigit() for cell in table.sample[index] if is_quantity(cell))
    for other, cells in enumerate(table.sample):
        if other == index or other in taken | table.nested:
            continue
        if table.names[other] and all(map(is_missing, cells)):
            context.remark(f"{chosen}, though another starts empty")
        elif whole and sum(bool(re.search(r"\d", cell)) for cell in cells) > len(cells) / 2:
            context.remark(f"{chosen}: check that it holds durations and not ids")


def _labels_needed(cause: str, table: InputTable, option: str, context: Context) -> CorrqError:
    remedy = context.remedy(**{option: None})
    return CorrqError(f"{cause}. To choose, {remedy} to one of the labels {listed(table.names)}.")
