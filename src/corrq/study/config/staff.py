"""The key `servers`: a number, a schedule, the file of one, or `observed`."""

import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Annotated

from pydantic import Field, PlainValidator, TypeAdapter

from corrq._support.errors import CorrqError
from corrq._support.schema import Whole
from corrq._support.text import read_text
from corrq.queueing.queue import MAX_SERVERS
from corrq.queueing.roster import Roster
from corrq.study.config.fields import FROM_LOG

Servers = Annotated[Whole, Field(ge=1, le=MAX_SERVERS)]
_NUMBER: TypeAdapter[int] = TypeAdapter(Servers)
_MOST_BYTES = 1_000_000


def _number_or_schedule(given: object) -> int | str:
    """A schedule becomes its text, so that results follow the file's content and not its name."""
    if isinstance(given, Mapping):
        given = ",".join(f"{time}={count}" for time, count in given.items())
    if not isinstance(given, str | PathLike) or re.fullmatch(r"[-+\d.,_e ]*", str(given)):
        return _NUMBER.validate_python(given)
    if (text := str(given)) == FROM_LOG:
        return FROM_LOG
    is_text = isinstance(given, str) and re.search(r":\d\d\s*=", text)
    roster = Roster.parse(text) if is_text else Roster.from_file(_read(Path(text)))
    return roster.constant or str(roster)


def _read(path: Path) -> str:
    try:
        if path.is_file() and path.stat().st_size <= _MOST_BYTES:
            return read_text(path)
    except (OSError, CorrqError) as error:
        raise ValueError(f"the schedule cannot be read: {error}") from None
    raise ValueError(
        f"must be a number, {FROM_LOG}, a schedule such as 08:00=3,17:00=0, or the file of one"
    )


Staff = Annotated[int | str, PlainValidator(_number_or_schedule)]
