"""Find the column, or the sheet, that the user means."""

import difflib
import re
import unicodedata
from collections.abc import Sequence

from corrq.errors import CorrqError
from corrq.measured.options import SET_COLUMN
from corrq.measured.remarks import listed, quoted


def folded(name: str) -> str:
    """Reduce a name to what matters: not its case, its padding or how its accents are coded."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def as_position(wanted: str | int | None) -> int | None:
    text = str(wanted).strip()
    return int(text) if re.fullmatch(r"-?\d{1,18}", text) else None


def label(names: Sequence[str], index: int) -> str:
    return names[index] or f"column {index + 1}"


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
    matches = _matches(names, wanted) if isinstance(wanted, str) else []
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise CorrqError(
            f"Several {noun}s have that name: {menu(names, matches)}. "
            f"To choose one, set {noun} (--{noun}) to its position."
        )
    position = as_position(wanted)
    if position is not None and 1 <= position <= len(names):
        return position - 1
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
