"""Tell one number with a comma or a space in it, such as 12,5 or 1 250, from two columns."""

import re
from collections.abc import Sequence

from corrq._support.errors import CorrqError
from corrq.data.cells import CLOCK, NUMBER, WITH_UNIT, is_name, is_number, is_quantity
from corrq.data.columns import as_position, folded
from corrq.data.lines import split
from corrq.data.options import SET_COLUMN, SET_DECIMAL, Options
from corrq.data.remarks import Remarks, quoted
from corrq.data.rows import WHITESPACE

_ONLY_AS_FRACTION = re.compile(r",0\d|,\d+[eE]|\d[\u00a0\u202f]\d")
_PROSE_COMMA = re.compile(r", |[(\[][^)\]]*,")
# One fraction in ten starts with a zero, so this many without one are whole numbers.
_ENOUGH_FRACTIONS = 90


def commas_are_in_numbers(lines: Sequence[str], options: Options, remarks: Remarks) -> bool:
    header, data = _header_and_data(lines)
    words = [word for line in data for word in re.split("[ \t]", line) if "," in word]
    clocks = all(map(CLOCK.fullmatch, data))
    is_one = NUMBER[options.decimal].fullmatch if options.decimal else is_number
    numbers = [word for word in words if is_one(word) and word == word.strip(",")]
    if not clocks and len(numbers) <= 0.8 * len(words):
        return False
    names = split(header, ",")
    if options.decimal == "," or (clocks and len(names) == 1) or _names_all(header, options):
        return True
    joined = _count_whole(data) > 2 or any(map(_ONLY_AS_FRACTION.search, words))
    if len(names) > 1 and is_name(header):
        return _under_split_header(header, words, joined, options, remarks)
    if as_position(options.column) == 2 and all(len(line.split()) == 1 for line in data):
        return False
    return is_name(header) or joined or _without_header(quoted(words[0]), options, remarks)


def spaces_are_in_numbers(lines: Sequence[str], options: Options) -> bool:
    header, data = _header_and_data(lines)
    grouped = [line for line in data if " " in line and is_number(line)]
    if len(grouped) <= 0.8 * sum(len(line.split()) > 1 for line in data):
        return False
    names = split(header, WHITESPACE)
    if _names_all(header, options):
        return True
    if _wants_later(names, options):
        return False
    joined = _count_whole(data) > 2 or any(" 0" in line for line in grouped)
    with_unit = _ends_in_unit(names)
    if not joined and len(names) != 1 and (len(grouped) >= _ENOUGH_FRACTIONS or not with_unit):
        return False
    if options.decimal or (joined and (with_unit or len(names) == 1)):
        return True
    raise CorrqError(
        f"{quoted(grouped[0])} is ambiguous: it may be one number or two columns. For one number, "
        f"{SET_DECIMAL} to '.' or ','. For two columns, separate them with semicolons."
    )


def _under_split_header(
    header: str, words: list[str], joined: bool, options: Options, remarks: Remarks
) -> bool:
    """Decide under a header such as "Time, s", which has a comma too."""
    names = split(header, ",")
    prose = bool(_PROSE_COMMA.search(header))
    long_fractions = sum(len(word.partition(",")[2]) > 1 for word in words)
    if not joined and (not prose or long_fractions >= _ENOUGH_FRACTIONS):
        return False
    if _wants_later(names, options) or not (prose or _ends_in_unit(names)):
        if joined:
            _remark_on_split(quoted(words[0]), remarks)
        return False
    if joined and (options.decimal or _ends_in_unit(names) or "(" in names[0]):
        return True
    raise CorrqError(
        f"{quoted(words[0])} under {quoted(header)} is ambiguous: it may be one number or two "
        f"columns. For a decimal comma, {SET_DECIMAL} to ',', and for thousands to '.'. "
        "For two columns, add the first line 'sep=,'."
    )


def _without_header(example: str, options: Options, remarks: Remarks) -> bool:
    """Let the options decide where the text fits one number and two columns equally."""
    if options.column is not None:
        if options.decimal is None:
            _remark_on_split(example, remarks)
        return False
    if options.decimal == ".":
        return True
    raise CorrqError(
        f"{example} is ambiguous without a header: it may be one number or two columns. "
        f"For a decimal comma, {SET_DECIMAL} to ',', and for thousands to '.'. "
        f"For two columns, {SET_COLUMN} to a position."
    )


def _remark_on_split(example: str, remarks: Remarks) -> None:
    remarks.add(f"{example} was read as two columns: for one number, {SET_DECIMAL} to ','")


def _header_and_data(lines: Sequence[str]) -> tuple[str, list[str]]:
    start = next((i for i, line in enumerate(lines) if any(map(is_quantity, line.split()))), 0)
    return lines[start - 1].strip() if start else "", [line.strip() for line in lines[start:]]


def _count_whole(data: Sequence[str]) -> int:
    return sum("," not in line and " " not in line and is_number(line) for line in data)


def _ends_in_unit(names: Sequence[str]) -> bool:
    """Recognise "Time, s", but not the two columns "time, hour" or "min, sec"."""
    words = [folded(name).strip("()[]").removeprefix("in ") for name in names]
    units = [word for word in words if WITH_UNIT.fullmatch(f"1{word}")]
    return len(words) > 1 and units == words[-1:] and units[0] not in ("hour", "minute", "second")


def _names_all(header: str, options: Options) -> bool:
    return is_name(header) and folded(str(options.column)) == folded(header)


def _wants_later(names: Sequence[str], options: Options) -> bool:
    """Does the user ask for a column that one number would not have?"""
    later = folded(str(options.column)) in map(folded, names[1:])
    return later or (as_position(options.column) or 0) > 1
