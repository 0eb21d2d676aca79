"""Work out what separates the columns of a text, and split lines at it.

`csv.Sniffer` does not serve: it takes decimal commas for separators and cannot report a doubt.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from corrq._support.errors import CorrqError
from corrq.data.context import Context, quoted
from corrq.data.formats.lines import all_are_marked, is_comment, is_rule
from corrq.data.values.cells import (
    CLOCK,
    NUMBER,
    UNIT,
    folded,
    is_name,
    is_number,
    is_quantity,
    is_stamp,
)

WHITESPACE = " "
ONE_COLUMN = "\x1f"  # A separator that text does not contain.

_DELIMITERS = ("\t", ";", "|", ",")  # The earlier one wins a tie.
_WORD = re.compile(r'(?:[^\s"]+|"(?:\\.|[^"])*+"|")+')
_QUOTED_WORDS = re.compile(r'(?<=[ =])"[^"]*"')
_TRAILING_COMMENT = re.compile(r"(?<=\d)\s+#\s.*")
# Python's logging writes "10:00:00,037 text". In "10:00:00,250 ms", the comma separates columns.
_MILLISECONDS = re.compile(r"(?<=\d:\d\d:\d\d),(?=\d{3,9}[\]:]?[ \t]+(?![a-zµ]{1,3}$)\S)")
_ONLY_IN_A_NUMBER = re.compile(r"[, ]0\d|,\d+[eE]|\d[\u00a0\u202f]\d")
_ENDS_IN_UNIT = re.compile(
    rf"[^,]*(?:[, ] ?(?:in )?[(\[]?(?!hour$|minute$){UNIT}[)\]]?|[(\[][^)\]]*,.*)", re.I
)


def split(line: str, separator: str) -> list[str]:
    """Split one row in Python, for the first rows and for those that Arrow cannot split."""
    if "#" in line and separator in (WHITESPACE, ONE_COLUMN):
        line = _TRAILING_COMMENT.sub("", line)
    if '"' not in line:
        cells = line.split(None if separator == WHITESPACE else separator)
    elif separator == WHITESPACE:
        cells = [word.replace('"', "") for word in _WORD.findall(line)]
    else:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise CorrqError(f"{quoted(line)} cannot be read: {error}. Shorten it.") from None
    return [cell.strip() for cell in cells]


def usual_width(rows: Iterable[Sequence[str]]) -> int:
    """Return the commonest number of cells. A tie goes to the later rows, as titles come first."""
    widths = Counter(reversed([len(cells) for cells in rows]))
    return widths.most_common(1)[0][0] if widths else 0


def find_separator(lines: Sequence[str], context: Context) -> str:
    """Return the separator of the first lines of a text, none of which is blank."""
    marked = all_are_marked(lines)
    body = [x for x in lines if not (re.match(r"\s*[#%;]+\s+\D", x) if marked else is_comment(x))]
    body = [line for line in body if line.strip(",;| \t\n") and not is_rule(line)]
    logged = [_MILLISECONDS.sub(".", line) for line in body]
    body = body if _splits(logged, ",") else logged

    fitting = [mark for mark in _DELIMITERS if _splits(body, mark)]
    best = max(fitting, key=lambda mark: len(fitting) > 1 and _fit(body, mark), default=None)
    if best == "\t" and _is_even(body, WHITESPACE) and not _is_even(body, "\t"):
        return WHITESPACE  # The tabs only align the columns.
    if best == "," and _is_in_numbers(",", body, context):
        best = None
    if best:
        return best
    spaced = sum(len(split(line, WHITESPACE)) > 1 and not _is_one_value(line) for line in body)
    is_spaced = spaced > len(body) / 2 and not _is_in_numbers(" ", body, context)
    return WHITESPACE if is_spaced else ONE_COLUMN


def ruled_spans(lines: Sequence[str]) -> list[tuple[int, int]]:
    """A rule such as "---- ------" gives the width of each column, whatever its cells hold."""
    rule = next((line for line in lines if re.fullmatch(r" *-+(?: +-+)+\s*", line)), "")
    cuts = [dashes.start() for dashes in re.finditer("-+", rule)][1:]
    fitting = sum(not any(line[cut - 1 : cut].strip() for cut in cuts) for line in lines)
    return list(pairwise([0, *cuts, 1 << 30])) if cuts and fitting > 0.9 * len(lines) else []


def _splits(lines: Sequence[str], separator: str) -> bool:
    """Does it split the usual line? In quoted words, as in a browser's name, it is only text."""
    if not any(separator in line for line in lines):
        return False
    return usual_width(split(_QUOTED_WORDS.sub("x", line), separator) for line in lines) > 1


def _is_even(lines: Sequence[str], separator: str) -> bool:
    return len({len(split(line, separator)) for line in lines}) == 1


def _fit(lines: Sequence[str], separator: str) -> tuple[bool, int]:
    """Rank a separator by whether it gives a header, then by the values in a typical row."""
    rows = [split(line, separator) for line in lines]
    width = usual_width(rows)
    has_header = any(len(row) == width and all(map(is_name, row)) for row in rows[:3])
    values = sorted(sum(is_quantity(cell) or is_stamp(cell) for cell in row) for row in rows)
    return has_header and values[len(rows) // 2] > 0, values[len(rows) // 2]


def _is_one_value(line: str) -> bool:
    line = line.strip().strip('"')
    return is_stamp(line) or (is_quantity(line) and not (" " in line and is_number(line)))


def _is_in_numbers(mark: str, lines: Sequence[str], context: Context) -> bool:
    """Tell one number with a comma or a space in it, such as 12,5 or 1 250, from two columns."""
    column, decimal = context.reading.column, context.reading.decimal
    start = next((i for i, line in enumerate(lines) if any(map(is_quantity, line.split()))), 0)
    header, data = lines[start - 1].strip() if start else "", [x.strip() for x in lines[start:]]
    words = data if mark == " " else [word for line in data for word in re.split("[ \t]", line)]
    marked = [word for word in words if mark in word]
    is_one = NUMBER[decimal].fullmatch if decimal else is_number
    clocks = all(map(CLOCK.fullmatch, data))
    numbers = [word for word in marked if is_one(word) and word == word.strip(",")]
    if not clocks and len(numbers) <= 0.8 * len(marked):
        return False
    names = split(header, mark)
    is_whole_header = is_name(header) and folded(str(column)) == folded(header)
    if decimal == mark or is_whole_header or (clocks and len(names) == 1):
        return True
    # A fraction that starts with a zero, or a line without the mark, shows one number.
    shown = any(map(_ONLY_IN_A_NUMBER.search, marked)) or sum(map(str.isdigit, data)) > 2
    wants_second = str(column) == "2" or folded(str(column)) in map(folded, names[1:])
    if len(names) > 1 and is_name(header):  # Such as "id,time", but also "Time, s".
        has_unit, is_prose = _ENDS_IN_UNIT.fullmatch(header), ", " in header
        may_be_tenths = is_prose and all(re.fullmatch(r"\d+,\d", word) for word in marked)
        if wants_second or not (has_unit or is_prose) or not (shown or may_be_tenths):
            return False
        if shown and (decimal or has_unit):
            return True
    elif wants_second and (mark == " " or all(len(line.split()) == 1 for line in data)):
        return False
    elif is_name(header) or (shown and (decimal or mark == ",")):
        return True
    elif not shown and (mark == " " or column is not None):
        if mark == "," and decimal is None:
            remedy = context.remedy(decimal=",")
            context.remark(f"{quoted(marked[0])} was read as two columns: for one number, {remedy}")
        return False
    elif decimal:
        return True
    raise CorrqError(
        f"{quoted(marked[0])} is ambiguous: it may be one number or two columns. For one number, "
        f"{context.remedy(decimal=None)} to ',' or '.'. For two columns, "
        f"{context.remedy(separator=mark.strip() or 'space')}."
    )
