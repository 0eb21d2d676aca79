"""Give stamps without a date their day, and those without a year their year."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from corrq.data.columns import STAMP_ROLES
from corrq.data.context import Context, quoted
from corrq.data.jobs import NO_DATES
from corrq.data.log import RawLog, elapsed, shifted
from corrq.data.table import Array

DAY = 86400

_NO_DATE = np.array(NO_DATES, "M8[D]")
_MOST_DISORDER = 3600  # In seconds. A clock that goes further back has passed midnight.


def holds_times_of_day(log: RawLog, roles: Sequence[str]) -> bool:
    def holds(role: str) -> bool:
        times = log.arrays[role]
        if times.dtype.kind != "M":
            return role in log.clocks and times.min() >= 0 and times.max() <= DAY
        day = times[0].astype("M8[D]")
        return day in _NO_DATE and bool((times.astype("M8[D]") == day).all())

    return bool(roles) and all(map(holds, roles))


def since_midnight(times: Array) -> Array:
    return elapsed(times.astype("M8[D]"), times) if times.dtype.kind == "M" else times


def restore_days(log: RawLog, context: Context) -> None:
    roles = [role for role in STAMP_ROLES if role in log.fields]
    is_undated = holds_times_of_day(log, roles)
    for earlier, later in pairwise(roles):
        date, *clock = log.fields[earlier].indices
        shares_date = clock and date == log.fields[later].indices[0]
        if is_undated or (shares_date and log.arrays[later].dtype.kind == "M"):
            _pass_midnight(log, earlier, later, context)
    if "order_by" in log.arrays and holds_times_of_day(log, ["order_by"]):
        days = _count_days([since_midnight(log.arrays["order_by"])])
        if days is not None and days.any() and context.reading.time_format != "number":
            context.warnings.append(_laid_over(log, "order_by", context))
    elif is_undated:
        _put_days_in_a_row(log, roles, context)
    elif roles and log.arrays[roles[0]].dtype.kind == "M":
        _pass_new_year(log, context)


def _pass_midnight(log: RawLog, earlier: str, later: str, context: Context) -> None:
    """Of a job's times of day, one that is over 12 hours before the previous is on the next day."""
    times = log.arrays
    between = elapsed(times[earlier], times[later])
    overnight = between < -DAY / 2
    lagging = between > DAY - 60  # Its clock is a little behind, and has yet to pass midnight.
    if overnight.any() or lagging.any():
        times[later] = shifted(times[later], DAY * (overnight.astype(int) - lagging))
    if overnight.any():
        context.remark("Times after midnight were put on the next day", times["place"][overnight])


def _put_days_in_a_row(log: RawLog, roles: Sequence[str], context: Context) -> None:
    times, first = log.arrays, roles[0]
    order = np.argsort(times["order_by"], kind="stable") if "order_by" in times else slice(None)
    clock = since_midnight(times[first])
    # The rows may be in the order of any moment in a job's life, also of one that has no column.
    moments = [clock + elapsed(times[first], times[role]) for role in roles]
    if "column" in times:
        stay = times["column"] + (times.get("wait", 0) if roles[-1] == "arrival" else 0)
        moments.append(moments[-1] + (-stay if "end" in roles else stay))
    counted = _count_days([moment[order] for moment in moments])
    if counted is None:
        context.warnings.append(_laid_over(log, first, context))
    elif counted.any():
        days = np.empty_like(counted)
        days[order] = counted
        for role in roles:
            times[role] = shifted(times[role], DAY * days)
        context.remark(
            f"The times of day in {quoted(log.fields[first].label)} start over, so the rows were "
            f"read as {days.max() + 1:,} days in a row. If they are all of one day, "
            f"{context.remedy(order_by=log.option_value(first))}. {_joining(first, context)}"
        )


def _count_days(moments: Sequence[Array]) -> Array | None:
    """Number each row's day by the moment that is most in order, or give None if none is."""
    rising, is_newest_first = min(
        ((moment[::-1] if back else moment, back) for back in (False, True) for moment in moments),
        key=lambda candidate: _share_backwards(candidate[0]),
    )
    slack = min(_MOST_DISORDER, np.ptp(rising) / 2)
    steps = np.diff(rising)
    turns = -np.floor((steps + slack) / DAY).astype(int)
    # One row out of place starts no day: the row after it goes on from the row before it.
    across = rising[2:] - rising[:-2]
    is_stray = (across >= 0) & (across < slack)
    is_stray &= (np.abs(steps[:-1]) > slack) & (np.abs(steps[:-1]) < DAY - slack)
    turns[:-1][is_stray] = turns[1:][is_stray] = 0
    if turns.any() and (_share_backwards(rising) > 1 / 4 or np.mean(turns > 0) > 1 / 5):
        return None
    days = np.cumsum(np.append(0, turns))
    return (days - days.min())[:: -1 if is_newest_first else 1]


def _share_backwards(clock: Array) -> float:
    return np.count_nonzero(np.diff(clock) < 0) / len(clock)


def _laid_over(log: RawLog, role: str, context: Context) -> str:
    return (
        f"{quoted(log.fields[role].label)} holds times of day that start over, and they were all "
        f"put on one day. {_joining(role, context)}."
    )


def _joining(role: str, context: Context) -> str:
    return f"To join a date and a time from two columns, {context.remedy(**{role: 'DATE+TIME'})}"


def _pass_new_year(log: RawLog, context: Context) -> None:
    """A pattern without a year puts every stamp in 1900, and so January before December."""
    stamps = [log.arrays[x] for x in (*STAMP_ROLES, "order_by") if x in log.arrays]
    if any(x.dtype.kind != "M" or x[0] >= np.datetime64("1901") for x in stamps):
        return
    days = np.unique(np.concatenate(stamps).astype("M8[D]"))
    pauses = np.diff(days).astype(int)
    if days[-1] < np.datetime64("1901") and pauses.max(initial=0) > 365 / 2:
        resumed = days[pauses.argmax() + 1]
        for role in {*STAMP_ROLES, "order_by"} & log.arrays.keys():
            times = log.arrays[role]
            log.arrays[role] = shifted(times, np.where(times < resumed, 365 * DAY, 0))
        context.remark("The dates have no year, and were taken to run past New Year")
