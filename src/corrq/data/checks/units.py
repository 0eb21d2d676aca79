"""See that the times of a log agree in their kind and their unit."""

import re
from collections.abc import Mapping

from corrq._support.errors import CorrqError
from corrq.data.columns import DURATION_ROLES, STAMP_ROLES
from corrq.data.context import Context, quoted
from corrq.data.log import RawLog, elapsed
from corrq.data.table import Array, InputTable
from corrq.data.values.durations import SECONDS, Durations, in_seconds
from corrq.data.values.stamps import Stamps

_MOST_PLAUSIBLE_LOAD = 20
_DAY_1990, _DAY_2100 = 32874, 73051  # As spreadsheets number them.


def to_one_unit(
    log: RawLog, parsers: Mapping[str, Durations | Stamps], table: InputTable, context: Context
) -> None:
    stamps = {r: x for r, x in parsers.items() if r in STAMP_ROLES and isinstance(x, Stamps)}
    _check_stamps(log, stamps, context)
    named = {_unit_by_name(log.fields[x].label, table) for x in DURATION_ROLES if x in parsers}
    names_differ = "gap" in parsers and len({SECONDS[unit] for unit in named if unit}) > 1
    if not names_differ and not any(x.in_seconds for r, x in parsers.items() if r != "order_by"):
        return
    for role in DURATION_ROLES:
        if role not in parsers or parsers[role].in_seconds:
            continue
        name = log.fields[role].label
        if unit := _unit_by_name(name, table):
            log.arrays[role] = in_seconds(log.arrays[role], unit)
            if SECONDS[unit] != 1:
                context.remark(f"{quoted(name)} was converted from {unit} to seconds")
            continue
        context.in_minutes[role] = f"{log.option_value(role)}:min"
        taken = f"The numbers in {quoted(name)} were taken to be seconds"
        example = context.remedy(**{role: f"{log.option_value(role)}:ms"})
        remedy = f"To state their unit, {example}, or :s, :min or :h"
        if doubt := _doubt(log, role, stamps):
            context.warnings.append(f"{taken}, but {doubt}. {remedy}.")
        else:
            context.remark(f"{taken}. {remedy}")


def _unit_by_name(name: str, table: InputTable) -> str | None:
    """Read "talk_s", "Time (ms)", "durationMs" and the names of JMeter and of `log_frame`."""
    if name in ("elapsed", "Latency", "Connect") and "timeStamp" in table.names:
        return "ms"
    if name in ("duration", "wait") and table.kind == "frame":
        return "s"
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    return words[-1] if words and words[-1] in SECONDS and words[-1] not in ("m", "d") else None


def _doubt(log: RawLog, role: str, stamps: Mapping[str, Stamps]) -> str | None:
    values = log.arrays[role]
    first, second = ("start", "end") if role == "column" else ("arrival", "start")
    if role != "gap" and first in stamps and second in stamps:
        between = elapsed(log.arrays[first], log.arrays[second]).mean()
        agrees = between / 10 <= values.mean() <= between * 10
        return None if agrees else f"they average {values.mean():.4g}, and the stamps {between:.4g}"
    for stamp, parser in stamps.items():
        if parser.epoch in ("ms", "us", "ns"):
            return f"the stamps count {parser.epoch}"
        span = elapsed(log.arrays[stamp].min(), log.arrays[stamp].max())
        if role == "column" and values.sum() > _MOST_PLAUSIBLE_LOAD * span > 0:
            return f"that puts {values.sum() / span:,.0f} jobs in service at once, on average"
    return None


def _check_stamps(log: RawLog, stamps: Mapping[str, Stamps], context: Context) -> None:
    names = " and ".join(quoted(log.fields[role].label) for role in stamps)
    if len({log.arrays[role].dtype for role in stamps}) > 1:
        raise CorrqError(
            f"Of {names}, some are dates and some are plain numbers or times of day. Name a date "
            f"and a time together, as in date+time, or {context.remedy(time_format=None)}."
        )
    if len({parser.zone is None for parser in stamps.values()}) > 1:
        context.warnings.append(
            f"Of {names}, only some have a time zone, and the others were taken to be UTC. "
            "If they are not, write them with their zone."
        )
    for role, parser in list(stamps.items())[:1]:
        if doubt := _doubt_about_days(log.arrays[role][:100_000], role, parser, context):
            context.warnings.append(f"{quoted(log.fields[role].label)} {doubt}.")


def _doubt_about_days(times: Array, role: str, parser: Stamps, context: Context) -> str | None:
    join = f"To join a date and a time from two columns, {context.remedy(**{role: 'DATE+TIME'})}"
    if times.dtype.kind == "M":
        is_daily = (times == times.astype("M8[D]")).all()
        return f"holds dates without times. {join}" if is_daily else None
    is_serial = not parser.in_seconds and _DAY_1990 < times.min() <= times.max() < _DAY_2100
    if is_serial and (times % 1).any() and not context.reading.time_format:
        return (
            "was read as plain numbers, but they look like a spreadsheet's dates, which count "
            f"days. If they are, {context.remedy(time_format='excel')}"
        )
    return None
