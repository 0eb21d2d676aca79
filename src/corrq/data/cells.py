"""Say what the text of one cell looks like. Every function expects stripped text."""

import re

from corrq.data.options import Mark


def _number(point: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} '’\u00a0\u2009\u202f]\d{{3}})+(?:[{point}]\d*)?"
    plain = rf"(?:\d+(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][-+]?\d+)?"
    return re.compile(rf"[-+−]?(?:{plain}|(?P<grouped>{grouped}))")


NUMBER: dict[Mark, re.Pattern[str]] = {".": _number(".", ","), ",": _number(",", ".")}
# Days come first as pandas ("1 days 02:03:04"), Python ("1 day, 2:03:04") and Slurm ("1-02:03:04")
# write them. The hours may be left out only where a fraction shows that the last part is seconds.
CLOCK = re.compile(
    r"(?P<sign>-)?(?:(?P<days>\d{1,6})(?: days?,? \+?|-))?"
    r"(?:(?P<hours>\d{1,9}):(?=[0-5]?\d:)|(?=\d+:\d\d[.,]))"
    r"(?P<minutes>\d{1,9}):(?P<seconds>[0-5]?\d)(?:[.,](?P<fraction>\d+))?"
)
SHORT_CLOCK = re.compile(r"\d+:[0-5]\d")
_UNIT = r"(?:[nuµμm]?s|m?secs?|(?:milli)?seconds?|m|mins?|minutes?|h|hrs?|hours?)"
# Such as "12 ms", "3m12s", "1d 2h" and, from ISO 8601, "PT3.5S".
WITH_UNIT = re.compile(
    rf"[-+]?(?:\d+ ?d(?:ays?)? ?)?(?:\d[\d.,]* ?{_UNIT} ?){{1,4}}"
    r"|-?P(?:\d+[YMWD])*T(?:\d[\d.,]*[HMS]){1,3}",
    re.IGNORECASE,
)
TIMESTAMP = re.compile(
    r"\d{1,4}([-/.])\d\d?\1\d{1,4}(?:[T ]+\d\d?:\d\d\S*(?: [A-Za-z]{1,5}| [-+]\d\d:?\d\d)?)?"
    r"|\d\d?:\d\d\S* ?[AaPp][Mm]"
)
SPREADSHEET_ERROR = re.compile(
    r"#(?:N/A|NA\b|NV\b|(?:DIV/0|VALUE|WERT|REF|NUM|NULL|SPILL|CALC|ERROR)!|NAME\?)"
)
_MISSING = re.compile(r"[-–—.?]*|n/?a|n\.a\.|<na>|[-+]?nan|nat|null|none|nil|missing|\\n", re.I)
_FAILED = re.compile(r"[-+]?(?:inf|infinity|∞)|err|error|fail|failed|timeout|true|false", re.I)
_MISTYPED = re.compile(r"[-+<>~=$]* ?[.,]?\d(?!.*[^\W\d_]{3})")


def is_number(cell: str) -> bool:
    return bool(NUMBER["."].fullmatch(cell) or NUMBER[","].fullmatch(cell))


def is_quantity(cell: str) -> bool:
    """Is the cell meant as a number or a duration, even in a form that is refused?"""
    return is_number(cell) or any(form.fullmatch(cell) for form in (CLOCK, SHORT_CLOCK, WITH_UNIT))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell) or SPREADSHEET_ERROR.fullmatch(cell))


def is_name(cell: str) -> bool:
    """Could the cell head a column? A bad value must not pass for a header."""
    bad_value = is_missing(cell) or _FAILED.fullmatch(cell) or _MISTYPED.match(cell)
    return not (bad_value or is_quantity(cell))


def implied_mark(cell: str) -> Mark | None:
    """Return the decimal mark of a number that can be read in one way only."""
    marks = [mark for mark, form in NUMBER.items() if form.fullmatch(cell)]
    return marks[0] if len(marks) == 1 else None


def why_unreadable(cell: str) -> str:
    if is_missing(cell):
        return "is a missing value"
    if TIMESTAMP.fullmatch(cell):
        return "is a date or a time of day, not a duration"
    if WITH_UNIT.fullmatch(cell):
        return "is not a number: write all durations in one unit, without its name"
    if is_number(cell):
        return "has another decimal mark than the rest of the column"
    return "is infinite" if cell.lower().lstrip("+-") in ("inf", "infinity") else "is not a number"
