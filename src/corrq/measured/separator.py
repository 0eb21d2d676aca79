"""Work out what separates the columns of a text, from its first lines.

`csv.Sniffer` does not serve: it takes decimal commas for separators and cannot report a doubt.
"""

import re
from collections.abc import Sequence

from corrq.errors import CorrqError
from corrq.measured.cells import (
    CLOCK,
    NUMBER,
    TIMESTAMP,
    WITH_UNIT,
    is_name,
    is_number,
    is_quantity,
)
from corrq.measured.columns import as_position
from corrq.measured.lines import ONE_COLUMN, WHITESPACE, split
from corrq.measured.options import SET_COLUMN, SET_DECIMAL, Options
from corrq.measured.remarks import Remarks, quoted
from corrq.measured.rows import is_comment, usual_width

_DELIMITERS = ("\t", ";", "|", ",")  # The earlier one wins a tie.
_ONLY_AS_FRACTION = re.compile(r",0\d|,\d+[eE]|\d[\u00a0\u202f]\d")


def find_separator(lines: Sequence[str], options: Options, remarks: Remarks) -> str:
    """Return the separator of some lines, none of which is blank."""
    body = [line for line in lines if not is_comment(line)]
    if not any(is_quantity(word) for line in body for word in re.split(r'[\s,;|"]', line)):
        body = [line for line in lines if not is_comment(line.lstrip("; "))]  # Column 1 is empty.
    body = [line for line in body if line.strip(",;| \t\n")]
    fitting = [mark for mark in _DELIMITERS if _splits(body, mark)]
    best = max(fitting, key=lambda mark: _fit(body, mark), default=None)
    if best == "," and _commas_are_in_numbers(body, options, remarks):
        best = None
    if best == "\t" and _is_even(body, WHITESPACE) and not _is_even(body, "\t"):
        best = None  # The tabs only align the columns.
    if best:
        return best
    spaced = sum(len(split(line, WHITESPACE)) > 1 and not _is_one_value(line) for line in body)
    return WHITESPACE if spaced > len(body) / 2 else ONE_COLUMN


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


def _commas_are_in_numbers(lines: Sequence[str], options: Options, remarks: Remarks) -> bool:
    """Tell the number 12,5 from the two columns 12 and 5."""
    start = next((i for i, line in enumerate(lines) if any(map(is_quantity, line.split()))), 0)
    data = lines[start:]
    if all(CLOCK.fullmatch(line.strip()) for line in data):
        return not start or "," not in lines[start - 1]
    words = [word for line in data for word in re.split("[ \t\n]", line) if "," in word]
    is_one = NUMBER[options.decimal].fullmatch if options.decimal else is_number
    numbers = [word for word in words if is_one(word) and word == word.strip(",")]
    if len(numbers) <= 0.8 * len(words):
        return False
    if options.decimal == ",":
        return True
    if as_position(options.column) == 2 and all(len(line.split()) == 1 for line in data):
        return False
    if start and is_name(lines[start - 1].strip()):
        return "," not in lines[start - 1]
    whole_numbers = sum("," not in line and is_number(line.strip()) for line in data)
    if whole_numbers > 2 or any(map(_ONLY_AS_FRACTION.search, words)):
        return True
    return _settle_doubt(quoted(words[0]), options, remarks)


def _settle_doubt(example: str, options: Options, remarks: Remarks) -> bool:
    """Let the options decide where the text fits one number and two columns equally."""
    if options.column is not None:
        if options.decimal is None:
            remarks.add(f"{example} was read as two columns: for one number, {SET_DECIMAL} to ','")
        return False
    if options.decimal == ".":
        return True
    raise CorrqError(
        f"{example} is ambiguous without a header: it may be one number or two columns. "
        f"For a decimal comma, {SET_DECIMAL} to ',', and for thousands to '.'. "
        f"For two columns, {SET_COLUMN} to a position."
    )
