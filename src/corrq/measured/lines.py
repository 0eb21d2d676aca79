"""Split lines of text into rows of cells, passing over blank lines and comments."""

import csv
import re
from collections.abc import Iterator
from itertools import chain
from typing import IO

from corrq.errors import CorrqError
from corrq.measured.cells import is_quantity
from corrq.measured.remarks import Remarks
from corrq.measured.rows import SKIPPED_BLANK, SKIPPED_COMMENT, Batch, is_comment

WHITESPACE = " "
ONE_COLUMN = "\x1f"  # A separator that text does not contain.

_BLOCK_CHARACTERS = 1 << 15
# Joined files keep their byte-order marks, and DOS programs end a file with Ctrl-Z.
_INVISIBLE = "\ufeff\u200b\x1a"
_UNUSUAL_START = re.compile(r"\n[\s,|]*?[\n#%;]")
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


def is_blank(line: str, separator: str) -> bool:
    return not line.replace(separator, "").strip()


def is_comment_line(line: str, separator: str) -> bool:
    if separator == ";" and line.lstrip().startswith(";"):
        # This may as well be a row whose first cell is empty. Comments are prose.
        cells = line.split(";")
        prose = cells[1].startswith(" ") or (len(cells) == 2 and " " in cells[1].strip())
        return prose and not any(is_quantity(cell.strip()) for cell in cells)
    return is_comment(line)


class LineReader:
    """Iterate over the rows of a text from its current position, which is line `place`."""

    def __init__(self, text: IO[str], separator: str, place: int, remarks: Remarks) -> None:
        self._text = text
        self._separator = separator
        self._place = place
        self._remarks = remarks

    def __iter__(self) -> Iterator[Batch]:
        while lines := self._text.readlines(_BLOCK_CHARACTERS):
            lines[-1] = lines[-1].removesuffix("\n") + "\n"
            yield self._split_at_once(lines) or self._split_one_by_one(iter(lines))

    def _split_at_once(self, lines: list[str]) -> Batch | None:
        """Split a block in which each line is one row, or return None."""
        block, separator = "".join(lines), self._separator
        if " #" in block or "\t#" in block or visible(block) != block:
            return None
        if "\n\n" in block or _UNUSUAL_START.search("\n" + block):
            return None
        if '"' not in block:
            at = None if separator == WHITESPACE else separator
            rows = [line.split(at) for line in lines]
        elif separator == WHITESPACE:
            return None
        else:
            rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
            if len(rows) != len(lines) or self._ends_in_quotes(lines[-1], rows[-1]):
                return None
        self._place += len(lines)
        return Batch(range(self._place - len(lines), self._place), rows)

    def _split_one_by_one(self, lines: Iterator[str]) -> Batch:
        places, rows = [], []
        for line in map(visible, lines):
            if is_blank(line, self._separator):
                self._remarks.add(SKIPPED_BLANK, self._place)
            elif is_comment_line(line, self._separator):
                self._remarks.add(SKIPPED_COMMENT, self._place)
            else:
                places.append(self._place)
                cells = split(line, self._separator)
                rows.append(
                    self._long_row(line, lines) if self._ends_in_quotes(line, cells) else cells
                )
            self._place += 1
        return Batch(places, rows)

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
