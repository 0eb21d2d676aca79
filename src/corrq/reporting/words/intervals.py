"""Intervals for the process behind measured times, in words."""

from collections.abc import Iterable

from corrq.reporting.words.numbers import bounds, number, within
from corrq.statistics.jackknife import Interval

_RISING = "dispersion curve seems to be still rising, as with a long memory"
WIDENED = f"The {_RISING}, so the intervals are widened."


def name_of(interval: Interval) -> str:
    return "range over the trace's quarters" if interval.is_range else "95% interval"


def meaning(intervals: Iterable[Interval | None]) -> str:
    found = list(filter(None, intervals))
    if any(interval.is_range for interval in found):
        return "the range over the quarters of the trace, which drifts"
    widened = ", widened for a long memory" if any(one.has_long_memory for one in found) else ""
    return f"95% intervals for the process behind the data{widened}"


def stated(value: float, interval: Interval | None, unit: str = "") -> str:
    """For example "19 (95% interval: 16 to 25)"."""
    if interval is None:
        return number(value, 3) + unit
    return f"{within(value, interval)}{unit} ({name_of(interval)}: {bounds(interval, value)})"


def open_end(interval: Interval, what: str = "it") -> str:
    """Why there is no upper limit, if there is none."""
    if interval.high is not None:
        return ""
    if interval.has_long_memory:
        return f"The data give no upper limit for {what}, because their {_RISING}."
    remedy = f"; about {interval.needed:,} values would" if interval.needed else ""
    return f"The data give no upper limit for {what}{remedy}."
