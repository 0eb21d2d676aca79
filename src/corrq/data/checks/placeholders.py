"""Find the stamps that systems write where there is none, such as 1970-01-01 or 0."""

from itertools import chain

import numpy as np

from corrq.data.checks.days import DAY, holds_times_of_day, since_midnight
from corrq.data.columns import STAMP_ROLES
from corrq.data.context import Context, quoted
from corrq.data.log import RawLog
from corrq.data.table import Array

IF_MISSING = {"start": ", as for a job that never began", "end": ", as for an unfinished job"}

# Where clocks start counting, where 32 bits of seconds run out, and what people write for "never".
# The years 1, 1601, 1753, 1899 and 9999 cannot be read as stamps in the first place.
_DATES = np.array(
    [
        *("1900", "1901", "1904", "1970", "1980", "1980-01-06", "2000", "2001"),
        *("1901-12-13", "2038-01-19", "2079-06-06", "2106-02-07"),
        *("2050", "2099", "2100"),
    ],
    "M8[ns]",
)
_NEAR = np.timedelta64(2, "D")  # A zone, or a time of day beside the date, moves them a little.
_YEAR = np.timedelta64(365, "D")


def reject_placeholders(log: RawLog, context: Context) -> RawLog:
    """Each can also be a true time, so it counts only where it lies far from the others."""
    stamps = {role: log.arrays[role] for role in (*STAMP_ROLES, "order_by") if role in log.arrays}
    dated = {role: times for role, times in stamps.items() if times.dtype.kind == "M"}
    roles = [role for role in STAMP_ROLES if role in stamps]
    has_clocks = holds_times_of_day(log, roles)
    clocks = {x: stamps[x] for x in roles if has_clocks or len(log.fields[x].indices) > 1}
    numbers = {x: stamps[x] for x in roles if x not in dated and not has_clocks}
    invalid, faults = np.zeros(len(log), bool), {}
    for role, marked in chain(_far_dates(dated), _lone_midnights(clocks), _stray_zeros(numbers)):
        if marked.any():
            row = int(marked.argmax())
            shown = "00:00:00" if has_clocks else _written(log, stamps[role][row : row + 1])
            faults[row] = (
                f"in {quoted(log.fields[role].label)}, {shown} stands for a missing stamp"
                + IF_MISSING.get(role, "")
            )
            invalid |= marked
    if not faults:
        return log
    context.reject(log.arrays["place"][invalid], faults[min(faults)])
    return log.take(~invalid)


def _written(log: RawLog, stamp: Array) -> str:
    return f"{log.by_the_clock(stamp)[0]:%F %T}" if stamp.dtype.kind == "M" else f"{stamp[0]:g}"


def _far_dates(stamps: dict[str, Array]) -> list[tuple[str, Array]]:
    """Mark the stamps at one of `_DATES`, if no ordinary stamp is within a year of it."""
    if not stamps:
        return []
    low, high = min(x.min() for x in stamps.values()), max(x.max() for x in stamps.values())
    dates = _DATES[(low - _NEAR < _DATES) & (high + _NEAR > _DATES)]
    if high - low < _YEAR or not len(dates):
        return []
    ordinary = np.concatenate([times[~_is_near(times, dates, _NEAR)] for times in stamps.values()])
    far = [date for date in dates if len(ordinary) and not _is_near(ordinary, [date], _YEAR).any()]
    return [(role, _is_near(times, far, _NEAR)) for role, times in stamps.items()]


def _is_near(times: Array, dates: Array | list[np.datetime64], within: np.timedelta64) -> Array:
    near = np.zeros(len(times), bool)
    for date in dates:
        near |= (date - within < times) & (times < date + within)
    return near


def _lone_midnights(stamps: dict[str, Array]) -> list[tuple[str, Array]]:
    """Mark 00:00:00 below the first row, if nothing else happens within an hour of midnight."""
    clocks = {role: since_midnight(times) for role, times in stamps.items()}
    if not any((times[1:] == 0).any() for times in clocks.values()):
        return []
    others = np.concatenate([times[times > 0] for times in clocks.values()])
    if len(others) < 100 or others.min() <= 3600 or others.max() >= DAY - 3600:
        return []
    return [(role, times == 0) for role, times in clocks.items()]


def _stray_zeros(stamps: dict[str, Array]) -> list[tuple[str, Array]]:
    """Among plain numbers that rise, mark a 0 or a -1 that comes long after they have passed it."""
    marks = []
    for role, times in stamps.items():
        is_zero = (times == 0) | (times == -1)
        others = times[~is_zero] if is_zero[1:].any() else times[:0]
        if len(others) >= 50 and others.min() > 0:
            disorder = -np.diff(others).min(initial=0)
            marks.append((role, is_zero & (np.maximum.accumulate(times) > 5 * disorder)))
    return marks
