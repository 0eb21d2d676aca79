"""Tell titles, the header and the data apart in the first rows of a text or a sheet."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from corrq.data.cells import KEYED, folded, holds_stamps, is_name, is_numeric, is_quantity, is_stamp
from corrq.data.context import Context, quoted
from corrq.data.dialect import usual_width
from corrq.data.table import Batch, Row, column_of

_MOST_TITLES = 30


@dataclass
class Layout:
    titles: Sequence[Row]
    header: Row | None
    data: Sequence[Row]
    names: list[str]
    numeric: list[int]
    spaced: bool  # White space separates the cells, and so splits titles and names as well.

    def sample(self) -> list[list[str]]:
        return [column_of([row.cells for row in self.data], i) for i in range(len(self.names))]

    def remark(self, context: Context) -> None:
        if self.titles:
            text, places = (
                quoted(" ".join(self.titles[0].cells)),
                [row.place for row in self.titles],
            )
            context.remark(f"Text above the table, starting {text}, was skipped as a title", places)
        (place, cells), rest = self.data[0], [row.cells for row in self.data[1:]]
        for index in self.numeric if self.header is None else ():  # pandas heads a Series with 0.
            first, below = column_of([cells], index)[0], column_of(rest, index)
            if is_name(first) or (first.isdigit() and not any(map(str.isdigit, below))):
                context.remark("The first row was read as data, though it may be a header", [place])
                break

    def batch(
        self, rows: Iterable[Row], indices: Sequence[int], skipped: dict[str, list[int]]
    ) -> Batch:
        """Gather rows that were split one by one, and note those of another width."""
        width, whole, faults = len(self.names), [], {}
        # A row may omit text at its end, unless white space leaves no trace of which cell is gone.
        least = width if self.spaced else max(self.numeric, default=0) + 1
        for row in rows:
            if len(row.cells) < least or any(row.cells[width:]):
                text, count = quoted(" ".join(row.cells)), len(row.cells)
                faults[row.place] = (
                    f"the row {text} has {count} field(s) where the table has {width}"
                )
            else:
                whole.append(row)
        return replace(Batch.of(whole, indices, faults), skipped=skipped)


def find_layout(
    rows: Sequence[Row], comments: Sequence[Row], wanted: str | int | None, spaced: bool = False
) -> Layout:
    """Lay out rows of stripped cells. One of `comments` may be the header, as NumPy writes it."""
    filled = [row.cells for row in rows if not _only_text(row)]
    width = usual_width(filled or [row.cells for row in rows])
    numeric = [index for index in range(width) if is_numeric(column_of(filled, index))]
    valued = numeric or [index for index in range(width) if holds_stamps(column_of(filled, index))]
    first = next((i for i, row in enumerate(rows) if _is_typical(row, valued, width)), len(rows))
    # Without values to go by, the first row is the header, unless it has cells like key=value.
    above = rows[:first] if valued else [r for r in rows[:1] if not any(map(KEYED.match, r.cells))]
    header = _named_header(rows[:_MOST_TITLES], wanted, width, first)
    if header := header or _likely_header(above, valued or [0], width, spaced):
        start = rows.index(header) + 1
        titles = rows[: start - 1]
    else:
        start = next((i for i, row in enumerate(above) if not _is_title(row, valued)), len(above))
        titles = rows[:start]
        fitting = [row for row in comments if len(row.cells) == width and _has_names(row, [])]
        last = next((row for row in reversed(fitting) if width > 1 or not _is_prose(row)), None)
        header = _named_header(fitting, wanted, width, -1) or last
    names = header.cells if header else [""] * width
    if not any(any(row.cells[len(names) :]) for row in rows[start:]):
        names = names + [""] * (width - len(names))  # The rows end in a separator.
    numeric = [index for index in numeric if index < len(names)]
    return Layout(titles, header, rows[start:], names, numeric, spaced)


def _only_text(row: Row) -> bool:
    return not any(is_quantity(cell) or is_stamp(cell) for cell in row.cells)


def _is_typical(row: Row, valued: Sequence[int], width: int) -> bool:
    if not valued or len(row.cells) <= valued[-1] or any(row.cells[width:]) or _is_unnamed(row):
        return False
    cells = [row.cells[index] for index in valued]
    return not _only_text(Row(row.place, cells)) and not any(map(is_name, cells))


def _is_unnamed(row: Row) -> bool:
    """Recognise ",0,1", which pandas writes for an index and columns without names."""
    return len(row.cells) > 1 and row.cells == ["", *map(str, range(len(row.cells) - 1))]


def _is_title(row: Row, valued: Sequence[int]) -> bool:
    cells = [row.cells[index] for index in valued if index < len(row.cells)]
    is_bad_row = bool(valued) and len(row.cells) > valued[-1] and not _only_text(row)
    return all(map(is_name, [row.cells[0], *cells[:1]])) and not is_bad_row


def _has_names(row: Row, valued: Sequence[int]) -> bool:
    cells = [row.cells[index] for index in valued if index < len(row.cells)]
    return _only_text(row) and any(map(is_name, cells or row.cells))


def _is_prose(row: Row) -> bool:
    return len(" ".join(row.cells).split()) >= 2 * _filled(row)


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _named_header(rows: Sequence[Row], wanted: object, width: int, first: int) -> Row | None:
    """Find the row with the wanted name. One such as 2024 must not be a position or a value."""
    name = folded(str(wanted))
    if wanted is None or not name or (name.isdecimal() and float(name) <= max(width, 100)):
        return None
    rows = rows[: first + 1] if is_quantity(name) else rows
    return next((r for r in rows if len(r.cells) == width and name in map(folded, r.cells)), None)


def _likely_header(above: Sequence[Row], valued: list[int], width: int, spaced: bool) -> Row | None:
    textual = [row for row in above if _is_unnamed(row) or _has_names(row, valued)]
    fitting = [row for row in textual if len(row.cells) > valued[-1] and not any(row.cells[width:])]
    if spaced:
        fitting = [row for row in fitting if len(row.cells) == width]
    elif not fitting:
        # A header that disagrees with the rows is kept, so that the disagreement is reported.
        fitting = [row for row in textual if _filled(row) > 1][-1:]
    most = max(map(_filled, fitting), default=0)
    fullest = [row for row in fitting if _filled(row) == most]
    # Of two rows of text, the second may be a bad value. It is the header only under a title.
    while len(fullest) > 1 and (_is_prose(fullest[0]) or fullest[1].place > fullest[0].place + 1):
        del fullest[0]
    return fullest[0] if fullest else None
