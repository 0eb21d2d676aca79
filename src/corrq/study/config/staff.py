"""The key `servers`: a number, a schedule, the file of one, or `observed`."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Annotated

from pydantic import Field, PlainValidator, TypeAdapter

from corrq._support.errors import CorrqError
from corrq._support.schema import Whole
from corrq._support.text import read_text
from corrq.queueing.queue import MAX_SERVERS
from corrq.queueing.roster import EVERY_DAY, TIME, Roster, Shift, minute_of_day
from corrq.study.config.fields import FROM_LOG

Servers = Annotated[Whole, Field(ge=1, le=MAX_SERVERS)]
_NUMBER: TypeAdapter[int] = TypeAdapter(Servers)
_MOST_BYTES = 1_000_000
_DAYS = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)(\w*day)?(\W*$| ?[-–]| to )", re.IGNORECASE)
_STATED = re.compile(r"(:\d\d|\d ?[ap]\.?m\.?)\s*=", re.IGNORECASE)


def _number_or_schedule(given: object) -> int | str:
    """A schedule becomes its text, so that results follow the file's content and not its name."""
    if isinstance(given, Mapping):
        given = ",".join(f"{time}={count}" for time, count in given.items())
    if not isinstance(given, str | PathLike) or re.fullmatch(r"[-+\d.,_e ]*", str(given)):
        return _NUMBER.validate_python(given)
    if (text := str(given)) == FROM_LOG:
        return FROM_LOG
    is_text = isinstance(given, str) and _STATED.search(text)
    roster = Roster.parse(text) if is_text else _read(Path(text))
    return roster.constant or str(roster)


def _read(path: Path) -> Roster:
    """A file holds a table, or the text of a schedule on any number of lines."""
    try:
        if not path.is_file() or path.stat().st_size > _MOST_BYTES:
            raise ValueError(
                f"must be a number, {FROM_LOG}, a schedule such as 08:00=3,17:00=0, "
                "or the file of one"
            )
        with suppress(CorrqError):  # a workbook is no text
            text = re.sub(r"(?m)^#.*", "", read_text(path)).strip()
            if _STATED.search(text.partition("\n")[0]):
                return Roster.parse(text)
        from corrq.data.read import text_rows  # and with it pandas

        return _from_table(text_rows(path))
    except (OSError, CorrqError) as error:
        raise ValueError(f"the schedule cannot be read: {error}") from None


def _from_table(rows: Sequence[Mapping[str, str]]) -> Roster:
    """An empty cell of `days` repeats the one above."""
    if not (rows and {"from", "servers"} <= rows[0].keys()):
        raise ValueError("a schedule's file must have the columns from and servers")
    for name, cell in rows[0].items():
        if name not in ("days", "from", "to") and (TIME.fullmatch(cell) or _DAYS.match(cell)):
            raise ValueError(f"name the schedule's column {name!r} days or to, or remove it")
    shifts, ends, days = [], [], EVERY_DAY
    for row in rows:
        days = row.get("days") or days
        if not row["from"] and row["servers"] in ("", "0"):  # a note, or a closed day
            continue
        if not (servers := re.fullmatch(r"(\d{1,9})([.,]00?)?", row["servers"])):
            raise ValueError(f"write the servers {row['servers'][:40]!r} as a whole number")
        shifts.append(Shift(days, minute_of_day(row["from"]), int(servers[1])))
        ends.append(row.get("to", ""))
    if any(ends):
        return Roster.overlapping(zip(shifts, map(minute_of_day, ends), strict=True))
    return Roster.successive(shifts)


Staff = Annotated[int | str, PlainValidator(_number_or_schedule)]
