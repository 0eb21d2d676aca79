"""Find the header of a text, where a plain split of its line would not give the names.

Between white space, names and cells may hold spaces, and equal counts of words prove little:
"start  queue length" has as many as "2024-03-01 10:00:00  7". So the alignment is asked first.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from corrq._support.errors import CorrqError
from corrq.data.cells import is_name, is_number, is_quantity, stamp_length
from corrq.data.context import Context
from corrq.data.layout import Layout, find_layout
from corrq.data.lines import COMMENT, Noise
from corrq.data.table import Row

_ROWS_COMPARED = 50
_GAP = re.compile(r"\s{2,}|\t")
_WORD = re.compile(r"\S+(?: (?:\([^()]*\)|\[[^\[\]]*\])(?!\S))?")  # With its unit, if any.
_COMMENT_MARK = re.compile(r"^\s*(?:#Fields:|[#%;]+)")


def text_layout(
    top: dict[int, str],
    noise: Noise,
    split: Callable[[str], list[str]],
    spaced: bool,
    context: Context,
) -> Layout:
    """Lay out the first lines of a text, which are given by number."""
    reasons = {place: noise.reason(line) for place, line in top.items()}
    rows = [Row(place, split(line)) for place, line in top.items() if not reasons[place]]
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
        comments += [Row(place, cells) for cells in readings]
    layout = find_layout(rows, comments, context.reading.column, spaced)
    if not layout.data:
        raise CorrqError("Found 0 values, only a header or comments. Check that this is the file.")
    layout.remark(context)
    for place, reason in reasons.items():
        if reason and place < layout.data[0].place and place != (layout.header or [0])[0]:
            context.remark(reason, [place])
    return layout


def _typical(rows: list[Row]) -> list[Row]:
    """Return the first rows that have their values in the usual columns."""
    shapes = [tuple(map(is_quantity, row.cells)) for row in rows[: 4 * _ROWS_COMPARED]]
    usual = [shape for shape, _ in Counter(filter(any, shapes)).most_common(1)]
    typical = [row for row, shape in zip(rows, shapes, strict=False) if shape in usual]
    return typical[:_ROWS_COMPARED] or rows[1:_ROWS_COMPARED]


def _aligned_names(header: str, lines: Sequence[str]) -> list[str]:
    """Return a name for each word of `lines`, or none if the header does not say which."""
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
