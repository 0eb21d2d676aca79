"""Cut text into numbered lines, a block at a time, and tell which of them are not rows."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import IO, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from corrq._support.errors import CorrqError
from corrq.data.table import SAMPLE_ROWS, Array, Cells, as_numpy
from corrq.data.values.cells import SPREADSHEET_ERROR, is_quantity

BLANK = "Blank lines were skipped"
COMMENT = "Comment lines were skipped"
EMPTY = "Rows of bare separators were skipped"
REPEATED = "The header was skipped where it is repeated"
RULE = "Rules and row counts were skipped"

_BLOCK = 1 << 22  # In characters. No line or quoted cell may be longer.
_MOST_LINES_ABOVE = 100_000
_FEWEST_ROWS = 50  # Fewer lines without a comment mark cannot be the data.
# Joined files keep their byte-order marks, DOS ends a file with Ctrl-Z, and logs have colours.
_INVISIBLE = "\ufeff\u200b\x1a\x1b"
_RULE = re.compile(r"(?=.*[-=─]{3})[-=+|:\s\u2500-\u257f]+|```\w*|\(\d+ rows?\b.*\)")
_SUSPECT = r"^[\s\pZ,|]*(?:$|[#%;(`]|[-=+:|\s]{3}|[\x{2500}-\x{257f}])"
_STARTS_A_ROW = np.array([bytes([byte]).isalnum() or byte == ord('"') for byte in range(256)])


class TextBlock(NamedTuple):
    """Whole rows as UTF-8, each with its line feed."""

    places: Array
    data: bytes
    offsets: Array | None = None  # Of the rows, where a row may have several lines.

    def lines(self) -> Cells:
        offsets = _line_offsets(self.data) if self.offsets is None else self.offsets
        buffers = map(pa.py_buffer, (offsets, self.data))
        return pa.StringArray.from_buffers(len(self.places), *buffers)


def blocks(text: IO[str], first: int = 1, separator: str = " ") -> Iterator[TextBlock]:
    """Yield the lines from `first` on. With a separator, quoted cells are kept whole."""
    text.seek(0)
    for _ in range(1, first):
        text.readline()
    carried, size = b"", 1 << 16  # A small first block is enough to look at the top.
    while piece := text.read(size):
        rest, size = text.readline(_BLOCK), _BLOCK
        if len(rest) == _BLOCK:
            place = first + piece.count("\n")
            raise CorrqError(f"Line {place} is too long. Write one job on each line.")
        piece += rest if (rest or piece).endswith("\n") else rest + "\n"
        if any(character in piece for character in _INVISIBLE):
            piece = re.sub(rf"\x1b\[[\d;]*[mK]|[{_INVISIBLE}]", "", piece)
        data, offsets = carried + piece.encode(errors="replace"), None
        count = np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n"))
        places = np.arange(first, first + count + 1, dtype=np.int32)
        if separator != " " and b'"' in data:
            offsets = _line_offsets(data)
            starts = _row_starts(data, offsets, first, separator)
            offsets, places = offsets[starts], places[starts]
            data, carried = data[: offsets[-1]], data[offsets[-1] :]
        first = int(places[-1])
        if len(carried) > _BLOCK:
            break
        yield TextBlock(places[:-1], data, offsets)
    if carried:
        raise _never_closed(first)


def first_lines(text: IO[str], first: int = 1, separator: str = " ") -> dict[int, str]:
    """Return, by number, the first lines that are not blank: comments, and a sample of others."""
    parts = (zip(b.places, b.lines(), strict=True) for b in blocks(text, first, separator))
    top, plain = {}, 0
    for place, cell in islice(chain.from_iterable(parts), _MOST_LINES_ABOVE):
        if (line := cell.as_py()).strip():
            top[int(place)] = line
            plain += not is_comment(line)
        if plain == SAMPLE_ROWS:
            break
    return top if plain > _FEWEST_ROWS else dict(islice(top.items(), 3 * SAMPLE_ROWS))


def _line_offsets(data: bytes) -> Array:
    ends = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n"))
    return np.concatenate([[0], ends + 1], dtype=np.int32)


def _row_starts(data: bytes, offsets: Array, first: int, separator: str) -> Array:
    """Say which offsets start a row. The last of them starts one that is not yet complete."""
    mark = re.escape(separator).encode()
    opening = re.compile(rb'(?!\s*[#%%])(?:.*%s)? *"(?:[^"]|"")*+$' % mark)
    closing = re.compile(rb'(?:[^"]|"")*+" *(?:%s|$)' % mark)
    quotes = np.flatnonzero(np.frombuffer(data, np.uint8) == ord('"'))
    unpaired = iter(np.flatnonzero(np.diff(np.searchsorted(quotes, offsets)) % 2))
    starts = np.ones(len(offsets), bool)
    for line in unpaired:
        if opening.match(data[offsets[line] : offsets[line + 1]]):
            last = next(unpaired, len(offsets))
            starts[line + 1 : last + 1] = False
            if last < len(offsets) and not closing.match(data[offsets[last] : offsets[last + 1]]):
                raise _never_closed(first + int(line))
    return starts


def _never_closed(place: int) -> CorrqError:
    return CorrqError(
        f"At line {place}, a quotation mark opens a cell that is never closed. Close or remove it."
    )


def suspects(lines: Cells) -> Array:
    """Return the indices of the lines that might not be rows."""
    offsets, data = lines.buffers()[1:]
    first = np.frombuffer(data, np.uint8).take(np.frombuffer(offsets, np.int32)[:-1])
    odd = np.flatnonzero(~_STARTS_A_ROW[first])
    return odd[as_numpy(pc.match_substring_regex(lines.take(odd), _SUSPECT))]


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%", ";")) and not SPREADSHEET_ERROR.match(line.lstrip())


def all_are_marked(top: Sequence[str]) -> bool:
    """Do the rows themselves start like comments, with an id such as #1003 or an empty cell?"""
    return sum(not is_comment(line) for line in top) < min(len(top) / 3, _FEWEST_ROWS)


def is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line.strip()))


class LineSkipper:
    """Tell the lines that are not rows, judging by the first lines of their table."""

    def __init__(self, top: Sequence[str], separator: str) -> None:
        self._separator = separator
        plain = [line.strip() for line in top if line.strip() and not is_comment(line)]
        mark = re.escape(separator)
        self._least_marks = max(plain[-1].count("\t"), 1) if plain and separator == "\t" else 1
        # An id such as #1003 starts a row, but among 16 and 18, "#17" is a row commented out.
        if all_are_marked(top):
            self._id = re.compile(rf"[#%][^\s#%{mark}][^{mark}]*{mark}")
        elif sum(line[0].isdigit() for line in plain) <= len(plain) / 10:
            self._id = re.compile(rf"#\d\w*{mark}" if separator != " " else r"#\d\w*\s.*\d$")
        else:
            self._id = re.compile("(?!)")

    def reason(self, line: str) -> str | None:
        """Return the remark on a line that is skipped, or None for a row."""
        text = line.strip()
        if not text.replace(self._separator, "").strip():
            bare = self._separator != " " and line.count(self._separator) >= self._least_marks
            return EMPTY if bare else BLANK
        if is_rule(text):
            return RULE
        if not is_comment(text) or self._id.match(text):
            return None
        if text[0] == self._separator and any(is_quantity(c.strip()) for c in text.split(text[0])):
            return None  # Its first cell is empty.
        return COMMENT
