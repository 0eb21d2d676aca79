"""Say what the text of one cell looks like. Every function expects stripped text."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import takewhile

from corrq.data.options import Mark
from corrq.data.values.zones import ZONE_NAMES

GROUP_MARKS = " '’\u00a0\u2009\u202f"


def _number(point: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}{GROUP_MARKS}]\d{{3}})+(?:[{point}]\d*)?"
    plain = rf"(?:\d+(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][-+]?\d+)?"
    return re.compile(rf"[-+−]?(?:{plain}|(?P<grouped>{grouped}))")


NUMBER: dict[Mark, re.Pattern[str]] = {".": _number(".", ","), ",": _number(",", ".")}
# Days come first as pandas ("1 days 02:03:04"), Slurm ("1-02:03:04") and .NET ("1.02:03:04") write
# them. The hours may be left out only where a fraction shows that the last part is seconds.
CLOCK = re.compile(
    r"(?P<sign>-)?(?:(?P<days>\d{1,6})(?: days?,? \+?|-|\.(?=\d\d:\d\d:)))?"
    r"(?:(?P<hours>\d{1,9}):(?=[0-5]?\d:)|(?=\d+:\d\d[.,]))"
    r"(?P<minutes>\d{1,9}):(?P<seconds>[0-5]?\d)(?:[.,](?P<fraction>\d+))?"
)
SHORT_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)")
UNIT = r"(?:[nuµμm]?s|[num]?secs?|(?:milli|micro|nano)?seconds?|m|mins?|minutes?|h|hrs?|hours?)"
# Such as "12 ms", "3m12s", "1d 2h" and, from ISO 8601, "PT3.5S".
WITH_UNIT = re.compile(
    rf"[-+]?(?:\d+ ?d(?:ays?)? ?)?(?:\d[\d.,]* ?{UNIT} ?){{1,4}}"
    r"|-?P(?:\d+D)?T(?:\d[\d.,]*[HMS]){1,3}",
    re.IGNORECASE,
)
# Arrow's regular expressions read this one too.
STAMP = re.compile(
    r"^\[?(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? )?"
    r"(?P<date>\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|(?:19|20)\d\d[01]\d[0-3]\d"
    r"|\d{4}[-/ ][A-Za-z]{3}[-/ ]\d\d?"
    r"|\d\d?[-/ ][A-Za-z]{3,9}\.?,?[-/ ]\d{2,4}|[A-Za-z]{3,9}\.? \d\d?,? \d{4})"
    r"(?:(?:[T:_]|,? *)(?P<hour>[0-2]?\d)[:.]?(?P<minute>[0-5]\d)"
    r"(?:[:.]?(?P<second>[0-5]\d)(?:[.,:](?P<fraction>\d{1,9})\d*)?)?"
    r" ?(?P<half>[AaPp][Mm])? ?(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?[-+]\d\d(?::?\d\d)?)?"
    r"(?: (?P<name>[A-Z]{3,5}))?)?\]?$"
)
#: What turns other spellings of a time into that of `STAMP`, for Python and for Arrow alike.
TIME_SPELLINGS = (
    ("[\u00a0\u2009\u202f]", " "),
    (r"(\d) ?([AaPp])\. ?[Mm]\.?", r"\1 \2M"),
)
STAMP_SPELLINGS = (
    *TIME_SPELLINGS,
    ("  +| at | - ", " "),
    (r"(\d)(?:st|nd|rd|th)\b", r"\1"),
    (r"(\d|Z)(?:\[[\w/+-]+\]| \([\w ]+\))$", r"\1"),  # Java and JavaScript also name the zone.
    (r"(?:UTC|GMT)\+(\d(?::\d\d)?)$", r"+0\1"),
    (r"(?:UTC|GMT)-(\d(?::\d\d)?)$", r"-0\1"),
    # The year follows the time in C's ctime and in the output of date and of git.
    (
        r"([A-Za-z]{3} \d\d?) (\d\d?:[\d:.]+(?: [AP]M)?(?: [A-Z]{3,5}| [-+]\d+)?) (\d{4})",
        r"\1 \3 \2",
    ),
)
KEYED = re.compile(r"([A-Za-z_][\w.-]*)=(.*)", re.DOTALL)
SPREADSHEET_ERROR = re.compile(
    r"#(?:N/A|NA\b|NV\b|(?:DIV/0|VALUE|WERT|REF|NUM|NULL|SPILL|CALC|ERROR)!|NAME\?)"
)
_MISSING = re.compile(r"[-–—.?]*|n/?a|n\.a\.|<na>|[-+]?nan|nat|null|none|nil|missing|\\n", re.I)
_FAILED = re.compile(r"[-+]?(?:inf|infinity|∞)|err|error|fail|failed|timeout|true|false", re.I)
_MISTYPED = re.compile(r"[-+<>~=$]* ?[.,]?\d(?!.*[^\W\d_]{3})")


def _either(*forms: re.Pattern[str]) -> re.Pattern[str]:
    """One pattern is several times quicker than trying each."""
    return re.compile("|".join(re.sub(r"\?P<\w+>", "?:", x.pattern) for x in forms), re.IGNORECASE)


_ANY_NUMBER = _either(*NUMBER.values())
_QUANTITY = _either(_ANY_NUMBER, CLOCK, SHORT_CLOCK, WITH_UNIT)


def is_number(cell: str) -> bool:
    return bool(_ANY_NUMBER.fullmatch(cell))


def is_quantity(cell: str) -> bool:
    """Is the cell meant as a number or a duration?"""
    return bool(_QUANTITY.fullmatch(cell))


def is_stamp(cell: str) -> bool:
    if ":" in cell and 12 < len(cell) < 80 and not STAMP.match(cell):
        for spelling, usual in STAMP_SPELLINGS:
            cell = re.sub(spelling, usual, cell)
    return bool(STAMP.match(cell)) and not (len(cell) < 14 and is_number(cell))


def stamp_length(cells: Sequence[str]) -> int:
    """Count the first cells that make up one stamp: its date, its time, and PM or a zone."""
    if not is_stamp(cells[0]) or ":" not in "".join(cells[:2]):
        return 1
    words = list(takewhile(_may_be_in_a_stamp, cells[:4]))
    return max(n for n in range(1, len(words) + 1) if is_stamp(" ".join(words[:n])))


def _may_be_in_a_stamp(word: str) -> bool:
    """INFO looks like the name of a zone, and is none."""
    return word in ZONE_NAMES or not re.fullmatch("[A-Z]{3,}|", word)


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell) or SPREADSHEET_ERROR.fullmatch(cell))


def is_name(cell: str) -> bool:
    """Could the cell head a column? A bad value must not pass for a header."""
    bad_value = is_missing(cell) or _FAILED.fullmatch(cell) or _MISTYPED.match(cell)
    return not (bad_value or is_quantity(cell) or is_stamp(cell))


def is_numeric(cells: Sequence[str]) -> bool:
    """Be generous: a column of durations with many bad values must not lose to a column of ids."""
    filled = [cell for cell in cells if not is_missing(cell)]
    count = sum(map(is_quantity, filled))
    return count > len(filled) / 4 and count > len(cells) / 100


def holds_stamps(cells: Sequence[str]) -> bool:
    return sum(map(is_stamp, cells)) > len(cells) / 4


def folded(name: str) -> str:
    """Reduce a name to what matters: not its case, its padding or how its accents are coded."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
