"""Intervals for the process behind measured times, in words."""

from collections.abc import Iterable

from corrq.reporting.words.numbers import bounds, number, within
from corrq.statistics.jackknife import Interval


def name_of(interval: Interval) -> str:
    return "range over the trace's quarters" if interval.is_range else "95% interval"


def meaning(intervals: Iterable[Interval | None]) -> str:
    if any(interval and interval.is_range for interval in intervals):
        return "the range over the quarters of the trace, which drifts"
    return "95% intervals for the process behind the data"


def stated(value: float, interval: Interval | None) -> str:
    """For example "19 (95% interval: 16 to 25)"."""
    if interval is None:
        return number(value, 3)
    return f"{within(value, interval)} ({name_of(interval)}: {bounds(interval, value)})"


def open_end(interval: Interval, what: str = "it") -> str:
    """Why there is no upper limit, if there is none."""
    if interval.high is not None:
        return ""
    remedy = f"; about {interval.needed:,} values would" if interval.needed else ""
    return f"The data give no upper limit for {what}{remedy}."
