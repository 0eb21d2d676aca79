"""Tell titles, the header and the data apart in the first rows of a text or a sheet."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from corrq._support.errors import CorrqError
from corrq.data.context import Context, quoted
from corrq.data.formats.dialect import usual_width
from corrq.data.formats.lines import COMMENT, LineSkipper
from corrq.data.table import RowBatch, TextRow, column_of
from corrq.data.values.cells import (
    KEYED,
    folded,
    holds_stamps,
    is_name,
    is_number,
    is_numeric,
    is_quantity,
    is_stamp,
    stamp_length,
)

_MOST_TITLES = 30
_ROWS_COMPARED = 50
_GAP = re.compile(r"\s{2,}|\t")
_WORD = re.compile(r"\S+(?: (?:\([^()]*\)|\[[^\[\]]*\])(?!\S))?")  # With its unit, if any.
_COMMENT_MARK = re.compile(r"^\s*(?:#Fields:|[#%;]+)")


@dataclass
class Outline:
    titles: Sequence[TextRow]
    header: TextRow | None
    data: Sequence[TextRow]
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
        self, rows: Iterable[TextRow], indices: Sequence[int], skipped: dict[str, list[int]]
    ) -> RowBatch:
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
        return replace(RowBatch.of(whole, indices, faults), skipped=skipped)


def find_outline(
    rows: Sequence[TextRow],
    comments: Sequence[TextRow],
    wanted: str | int | None,
    spaced: bool = False,
) -> Outline:
    """Outline rows of stripped cells. One of `comments` may be the header, as NumPy writes it."""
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
    return Outline(titles, header, rows[start:], names, numeric, spaced)


def _only_text(row: TextRow) -> bool:
    return not any(is_quantity(cell) or is_stamp(cell) for cell in row.cells)


def _is_typical(row: TextRow, valued: Sequence[int], width: int) -> bool:
    if not valued or len(row.cells) <= valued[-1] or any(row.cells[width:]) or _is_unnamed(row):
        return False
    cells = [row.cells[index] for index in valued]
    return not _only_text(TextRow(row.place, cells)) and not any(map(is_name, cells))


def _is_unnamed(row: TextRow) -> bool:
    """Recognise ",0,1", which pandas writes for an index and columns without names."""
    return len(row.cells) > 1 and row.cells == ["", *map(str, range(len(row.cells) - 1))]


def _is_title(row: TextRow, valued: Sequence[int]) -> bool:
    cells = [row.cells[index] for index in valued if index < len(row.cells)]
    is_bad_row = bool(valued) and len(row.cells) > valued[-1] and not _only_text(row)
    return all(map(is_name, [row.cells[0], *cells[:1]])) and not is_bad_row


def _has_names(row: TextRow, valued: Sequence[int]) -> bool:
    cells = [row.cells[index] for index in valued if index < len(row.cells)]
    return _only_text(row) and any(map(is_name, cells or row.cells))


def _is_prose(row: TextRow) -> bool:
    return len(" ".join(row.cells).split()) >= 2 * _filled(row)


def _filled(row: TextRow) -> int:
    return sum(map(bool, row.cells))


def _named_header(
    rows: Sequence[TextRow], wanted: object, width: int, first: int
) -> TextRow | None:
    """Find the row with the wanted name. One such as 2024 must not be a position or a value."""
    name = folded(str(wanted))
    if wanted is None or not name or (name.isdecimal() and float(name) <= max(width, 100)):
        return None
    rows = rows[: first + 1] if is_quantity(name) else rows
    return next((r for r in rows if len(r.cells) == width and name in map(folded, r.cells)), None)


def _likely_header(
    above: Sequence[TextRow], valued: list[int], width: int, spaced: bool
) -> TextRow | None:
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


def text_outline(
    top: dict[int, str],
    skipper: LineSkipper,
    split: Callable[[str], list[str]],
    spaced: bool,
    context: Context,
) -> Outline:
    """Outline the first lines of a text, which are given by number."""
    reasons = {place: skipper.reason(line) for place, line in top.items()}
    rows = [TextRow(place, split(line)) for place, line in top.items() if not reasons[place]]
    if len(rows) < 3 and any(sum(map(is_number, row.cells)) > 50 for row in rows):
        raise CorrqError("The values run along a line. Write one duration on each line.")
    data = _typical(rows)
    above = [place for place in top if data and place < data[0].place]

    def names(line: str) -> list[str]:
        cells, width, lines = split(line), len(data[0].cells), [top[row.place] for row in data]
        if spaced and '"' not in line + lines[0]:
            if aligned := _aligned_names(line, lines):
                return aligned
            cells = [line.strip()] if len(cells) == width else cells  # They fit only by chance.
        elif len(cells) != width and (spaced or "\t" in lines[0]):
            cells = next(
                (x for x in (_GAP.split(line.strip()), line.split()) if len(x) == width), cells
            )
        numbered = [row.cells[0] for row in data[:3]] in (list("012"), list("123"))
        is_from_r = numbered and len(cells) == width - 1 and (spaced or "\t" in lines[0])
        return ["", *cells] if is_from_r else cells  # R gives its row numbers no name.

    texts = [
        row for row in rows[: len(above)] if row.place in above and all(map(is_name, row.cells))
    ]
    for header in texts[-1:]:
        header.cells[:] = names(top[header.place])
    comments = []
    for place in [place for place in above if reasons[place] == COMMENT][-_ROWS_COMPARED:]:
        bare = _COMMENT_MARK.sub(lambda mark: " " * len(mark[0]), top[place])
        readings = [re.split(r"\s*,\s*", bare.strip()), [] if spaced else bare.split(), names(bare)]
        if not split(top[place])[0]:  # In ";time", the first column may just lack a name.
            readings.append(split(top[place]))
        comments += [TextRow(place, cells) for cells in readings]
    outline = find_outline(rows, comments, context.reading.column, spaced)
    if not outline.data:
        raise CorrqError("Found 0 values, only a header or comments. Check that this is the file.")
    outline.remark(context)
    for place, reason in reasons.items():
        if reason and place < outline.data[0].place and place != (outline.header or [0])[0]:
            context.remark(reason, [place])
    return outline


def _typical(rows: list[TextRow]) -> list[TextRow]:
    """Return the first rows that have their values in the usual columns."""
    shapes = [tuple(map(is_quantity, row.cells)) for row in rows[: 4 * _ROWS_COMPARED]]
    usual = [shape for shape, _ in Counter(filter(any, shapes)).most_common(1)]
    typical = [row for row, shape in zip(rows, shapes, strict=False) if shape in usual]
    return typical[:_ROWS_COMPARED] or rows[1:_ROWS_COMPARED]


def _aligned_names(header: str, lines: Sequence[str]) -> list[str]:
    """Return a name for each word of `lines`, or none if the header does not say which.

    Between white space, names and cells may hold spaces, and equal counts of words prove little:
    "start  queue length" has as many as "2024-03-01 10:00:00  7". So the alignment is asked first.
    """
    for titles, texts in _cuts(header.rstrip(), [line.rstrip() for line in lines]):
        parts = list(map(_names_in_field, titles, texts))
        if len(titles) == len(texts) > 1 and all(parts):
            return [name for part in parts for name in part]
    return _names_by_count(header, lines[0].split())


def _cuts(header: str, lines: Sequence[str]) -> Iterator[tuple[list[str], list[str]]]:
    """Cut the header and the first row where all lines end a word, start one, or have a gap."""
    for side in (1, 0) if any(map(_GAP.search, lines)) else ():
        edges = [{word.span()[side] for word in re.finditer(r"\S+", x)} for x in (header, *lines)]
        shared = set.intersection(*edges[1:])
        indent = len(header) - len(header.lstrip())
        unnamed = {cut for cut in shared if cut < indent and _GAP.match(lines[0], cut)}
        cuts = sorted((shared & edges[0] | unnamed) - {0})
        if cuts and cuts[-1] == max(edges[1]):
            spans = list(pairwise([0, *(cuts[:-1] if side else cuts), None]))
            yield [header[a:b].strip() for a, b in spans], [lines[0][a:b].strip() for a, b in spans]
    yield _GAP.split(header.strip()), _GAP.split(lines[0].strip())
    yield _GAP.split(header), _GAP.split(lines[0])  # An indented header has no name for row labels.


def _names_in_field(title: str, text: str) -> list[str]:
    cells = text.split()
    if len(cells) > 1 and (names := _names_by_count(title, cells)):
        return names
    times = _times_of_day(cells)
    values = [i for i, cell in enumerate(cells) if is_quantity(cell) and i not in times]
    if len(values) + bool(times) > 1 or _GAP.search(text):
        return []
    return [title if [index] == (values or [0]) else "" for index in range(len(cells))]


def _names_by_count(title: str, cells: list[str]) -> list[str]:
    words, times = _WORD.findall(title), _times_of_day(cells)
    if len(words) == len(cells):
        pairs = (f"{words[i - 1]} {words[i]}".lower() for i in times)
        named = all(re.search("date|day| (t|time|hour|zeit)$", pair) for pair in pairs)
        return words if named or len(cells) <= 2 * len(times) + 1 else []
    if len(words) + len(times) == len(cells):  # A date and its time of day share one name.
        names = iter(words)
        return ["" if index in times else next(names) for index in range(len(cells))]
    return []


def _times_of_day(cells: list[str]) -> list[int]:
    """Return the positions of the cells that continue a date."""
    return [i + n for i in range(len(cells)) for n in range(1, stamp_length(cells[i : i + 4]))]
