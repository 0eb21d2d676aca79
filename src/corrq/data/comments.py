"""Tell comments from rows of data that start with a comment mark, as "#1003,2.5" and ";2,5" do."""

import re
from collections.abc import Iterable

from corrq.data.cells import is_name, is_quantity
from corrq.data.remarks import Remarks
from corrq.data.rows import WHITESPACE, is_comment, usual_width

MARKED = re.compile(r"[#%][^\s#%]")
_FEWEST_ROWS = 50  # Fewer lines without a mark cannot be the data.
_NUMBERED = r"[#%]\d\w*"


def is_comment_line(line: str, separator: str) -> bool:
    """Judge a line by itself."""
    if separator == ";" and line.lstrip().startswith(";"):
        # This may as well be a row whose first cell is empty.
        cells = line.lstrip("; ").split(";")
        prose = line.lstrip().lstrip(";").startswith(" ") or (
            len(cells) == 1 and is_name(cells[0].strip())
        )
        return prose and not any(is_quantity(cell.strip()) for cell in cells)
    return is_comment(line)


class Comments:
    """Judge lines by the first `lines` of their table, which are given with their numbers."""

    def __init__(self, lines: dict[int, str], separator: str) -> None:
        self.separator = separator
        valued = {place: line for place, line in lines.items() if self._has_value(line)}
        plain = [line for line in valued.values() if not is_comment_line(line, separator)]
        marked = [line.lstrip() for line in valued.values() if MARKED.match(line.lstrip())]
        only_marked = len(plain) < min(len(marked) / 2, _FEWEST_ROWS)
        self.width = usual_width(map(self._cells, marked if only_marked else plain))
        self._row = re.compile(
            rf"^[ \t]*{self._id_pattern(plain, marked, only_marked)}", re.MULTILINE
        )
        rows = [line for line in plain if line.count(";") + 1 == self.width]
        self._empty_starts = set(map(_empty_start, rows)) if separator == ";" else set()
        self._top = next((p for p, line in lines.items() if not is_comment_line(line, ";")), 0)

    def is_comment(self, line: str, place: int) -> bool:
        if not is_comment_line(line, self.separator) or self._row.match(line):
            return False
        # Where rows start with an empty cell, ";aborted" is one of them.
        return not (
            line.lstrip().startswith(";")
            and place > self._top
            and _empty_start(line) in self._empty_starts
            and line.count(";") + 1 == self.width
        )

    def without_ids(self, block: str) -> str:
        """Blot out the ids in a block of lines, so that any mark left over needs a closer look."""
        return self._row.sub("0", block) if "#" in block or "%" in block else block

    def skip(self, line: str, place: int, remarks: Remarks) -> None:
        if MARKED.match(line) and len(self._cells(line)) == self.width and self._has_value(line):
            remarks.add("Rows were skipped as comments: to read them, remove their mark", place)
        else:
            remarks.add("Comment lines were skipped", place)

    def _id_pattern(self, plain: Iterable[str], marked: list[str], only_marked: bool) -> str:
        numbers = [line.lstrip()[0].isdigit() for line in plain]
        if self.width < 2 or (not only_marked and sum(numbers) > len(numbers) / 10):
            return "(?!)"  # Among 16 and 18, "#17" is a row that was commented out.
        separator = re.escape(self.separator)
        others = sum(not re.fullmatch(_NUMBERED, self._cells(line)[0]) for line in marked)
        named = only_marked and others > len(marked) / 10
        first = rf"[#%][^\s#%{separator}][^\n{separator}]*" if named else _NUMBERED
        if self.separator == WHITESPACE:
            return rf"{first}(?=(?:[ \t]+\S+){{{self.width - 1}}}[ \t]*$)"
        return rf"{first}(?= *{separator})"

    def _cells(self, line: str) -> list[str]:
        cells = line.split(None if self.separator == WHITESPACE else self.separator)
        return [cell.strip(' \t\n"') for cell in cells]

    def _has_value(self, line: str) -> bool:
        return any(map(is_quantity, self._cells(line)))


def _empty_start(line: str) -> str:
    return line[: len(line) - len(line.lstrip("; "))]
