"""Tell titles, the header and the data apart in the first rows of a table."""

from collections.abc import Sequence
from dataclasses import dataclass

from corrq.data.cells import TIMESTAMP, is_name, is_quantity
from corrq.data.columns import as_position, folded, is_numeric
from corrq.data.rows import Row, usual_width

_MOST_TITLES = 30
LAST_POSITION = 100  # A larger number that stands in the first row is asked for as a name.


@dataclass(frozen=True)
class Layout:
    titles: list[Row]
    header: Row | None
    data: list[Row]
    names: list[str]  # One for each column, empty where it has none.
    numeric: list[int]


def find_layout(
    rows: Sequence[Row], comments: Sequence[Row], wanted: str | int | None, spaced: bool = False
) -> Layout:
    """Lay out rows of stripped cells. One of `comments` may be the header, as NumPy writes it.

    `spaced` says that white space separates the cells, and so splits titles and names as well.
    """
    with_values = [row.cells for row in rows if any(map(is_quantity, row.cells))]
    width = usual_width(with_values or [row.cells for row in rows])
    numeric = [index for index in range(width) if is_numeric(column_of(with_values, index))]
    first = next((i for i, row in enumerate(rows) if _is_typical(row, numeric, width)), len(rows))
    above = rows[:first] if numeric else rows[:1]
    header = _named_header(rows[:_MOST_TITLES], wanted, numeric, width)
    header = header or _likely_header(above, numeric or [0], width, spaced)
    if header:
        start = rows.index(header) + 1
        titles = rows[: start - 1]
    else:
        start = next((i for i, row in enumerate(above) if not _is_title(row, numeric)), len(above))
        titles = rows[:start]
        header = _commented_header(comments, rows[start:], wanted, width)
    names = header.cells if header else []
    if len(names) < width and not any(any(row.cells[len(names) :]) for row in rows[start:]):
        names = names + [""] * (width - len(names))  # The rows end in a separator.
    return Layout(list(titles), header, list(rows[start:]), names or [""] * width, numeric)


def column_of(rows: Sequence[list[str]], index: int) -> list[str]:
    return [row[index] if index < len(row) else "" for row in rows]


def _is_typical(row: Row, numeric: Sequence[int], width: int) -> bool:
    if not numeric or len(row.cells) <= numeric[-1] or any(row.cells[width:]):
        return False
    cells = [row.cells[index] for index in numeric]
    return any(map(is_quantity, cells)) and not any(map(is_name, cells)) and not _is_unnamed(row)


def _is_unnamed(row: Row) -> bool:
    """Recognise ",0,1", which pandas writes for an index and columns without names."""
    return len(row.cells) > 1 and row.cells == ["", *map(str, range(len(row.cells) - 1))]


def _is_title(row: Row, numeric: Sequence[int]) -> bool:
    cells = [row.cells[index] for index in numeric if index < len(row.cells)]
    return (
        is_name(row.cells[0]) and (not cells or is_name(cells[0])) and not _is_bad_row(row, numeric)
    )


def _is_bad_row(row: Row, numeric: Sequence[int]) -> bool:
    return bool(numeric) and len(row.cells) > numeric[-1] and not _only_text(row)


def _only_text(row: Row) -> bool:
    return not any(is_quantity(cell) or TIMESTAMP.fullmatch(cell) for cell in row.cells)


def _named_header(
    rows: Sequence[Row], wanted: str | int | None, numeric: Sequence[int], width: int
) -> Row | None:
    no_position = (as_position(wanted) or 0) > max(width, LAST_POSITION)
    wanted = str(wanted) if no_position else wanted
    if not isinstance(wanted, str) or not wanted.strip():
        return None
    naming = [r for r in rows if len(r.cells) == width and folded(wanted) in map(folded, r.cells)]
    if is_quantity(wanted.strip()):  # A name such as 2024 may as well be a value or a position.
        first = next((row for row in rows if any(map(is_quantity, row.cells))), None)
        naming = [
            row
            for row in naming
            if row == first and (no_position or any(is_name(row.cells[i]) for i in numeric))
        ]
    return naming[0] if naming else None


def _likely_header(
    above: Sequence[Row], numeric: Sequence[int], width: int, spaced: bool
) -> Row | None:
    textual = [row for row in above if _is_unnamed(row) or _has_names(row, numeric)]
    fitting = [
        row for row in textual if len(row.cells) > numeric[-1] and not any(row.cells[width:])
    ]
    if spaced:
        fitting = [row for row in fitting if len(row.cells) == width]
    elif not fitting:
        # A header that disagrees with the rows is kept, so that the disagreement is reported.
        fitting = [row for row in textual if _filled(row) > 1][-1:]
    fullest = [row for row in fitting if _filled(row) == max(map(_filled, fitting))]
    # Of two rows of text, the second may be a bad value. It is the header only under a title.
    while len(fullest) > 1 and (_is_prose(fullest[0]) or fullest[1].place > fullest[0].place + 1):
        del fullest[0]
    return fullest[0] if fullest else None


def _has_names(row: Row, numeric: Sequence[int]) -> bool:
    cells = [row.cells[index] for index in numeric if index < len(row.cells)]
    return _only_text(row) and any(map(is_name, cells or row.cells))


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _is_prose(row: Row) -> bool:
    return len(" ".join(row.cells).split()) >= 2 * _filled(row)


def _commented_header(
    comments: Sequence[Row], data: Sequence[Row], wanted: str | int | None, width: int
) -> Row | None:
    above = [row for row in comments if data and row.place < data[0].place]
    fitting = [row for row in above if len(row.cells) == width and _has_names(row, range(width))]
    last = next((row for row in reversed(fitting) if width > 1 or not _is_prose(row)), None)
    return _named_header(above, wanted, range(width), width) or last
