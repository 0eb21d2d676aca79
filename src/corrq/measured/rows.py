"""Rows of text cells, the common form of text files and workbooks."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from corrq.measured.cells import SPREADSHEET_ERROR

SAMPLE_ROWS = 1000
COMMENT_MARKS = "#%;"
SKIPPED_BLANK = "Blank lines were skipped"
SKIPPED_COMMENT = "Comment lines were skipped"


class Row(NamedTuple):
    place: int
    cells: list[str]


class Batch(NamedTuple):
    """Many rows at once, so that the usual case needs no Python step for each."""

    places: Sequence[int]
    rows: list[list[str]]


def is_comment(text: str) -> bool:
    text = text.lstrip()
    return text.startswith(tuple(COMMENT_MARKS)) and not SPREADSHEET_ERROR.match(text)


def usual_width(rows: Iterable[Sequence[str]]) -> int:
    """Return the commonest number of cells. A tie goes to the later rows, as titles come first."""
    widths = Counter(reversed([len(cells) for cells in rows]))
    return widths.most_common(1)[0][0] if widths else 0
