"""Random call centres with hidden shifts, wrap-up and patience, and logs that are no such thing.

They are served by event lists of their own, which share nothing with the simulator.
"""

import heapq
import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq.data.jobs import Abandoned, Jobs
from corrq.statistics.periods import DAY, HOUR

MONDAY = datetime(2026, 3, 2)
OPENS, CLOSES = 8, 18
_HOURS = np.arange(OPENS, CLOSES)


class Calls(NamedTuple):
    """In order of arrival, in seconds from the first Monday's midnight."""

    arrivals: Floats
    talk: Floats
    wrap_up: Floats
    patience: Floats

    def joined(self, other: "Calls") -> "Calls":
        order = np.argsort(np.append(self.arrivals, other.arrivals))
        return Calls(*(np.append(*pair)[order] for pair in zip(self, other, strict=True)))


@dataclass(frozen=True)
class Centre:
    rates: Floats  # arrivals, by weekday and hour
    servers: Integers  # likewise
    talk: float
    talk_scv: float
    wrap_up: float
    wrap_up_scv: float
    patience: float
    patience_scv: float
    day_spread: float  # the standard deviation of a day's traffic, over its mean

    @classmethod
    def random(cls, rng: np.random.Generator) -> "Centre":
        talk, load = rng.uniform(120, 360), math.exp(rng.uniform(math.log(2.5), math.log(20)))
        wrap_up = talk * rng.choice([0, 0.08, 0.15, 0.25])
        peaks = [np.exp(-(((_HOURS - rng.uniform(*at)) / 2) ** 2)) for at in ((9, 11), (13, 16))]
        shape = 0.3 + peaks[0] + rng.uniform(0.3, 1) * peaks[1]
        loads = np.zeros((7, 24))
        loads[:, _HOURS] = np.outer([1] * 5 + [rng.choice([0, 0.5]), 0], load * shape / shape.max())
        # Shifts of two hours follow the load only roughly.
        planned = loads.reshape(7, 12, 2).mean(axis=2).repeat(2, axis=1)
        spare = rng.uniform(0.3, 1.1) + rng.normal(0, 0.2, 12).repeat(2)
        return cls(
            rates=loads * HOUR / (talk + wrap_up),
            servers=np.ceil(planned + spare * np.sqrt(planned)).astype(np.int64),
            talk=talk,
            talk_scv=rng.uniform(0.4, 1.5),
            wrap_up=wrap_up,
            wrap_up_scv=rng.choice([1e-9, 0.3, 1]),
            patience=talk * rng.uniform(0.5, 3),
            patience_scv=rng.choice([0.5, 1, 2]),
            day_spread=rng.choice([0, 0.05, 0.1]),
        )

    def days(self, weeks: int, rng: np.random.Generator) -> Floats:
        """The expected arrivals, by day and hour."""
        busyness = _gamma(1, self.day_spread**2 + 1e-9, 7 * weeks, rng)
        return np.tile(self.rates, (weeks, 1)) * busyness[:, None]

    def calls(self, expected: Floats, rng: np.random.Generator) -> Calls:
        hours = np.repeat(np.arange(expected.size), rng.poisson(expected.ravel()))
        size, spread = len(hours), math.sqrt(math.log1p(self.talk_scv))
        return Calls(
            np.sort(HOUR * (hours + rng.random(size))),
            self.talk * rng.lognormal(-(spread**2) / 2, spread, size),
            _gamma(self.wrap_up, self.wrap_up_scv, size, rng),
            _gamma(self.patience, self.patience_scv, size, rng),
        )


def serve(calls: Calls, servers: Integers) -> Floats:
    """Each call's wait, or NaN if it hung up. `servers` is by weekday and hour."""
    on_duty, waits, ends, start = servers.ravel().tolist(), [], [math.inf], 0.0
    for came, talk, wrap_up, patience in zip(*(column.tolist() for column in calls), strict=True):
        start = max(start, came)
        while True:
            while ends[0] <= start:
                heapq.heappop(ends)
            hour = int(start // HOUR)
            if len(ends) <= on_duty[hour % len(on_duty)]:
                break
            start = min(ends[0], HOUR * (hour + 1))
        waits.append(start - came if start - came <= patience else math.nan)
        if start - came <= patience:
            heapq.heappush(ends, start + talk + wrap_up)
    return np.array(waits)


def as_logged(calls: Calls, waits: Floats) -> Jobs:
    """With stamps to the second, and no word of shifts or wrap-up."""
    left, zero = np.isnan(waits), math.floor(calls.arrivals[0])
    came = np.floor(calls.arrivals) - zero
    starts, ends = (np.floor(calls.arrivals + waits + x)[~left] - zero for x in (0, calls.talk))
    went = np.floor(calls.arrivals + calls.patience)[left] - zero
    return Jobs(
        durations=ends - starts,
        arrivals=came[~left],
        starts=starts,
        waits=starts - came[~left],
        origin=MONDAY + timedelta(seconds=zero),
        abandoned=Abandoned(came[left], went - came[left]) if left.any() else None,
    )


def with_priorities(rng: np.random.Generator) -> Jobs:
    """Three classes, of which the more urgent always go first."""
    servers, count = int(rng.integers(2, 13)), 4000
    calls = _steady(count, servers * rng.uniform(0.8, 0.92), 1800, rng)
    return _by_events(
        calls, rng.choice(3, count, p=rng.dirichlet([8, 8, 8])), np.ones(count), servers
    )


def with_many_cores(rng: np.random.Generator) -> Jobs:
    """Jobs of 1 to 32 cores, in order of arrival."""
    cores, count = int(rng.choice([32, 64, 128])), 4000
    sizes = 2 ** rng.integers(0, rng.integers(4, 7), count)
    calls = _steady(
        count, cores / sizes.mean() * rng.uniform(0.55, 0.7) ** (16 / cores) * 0.85, 1800, rng
    )
    return _by_events(calls, np.zeros(count, int), sizes, cores)


def _steady(count: int, load: float, duration: float, rng: np.random.Generator) -> Calls:
    arrivals = DAY / 3 + np.cumsum(rng.exponential(duration / load, count))
    return Calls(arrivals, _gamma(duration, 1, count, rng), np.zeros(count), np.full(count, 1e18))


def _by_events(calls: Calls, ranks: Integers, sizes: Floats | Integers, free: float) -> Jobs:
    events = [(came, job, True) for job, came in enumerate(calls.arrivals.tolist())]
    waiting: list[tuple[int, int]] = []
    waits = np.empty(len(events))
    while events:
        now, job, is_arrival = heapq.heappop(events)
        if is_arrival:
            heapq.heappush(waiting, (ranks[job], job))
        else:
            free += sizes[job]
        while waiting and sizes[waiting[0][1]] <= free:
            _, job = heapq.heappop(waiting)
            free, waits[job] = free - sizes[job], now - calls.arrivals[job]
            heapq.heappush(events, (now + calls.talk[job], job, False))
    return as_logged(calls, waits)


def _gamma(mean: float, scv: float, size: int, rng: np.random.Generator) -> Floats:
    return rng.gamma(1 / scv, mean * scv, size)
