"""A log of jobs."""

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from corrq._support.arrays import Floats, Integers
from corrq.data.jobs import Jobs, has_date
from corrq.statistics.days import Days
from corrq.statistics.periods import HOUR, since_midnight

_FEWEST_HOURS = 6  # for the hour of the day to mean something
_SPELL = 20  # jobs, over which durations are compared for slow spells
_COARSEST = 0.02  # mean durations: a larger step between waits is no rounding


@dataclass(frozen=True, eq=False)
class Log:
    """Jobs in order of arrival. One that left unserved has the mean duration, as a stand-in."""

    arrivals: Floats
    durations: Floats
    waits: Floats | None = None  # as observed, and NaN where one left at an unknown time
    origin: datetime | None = None  # the clock time of zero, if the stamps tell the time of day
    left: NDArray[np.bool_] | None = None  # unserved
    precision: float = 0.0  # as in `Jobs`

    @classmethod
    def of(cls, jobs: Jobs) -> "Log":
        assert jobs.arrivals is not None
        is_sorted = bool(np.all(jobs.arrivals[1:] >= jobs.arrivals[:-1]))
        order = slice(None) if is_sorted else np.argsort(jobs.arrivals, kind="stable")
        arrivals, durations = jobs.arrivals[order], jobs.durations[order]
        waits, left = None if jobs.waits is None else jobs.waits[order], None
        if gone := jobs.abandoned:
            places = np.searchsorted(arrivals, gone.arrivals, side="right")
            left = np.insert(np.zeros(len(arrivals), bool), places, True)
            durations = np.insert(durations, places, durations.mean())
            arrivals = np.insert(arrivals, places, gone.arrivals)
            waits = None if waits is None else np.insert(waits, places, gone.waits)
        return cls(arrivals, durations, waits, jobs.origin, left, jobs.precision)

    @cached_property
    def is_served(self) -> NDArray[np.bool_]:
        return np.ones(len(self.arrivals), bool) if self.left is None else ~self.left

    @property
    def observed(self) -> Floats:
        assert self.waits is not None
        return self.waits

    @cached_property
    def starts(self) -> Floats:
        """Of the jobs that were served."""
        return (self.arrivals + self.observed)[self.is_served]

    @property
    def departures(self) -> Floats:
        served_for = np.where(self.is_served, self.durations, 0)
        return self.arrivals + np.nan_to_num(self.observed) + served_for

    @cached_property
    def wait_step(self) -> float:
        """The least difference between two observed waits."""
        steps = np.diff(np.unique(self.observed[self.is_served][:10_000].round(9)))
        return float(steps.min()) if len(steps) else 0.0

    @cached_property
    def resolution(self) -> float:
        """A wait no longer than this may be rounding."""
        mean = float(self.durations.mean())
        step = self.wait_step if self.wait_step < _COARSEST * mean else 0.0
        return max(self.precision, step, 1e-9 * mean)

    @property
    def negligible_wait(self) -> float:
        """The difference that rounding excuses. Coarse stamps must not excuse a wrong replay."""
        return min(self.resolution, _COARSEST * float(self.durations.mean()))

    @cached_property
    def gaps(self) -> Floats:
        """After each job."""
        gaps = np.zeros(len(self.arrivals))
        np.subtract(self.arrivals[1:], self.arrivals[:-1], out=gaps[:-1])
        return gaps

    @property
    def span(self) -> float:
        return float(self.arrivals[-1] - self.arrivals[0])

    @property
    def offered_load(self) -> float:
        """The number of servers that its work would keep busy."""
        return float(self.durations.mean()) * (len(self.arrivals) - 1) / self.span

    @property
    def has_hours(self) -> bool:
        """Whether its jobs come at known, and various, hours of the day."""
        return self.origin is not None and self.span >= _FEWEST_HOURS * HOUR

    @property
    def has_dates(self) -> bool:
        return has_date(self.origin)

    @cached_property
    def days(self) -> Days:
        assert self.origin
        return Days.of(self.clock, self.origin.weekday() if self.has_dates else None)

    @cached_property
    def clock(self) -> Floats:
        """The arrivals, in seconds from the first day's midnight."""
        assert self.origin
        return self.arrivals + since_midnight(self.origin)

    def faster(self, traffic: float) -> "Log":
        """With every gap shortened by this factor."""
        return (
            self if traffic == 1 else Log(self.arrivals / traffic, self.durations, left=self.left)
        )

    def since(self, first: int) -> "Log":
        """From this job on."""
        zero = float(self.arrivals[first])
        origin = self.origin and self.origin + timedelta(seconds=zero)
        left = None if self.left is None else self.left[first:]
        waits = None if self.waits is None else self.waits[first:]
        return Log(self.arrivals[first:] - zero, self.durations[first:], waits, origin, left)

    def imputed_durations(self, rng: np.random.Generator) -> Floats:
        """With one from a served job for each that left."""
        if self.left is None:
            return self.durations
        own, gone = self.durations[self.is_served], np.flatnonzero(self.left)
        places, anywhere = gone - np.arange(len(gone)), rng.integers(len(own), size=len(gone))
        durations = self.durations.copy()
        durations[gone] = resampled_durations(own, places, anywhere, len(durations) / len(own), rng)
        return durations

    def one_at_a_time(self) -> "Log":
        """With each job ended by the start of the next, at the latest."""
        order = np.argsort(self.starts, kind="stable")
        jobs, durations = np.flatnonzero(self.is_served)[order[:-1]], self.durations.copy()
        durations[jobs] = np.minimum(durations[jobs], np.diff(self.starts[order]))
        return replace(self, durations=durations)

    def longer(self, extra: float) -> "Log":
        """With this much added to each duration."""
        return replace(self, durations=self.durations + extra) if extra else self


def in_service(starts: Floats, durations: Floats, at: Floats, precision: float = 0) -> Integers:
    """At each moment. A job that starts just as another ends, within `precision`, replaces it."""
    ends = starts + np.maximum(durations - precision, 0)
    ends -= 1e-9 * durations.mean() + 4 * np.spacing(ends)
    ends.sort()
    return np.searchsorted(np.sort(starts), at, "right") - np.searchsorted(ends, at, "right")


def most_in_service(starts: Floats, durations: Floats, precision: float = 0) -> int:
    return max(int(in_service(starts, durations, np.sort(starts), precision).max()), 1)


def local_share(dispersion: float, factor: float) -> float:
    """The share of added jobs to copy from nearby, for a log that grows by this factor.

    A local sum has the variance 1 from chance and `dispersion` − 1 from spells. Copies multiply
    both by (1 + share × (factor − 1))², whereas only that of the spells is to grow, by factor².
    """
    of_chance = 1 / max(dispersion, 1)
    return (math.sqrt(of_chance + factor**2 * (1 - of_chance)) - 1) / max(factor - 1, 1e-9)


def resampled_durations(
    durations: Floats, places: Integers, far: Integers, factor: float, rng: np.random.Generator
) -> Floats:
    """For new jobs at these places: a neighbour's, to keep slow spells, or else that of `far`."""
    spells = durations[: len(durations) // _SPELL * _SPELL].reshape(-1, _SPELL).mean(axis=1)
    dispersion = _SPELL * spells.var() / (durations.var() or 1) if len(spells) > 1 else 1
    near = np.clip(
        places + rng.integers(-_SPELL // 4, _SPELL // 4, len(places)), 0, len(durations) - 1
    )
    is_near = rng.random(len(places)) < local_share(float(dispersion), factor)
    return durations[np.where(is_near, near, far)]
