"""Rows of text cells, the common form of text files and workbooks."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain
from typing import NamedTuple, Self

from corrq.data.cells import SPREADSHEET_ERROR

SAMPLE_ROWS = 1000
COMMENT_MARKS = "#%;"
SKIPPED_BLANK = "Blank lines were skipped"
SKIPPED_EMPTY = "Rows of bare separators around the table were skipped"
WHITESPACE = " "
ONE_COLUMN = "\x1f"  # A separator that text does not contain.


class Row(NamedTuple):
    place: int
    cells: list[str]


class Batch(NamedTuple):
    """Many rows with their cells in one flat list, so that a column is a mere slice.

    A row of bare separators has no cells.
    """

    places: Sequence[int]
    widths: list[int]
    cells: list[str]

    @classmethod
    def of(cls, places: Sequence[int], rows: Sequence[list[str]]) -> Self:
        return cls(places, list(map(len, rows)), list(chain.from_iterable(rows)))

    def rows(self) -> Iterator[Row]:
        for place, width, end in zip(
            self.places, self.widths, accumulate(self.widths), strict=True
        ):
            yield Row(place, self.cells[end - width : end])


def is_comment(text: str) -> bool:
    text = text.lstrip()
    return text.startswith(tuple(COMMENT_MARKS)) and not SPREADSHEET_ERROR.match(text)


def usual_width(rows: Iterable[Sequence[str]]) -> int:
    """Return the commonest number of cells. A tie goes to the later rows, as titles come first."""
    widths = Counter(reversed([len(cells) for cells in rows]))
    return widths.most_common(1)[0][0] if widths else 0
