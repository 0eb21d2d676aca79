"""Split lines of text into rows of cells, passing over blank lines and comments."""

import csv
import re
from collections.abc import Iterator
from itertools import chain
from typing import IO

from corrq.errors import CorrqError
from corrq.measured.cells import is_name, is_quantity
from corrq.measured.remarks import Remarks
from corrq.measured.rows import SKIPPED_BLANK, SKIPPED_COMMENT, Batch, is_comment

WHITESPACE = " "
ONE_COLUMN = "\x1f"  # A separator that text does not contain.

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


def is_blank(line: str, separator: str) -> bool:
    return not line.replace(separator, "").strip()


def is_comment_line(line: str, separator: str) -> bool:
    if separator == ";" and line.lstrip().startswith(";"):
        # This may as well be a row whose first cell is empty.
        cells = line.lstrip("; ").split(";")
        prose = line.lstrip().lstrip(";").startswith(" ") or (
            len(cells) == 1 and is_name(cells[0].strip())
        )
        return prose and not any(is_quantity(cell.strip()) for cell in cells)
    return is_comment(line)


class LineReader:
    """Iterate over the rows of a text, which stands at the first of the lines `span`."""

    def __init__(self, text: IO[str], separator: str, span: range, remarks: Remarks) -> None:
        self._text = text
        self._separator = separator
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
        if _needs_care(block):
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
        return Batch.of(places, rows)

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
