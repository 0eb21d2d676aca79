"""Divide a log's span into periods that a reader would choose."""

import math
from datetime import datetime
from typing import NamedTuple

import numpy as np

from corrq._support.arrays import Floats, Integers

HOUR, DAY = 3600.0, 86400.0
_UNITS = (("minute", 60.0), ("hour", HOUR), ("day", DAY), ("week", 7 * DAY))
_MOST_PERIODS, _PLAIN_PERIODS = 240, 50


class TimeBins(NamedTuple):
    unit: str
    starts: Floats  # in that unit
    length: float
    period: Integers  # of each job
    exposure: Floats  # the time of each period that lies within the log
    edges: Floats  # on the log's own time. For hours of the day, those of every hour.
    first: int = 0  # the period that begins at the first edge


def since_midnight(origin: datetime) -> float:
    return (origin - origin.replace(hour=0, minute=0, second=0, microsecond=0)).total_seconds()


def through_time(arrivals: Floats, origin: datetime | None) -> TimeBins:
    """Calendar periods, counted from the first day's midnight, or else fifty equal ones."""
    span = float(arrivals[-1] - arrivals[0])
    fitting = [(name, size) for name, size in _UNITS if 6 * size <= span <= _MOST_PERIODS * size]
    if origin is None or not fitting:
        return _divided(arrivals, -arrivals[0], span / _PLAIN_PERIODS * (1 + 1e-12), "", 1.0)
    return _divided(arrivals, since_midnight(origin), fitting[0][1], fitting[0][0], fitting[0][1])


def by_hour_of_day(arrivals: Floats, origin: datetime) -> TimeBins:
    hours = _divided(arrivals, since_midnight(origin), HOUR, "hour", HOUR)
    of_day = np.rint(hours.starts).astype(int) % 24
    exposure = np.bincount(of_day, hours.exposure, 24).astype(float)
    starts, period = np.arange(24.0), of_day[hours.period]
    return TimeBins("hour of the day", starts, 1.0, period, exposure, hours.edges, int(of_day[0]))


def _divided(arrivals: Floats, offset: float, size: float, unit: str, per_unit: float) -> TimeBins:
    """A first or last period counts as at least half, lest a few jobs look like a peak."""
    times = arrivals + offset
    first, last = math.floor(times[0] / size), math.floor(times[-1] / size)
    edges = size * np.arange(first, last + 2)
    exposure = np.maximum(np.diff(np.clip(edges, times[0], times[-1])), size / 2)
    index = np.floor(times / size).astype(np.int64) - first
    return TimeBins(unit, edges[:-1] / per_unit, size / per_unit, index, exposure, edges - offset)
