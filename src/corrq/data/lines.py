"""Split lines of text into rows of cells, passing over blank lines and comments."""

import csv
import re
from collections.abc import Iterator
from itertools import chain
from typing import IO

from corrq._support.errors import CorrqError
from corrq.data.comments import Comments
from corrq.data.remarks import Remarks
from corrq.data.rows import ONE_COLUMN, SKIPPED_BLANK, WHITESPACE, Batch

_BLOCK_CHARACTERS = 1 << 15
# Joined files keep their byte-order marks, and DOS programs end a file with Ctrl-Z.
_INVISIBLE = "\ufeff\u200b\x1a"
_UNUSUAL_START = re.compile(r"\n(?!\w)[\s,|]*[\n#%;]")
_TRAILING_COMMENT = re.compile(r"(?<=\d)\s+#\s.*")
_WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+)')


def split(line: str, separator: str) -> list[str]:
    if "#" in line and separator in (WHITESPACE, ONE_COLUMN):
        line = _TRAILING_COMMENT.sub("", line)
    if '"' not in line:
        return line.split(None if separator == WHITESPACE else separator)
    if separator == WHITESPACE:
        return [inside or bare for inside, bare in _WORD.findall(line)]
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def visible(line: str) -> str:
    return line if line.isascii() and "\x1a" not in line else re.sub(f"[{_INVISIBLE}]", "", line)


class LineReader:
    """Iterate over the rows of a text, which stands at the first of the lines `span`."""

    def __init__(self, text: IO[str], comments: Comments, span: range, remarks: Remarks) -> None:
        self._text = text
        self._comments = comments
        self._separator = comments.separator
        self._place = span.start
        self._span = span
        self._remarks = remarks

    def __iter__(self) -> Iterator[Batch]:
        while self._place in self._span and (lines := self._text.readlines(_BLOCK_CHARACTERS)):
            del lines[self._span.stop - self._place :]
            lines[-1] = lines[-1].removesuffix("\n") + "\n"
            if batch := self._split_at_once(lines):
                self._place += len(lines)
            yield batch or self._split_one_by_one(iter(lines))

    def _split_at_once(self, lines: list[str]) -> Batch | None:
        """Split a block in which each line is one row, or return None."""
        block, separator = "".join(lines), self._separator
        places = range(self._place, self._place + len(lines))
        if _needs_care(self._comments.without_ids(block)):
            return None
        if separator == WHITESPACE:
            return None if '"' in block else Batch.of(places, list(map(str.split, lines)))
        if '"' in block:
            rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
            whole = len(rows) == len(lines) and not self._ends_in_quotes(lines[-1], rows[-1])
            return Batch.of(places, rows) if whole else None
        cells = separator.join(lines).split(separator) if separator in block else lines
        width = len(cells) // len(lines)
        # The rows are equally wide if every line end falls in the last column.
        if "".join(cells[width - 1 :: width]).count("\n") * width == len(cells):
            return Batch(places, [width] * len(lines), cells)
        return Batch.of(places, [line.split(separator) for line in lines])

    def _split_one_by_one(self, lines: Iterator[str]) -> Batch:
        places: list[int] = []
        rows: list[list[str]] = []
        for line in map(visible, lines):
            if not line.replace(self._separator, "").strip():
                if self._is_empty_row(line):
                    places.append(self._place)
                    rows.append([])
                else:
                    self._remarks.add(SKIPPED_BLANK, self._place)
            elif self._comments.is_comment(line, self._place):
                self._comments.skip(line, self._place, self._remarks)
            else:
                places.append(self._place)
                cells = split(line, self._separator)
                rows.append(
                    self._long_row(line, lines) if self._ends_in_quotes(line, cells) else cells
                )
            self._place += 1
        return Batch.of(places, rows)

    def _is_empty_row(self, line: str) -> bool:
        """Tell a row of bare separators from a blank line, which may hold a stray tab."""
        least = max(self._comments.width - 1, 1) if self._separator == "\t" else 1
        return self._separator != WHITESPACE and line.count(self._separator) >= least

    def _ends_in_quotes(self, line: str, cells: list[str]) -> bool:
        return '"' in line and cells[-1].endswith("\n")

    def _long_row(self, line: str, rest: Iterator[str]) -> list[str]:
        """Read a row with line breaks in a quoted cell, strictly: a stray quote swallows rows."""
        lines = chain([line], rest, self._text)
        reader = csv.reader(lines, delimiter=self._separator, skipinitialspace=True, strict=True)
        try:
            cells = next(reader)
        except csv.Error:
            raise CorrqError(
                f"At line {self._place}, a quotation mark opens a cell that is never closed. "
                "Close it or remove it."
            ) from None
        self._remarks.add("A quoted cell that runs over several lines was read as one", self._place)
        self._place += reader.line_num - 1
        return cells


def _needs_care(block: str) -> bool:
    """Might the block hold a blank line, a comment or an invisible character?"""
    has_note = "#" in block and _TRAILING_COMMENT.search(block)
    return bool(has_note or _UNUSUAL_START.search("\n" + block)) or visible(block) != block
