"""For a file that is read with no options and looks like a log: the options that it suggests."""

import re
import shlex
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from corrq._support.errors import CorrqError
from corrq.data.columns import DURATION_ROLES, STAMP_ROLES
from corrq.data.context import Context
from corrq.data.options import Caller
from corrq.data.table import InputTable
from corrq.data.unserved import GAVE_UP
from corrq.data.values.cells import holds_stamps, is_missing

#: What columns are called, with the best sign first.
_NAMES = {
    "gap": ["inter.?arriv"],
    "wait": ["wait|queue.?(time|dur|sec)|^queued$|^q.?time|delay|ring"],
    "arrival": [
        "eligible",
        "arriv|came|enqueue|queued|submit|creat|receiv|enter|offered|check.?in",
    ],
    "start": ["answer|(serv|ser|talk).*(start|begin)", "start|beg[aiu]n|seen|pick|connect"],
    "end": ["(serv|ser|talk).*(end|exit)", r"(?<![a-z])end|finish|complet|depart|exit|clos|done"],
    "column": ["talk|servi|handl", "durat|elapsed|run.?time|length"],
}
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}")
_TIME = re.compile(r"\d\d?:\d\d(:\d\d(\.\d+)?)?(\s?[AP]M)?", re.IGNORECASE)
_TRUE = ("1", "true", "yes", "y")


@contextmanager
def suggesting(table: InputTable, context: Context) -> Iterator[None]:
    """Add the suggestion to a refusal of the file, or else keep it for the command to print."""
    is_bare = all(getattr(context.reading, x) is None for x in (*DURATION_ROLES, *STAMP_ROLES))
    if not (is_bare and (options := _suggested(table))):
        yield
        return
    advice = context.caller.settings(options)
    if context.caller is Caller.COMMAND_LINE:
        advice = f"corrq analyze {shlex.quote(context.file)} {advice}"
    opening = "By its columns this is a log. To replay it, try"
    try:
        yield
    except CorrqError as error:
        raise CorrqError(f"{error}\n{opening}:\n  {advice}") from None
    if context.caller is Caller.COMMAND_LINE:
        context.suggestion = f"{opening}:\n  {advice}"


def _suggested(table: InputTable) -> dict[str, str]:
    cells = {
        name: [cell for cell in sample[:500] if not is_missing(cell)]
        for name, sample in zip(table.names, table.sample, strict=False)
        if name
    }
    cells = {name: sample for name, sample in cells.items() if sample}
    dates = [name for name in cells if _DATE.fullmatch(cells[name][0])]
    clocks = [name for name in cells if _TIME.fullmatch(cells[name][0])]
    stamps = [x for x in cells if x not in dates and (x in clocks or holds_stamps(cells[x]))]
    numbers = [table.names[index] for index in table.numeric]

    found: dict[str, str] = {}
    for role, patterns in _NAMES.items():
        fitting = [*stamps, *numbers] if role in STAMP_ROLES else [*numbers, *clocks]
        free = [name for name in fitting if name not in found.values()]
        named = (x for pattern in patterns for x in free if re.search(pattern, _words(x)))
        if name := next(named, None):
            found[role] = name
    unnamed = [name for name in stamps if name not in found.values()]
    if unnamed and not found.keys() & {"arrival", "gap"} and found.keys() & {"wait", "start"}:
        found["arrival"] = unnamed[0]
    if "arrival" in found:
        found.pop("gap", None)
    if {"start", "end"} <= found.keys() and found.keys() & {"arrival", "gap"}:
        found = {role: name for role, name in found.items() if role not in ("wait", "column")}
    has_duration = "column" in found or ("end" in found and found.keys() & {"start", "wait"})
    if not (found.keys() & {"arrival", "gap"} and has_duration):
        return {}
    for role in found.keys() & STAMP_ROLES:
        found[role] = (
            f"{dates[0]}+{found[role]}" if dates and found[role] in clocks else found[role]
        )
    order = ("arrival", "gap", "start", "end", "wait", "column")
    return {role: found[role] for role in order if role in found} | _abandoned(cells)


def _abandoned(cells: dict[str, list[str]]) -> dict[str, str]:
    for name, sample in cells.items():
        for value, _ in Counter(sample).most_common(10):
            is_flag = GAVE_UP.search(name) and value.lower() in _TRUE and len(set(sample)) <= 2
            if is_flag or GAVE_UP.search(value):
                return {"abandoned": f"{name}={value}"}
    return {}


def _words(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
