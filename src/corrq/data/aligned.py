"""Match a header to columns that white space separates, where names and cells may hold spaces.

Equal counts of words prove little: "start  queue length" has as many as "2024-03-01 10:00:00  7".
So the alignment is asked first, and the counts last.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from corrq.data.cells import TIMESTAMP, is_quantity

GAP = re.compile(r"\s{2,}|\t")
_TOKEN = re.compile(r"\S+")
_WORD = re.compile(r"\S+(?: (?:\([^()]*\)|\[[^\[\]]*\])(?!\S))?")  # With its unit, if any.
_AFTER_TIME = re.compile(r"[AP]M|UTC|GMT|[-+]\d\d:?\d\d")
_DATE_AND_TIME = re.compile(
    r"\S+ (?:t|time|hour|clock|(?:uhr)?zeit|heure|hora)\b.*|\S*(?:date|day)\S* \S*time.*", re.I
)

Fields = list[tuple[str, str]]  # Pieces of the header, each with the piece of a row under it.


def column_names(header: str, lines: Sequence[str]) -> list[str] | None:
    """Return a name for each word of `lines`, or None if the header does not say which."""
    header, lines = header.rstrip(), [line.rstrip() for line in lines]
    for fields in (*_by_edges(header, lines), *_by_gaps(header, lines)):
        parts = [_names_in_field(title.strip(), text.strip()) for title, text in fields]
        if len(parts) > 1 and all(parts):
            return [name for part in parts for name in part]
    return _names_by_count(header, lines[0].split()) or None


def _by_edges(header: str, lines: Sequence[str]) -> Iterator[Fields]:
    """Cut where the header and all rows end a word, and then where they all start one."""
    if not any(map(GAP.search, lines)):  # Without padding, edges meet only by accident.
        return
    for side in (1, 0):
        edges = [{word.span()[side] for word in _TOKEN.finditer(line)} for line in (header, *lines)]
        shared = set.intersection(*edges[1:])
        indent = len(header) - len(header.lstrip())
        unnamed = {cut for cut in shared if cut < indent and GAP.match(lines[0], cut)}
        cuts = sorted((shared & edges[0] | unnamed) - {0})
        if cuts and cuts[-1] == max(edges[1]):
            bounds = [0, *(cuts[:-1] if side else cuts), None]
            yield [(header[start:end], lines[0][start:end]) for start, end in pairwise(bounds)]


def _by_gaps(header: str, lines: Sequence[str]) -> Iterator[Fields]:
    """Cut at two spaces or more. An indented header may lack a name for the row labels."""
    rows = [GAP.split(line.strip()) for line in lines]
    usual = Counter(map(len, rows)).most_common(1)[0][0]
    row = next(row for row in rows if len(row) == usual)
    titles = GAP.split(header.strip())
    if len(titles) == usual - 1 and header.startswith("  ") and not lines[0].startswith(" "):
        titles.insert(0, "")
    if len(titles) == usual:
        yield list(zip(titles, row, strict=True))


def _names_in_field(title: str, text: str) -> list[str]:
    cells = text.split()
    if len(cells) > 1 and (names := _names_by_count(title, cells)):
        return names
    times = _times_of_day(cells)
    values = [i for i, cell in enumerate(cells) if is_quantity(cell) and i not in times]
    if len(values) + len(times) > 1 or GAP.search(text):
        return []
    return [title if [index] == (values or [0]) else "" for index in range(len(cells))]


def _names_by_count(title: str, cells: list[str]) -> list[str]:
    words, times = _WORD.findall(title), _times_of_day(cells)
    if len(words) == len(cells):
        named = all(_DATE_AND_TIME.fullmatch(f"{words[i - 1]} {words[i]}") for i in times)
        return words if named or len(cells) <= 2 * len(times) + 1 else []
    if len(words) + len(times) == len(cells):  # A date and its time of day share one name.
        names = iter(words)
        return ["" if index in times else next(names) for index in range(len(cells))]
    return []


def _times_of_day(cells: list[str]) -> list[int]:
    """Return the positions of the cells that continue a date: its time, and PM or a zone."""
    times: list[int] = []
    for i in range(1, len(cells)):
        is_time = ":" in cells[i] and TIMESTAMP.fullmatch(f"{cells[i - 1]} {cells[i]}")
        if is_time or (i - 1 in times and _AFTER_TIME.fullmatch(cells[i])):
            times.append(i)
    return times
