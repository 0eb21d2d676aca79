"""Work out what separates the columns of a text, from its first lines.

`csv.Sniffer` does not serve: it takes decimal commas for separators and cannot report a doubt.
"""

import re
from collections.abc import Sequence

from corrq.data.cells import CLOCK, TIMESTAMP, WITH_UNIT, is_name, is_number, is_quantity
from corrq.data.comments import MARKED
from corrq.data.lines import split
from corrq.data.one_number import commas_are_in_numbers, spaces_are_in_numbers
from corrq.data.options import Options
from corrq.data.remarks import Remarks
from corrq.data.rows import ONE_COLUMN, WHITESPACE, is_comment, usual_width

_DELIMITERS = ("\t", ";", "|", ",")  # The earlier one wins a tie.
# Python's logging writes "10:00:00,037 text". In "10:00:00,250 ms", the comma separates columns.
_MILLISECONDS = re.compile(r"(?<=\d:\d\d:\d\d),(?=\d{3,9}[\]:]?[ \t]+(?![a-zµ]{1,3}$)\S)")


def find_separator(lines: Sequence[str], options: Options, remarks: Remarks) -> str:
    """Return the separator of some lines, none of which is blank."""
    body = _body(lines)
    fitting = [mark for mark in _DELIMITERS if _splits(body, mark)]
    best = max(fitting, key=lambda mark: _fit(body, mark), default=None)
    if best == "," and commas_are_in_numbers(body, options, remarks):
        best = None
    if best == "\t" and _is_even(body, WHITESPACE) and not _is_even(body, "\t"):
        best = None  # The tabs only align the columns.
    if best:
        return best
    spaced = sum(len(split(line, WHITESPACE)) > 1 and not _is_one_value(line) for line in body)
    if spaced > len(body) / 2 and not spaces_are_in_numbers(body, options):
        return WHITESPACE
    return ONE_COLUMN


def _body(lines: Sequence[str]) -> list[str]:
    """Return the lines that show the separator."""
    body = [line for line in lines if not is_comment(line)]
    if not _has_values(body):  # Column 1 may be empty.
        body = [line for line in lines if not is_comment(line.lstrip("; "))]
    if not _has_values(body):  # Column 1 may hold ids such as #1003.
        body = [line for line in lines if MARKED.match(line.lstrip()) or not is_comment(line)]
    body = [line for line in body if line.strip(",;| \t\n")]
    logged = [_MILLISECONDS.sub(".", line) for line in body]
    return body if _splits(logged, ",") else logged


def _has_values(lines: Sequence[str]) -> bool:
    return any(is_quantity(word) for line in lines for word in re.split(r'[\s,;|"]', line))


def _splits(lines: Sequence[str], separator: str) -> bool:
    rows = [split(line, separator) for line in lines]
    return usual_width(rows) > 1


def _is_even(lines: Sequence[str], separator: str) -> bool:
    return len({len(split(line, separator)) for line in lines}) == 1


def _fit(lines: Sequence[str], separator: str) -> tuple[bool, int]:
    """Rank a separator by whether it gives a header, then by the numbers in a typical row."""
    rows = [[cell.strip() for cell in split(line, separator)] for line in lines]
    width = usual_width(rows)
    has_header = any(len(row) == width and all(map(is_name, row)) for row in rows[:3])
    numbers = sorted(sum(map(is_quantity, row)) for row in rows)[len(rows) // 2]
    return has_header and numbers > 0, numbers


def _is_one_value(line: str) -> bool:
    line = line.strip().strip('"')
    if " " not in line and is_number(line):  # No-break spaces between thousands.
        return True
    return any(form.fullmatch(line) for form in (CLOCK, TIMESTAMP, WITH_UNIT))
