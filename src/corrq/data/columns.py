"""Find the column, or the sheet, that the user means."""

import difflib
import re
import unicodedata
from collections.abc import Sequence

from corrq._support.errors import CorrqError
from corrq.data.cells import is_missing, is_quantity
from corrq.data.options import SET_COLUMN
from corrq.data.remarks import listed, quoted


def folded(name: str) -> str:
    """Reduce a name to what matters: not its case, its padding or how its accents are coded."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def as_position(wanted: str | int | None) -> int | None:
    text = str(wanted).strip()
    return int(text) if re.fullmatch(r"-?\d{1,18}", text) else None


def label(names: Sequence[str], index: int) -> str:
    return names[index] or f"column {index + 1}"


def is_numeric(cells: Sequence[str]) -> bool:
    """Be generous: a column of durations with many bad values must not lose to a column of ids."""
    filled = [cell for cell in cells if not is_missing(cell)]
    count = sum(map(is_quantity, filled))
    return count > len(filled) / 4 and count > len(cells) / 100


def doubt_about_choice(
    names: Sequence[str], columns: Sequence[Sequence[str]], index: int
) -> str | None:
    """Say why the only numeric column may not hold the durations, from the first cells of each."""
    chosen = f"{quoted(label(names, index))} was read as the only numeric column"
    whole = all(cell.isdigit() for cell in columns[index] if is_quantity(cell))
    for other, cells in enumerate(columns):
        if other == index:
            continue
        if names[other] and all(map(is_missing, cells)):
            return f"{chosen}, though another starts empty"
        if whole and sum(bool(re.search(r"\d", cell)) for cell in cells) > len(cells) / 2:
            return f"{chosen}: check that it holds durations and not ids"
    return None


def choose_column(names: Sequence[str], numeric: Sequence[int], wanted: str | int | None) -> int:
    """Return the index of the wanted column, or else of the only numeric one."""
    if wanted is not None:
        return find(names, wanted, "column")
    if len(names) == 1:
        return 0
    if len(numeric) == 1:
        return numeric[0]
    if numeric:
        raise CorrqError(
            f"There are several numeric columns: {menu(names, numeric)}. "
            f"To choose one, {SET_COLUMN} to its name or position."
        )
    raise CorrqError(
        f"No column starts with numbers or h:mm:ss durations. The columns are "
        f"{menu(names, range(len(names)))}. Check the file, or {SET_COLUMN} to read one anyway."
    )


def find(names: Sequence[str], wanted: str | int, noun: str) -> int:
    """Return the index for a name, or for a position counted from 1."""
    position = as_position(wanted)
    at_position = position - 1 if position is not None and 1 <= position <= len(names) else None
    matches = _matches(names, str(wanted))
    if at_position is not None and not isinstance(wanted, str):
        if len(matches) != 1 or matches == [at_position] or not names[at_position]:
            return at_position
        raise CorrqError(
            f"{wanted} is both the name of one {noun} and the position of another. Set {noun} "
            f"(--{noun}) to a name as text: '{wanted}' or {quoted(names[at_position])}."
        )
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise CorrqError(
            f"Several {noun}s have that name: {menu(names, matches)}. "
            f"To choose one, set {noun} (--{noun}) to its position."
        )
    if at_position is not None:
        return at_position
    known = f"The {noun}s are {menu(names, range(len(names)))}."
    if not any(names):
        known = f"No header names the {noun}s, and the positions run from 1 to {len(names)}."
    raise CorrqError(
        f"There is no {noun} {wanted!r}.{_suggestion(names, str(wanted))} {known} "
        f"Set {noun} (--{noun}) to one of these."
    )


def menu(names: Sequence[str], indices: Sequence[int]) -> str:
    return listed([f"{i + 1} ({quoted(names[i])})" if names[i] else str(i + 1) for i in indices])


def _matches(names: Sequence[str], wanted: str) -> list[int]:
    exact = [index for index, name in enumerate(names) if name == wanted]
    return exact or [index for index, name in enumerate(names) if folded(name) == folded(wanted)]


def _suggestion(names: Sequence[str], wanted: str) -> str:
    spelling = {folded(name): name for name in names}
    if nearest := difflib.get_close_matches(folded(wanted), spelling, n=1):
        return f" Did you mean {quoted(spelling[nearest[0]])}?"
    if not wanted.isascii() and not "".join(names).isascii():
        return " If the names look garbled, set encoding (--encoding) to the file's code page."
    return ""
