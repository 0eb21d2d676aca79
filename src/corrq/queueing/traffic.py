"""More or less traffic that keeps the clock: jobs come and go at their own time of day.

A job that is copied from its own neighbourhood repeats the log's bursts, but also its chance
clusters. One from another day repeats neither. They are mixed so that the bursts grow with the
traffic, and chance grows only as it would for independent arrivals.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq.queueing.log import Log, local_share, resampled_durations
from corrq.statistics.periods import DAY, HOUR

_WINDOW = HOUR / 4  # within which a copy comes at a random moment
_WINDOW_JOBS = 50  # the same, in mean gaps, for a log without a clock


@dataclass(frozen=True, eq=False)
class Traffic:
    log: Log  # with its wrap-up

    def times(self, factor: float, rng: np.random.Generator) -> Log:
        """The first job stays the first, so that a schedule keeps its place."""
        log, count = self.log, len(self.log.arrivals)
        own = log.imputed_durations(rng)
        if factor <= 1:
            kept = rng.random(count) < factor
            kept[[0, -1]] = True
            return Log(log.arrivals[kept], own[kept])
        whole, part = divmod(round((factor - 1) * count), count)
        copied = np.append(np.tile(np.arange(count), whole), rng.choice(count, part, False))
        added = np.sort(self._moments(copied, factor, rng))
        places = np.searchsorted(log.arrivals, added, side="right")
        durations = resampled_durations(own, places, self._alike(places, rng), factor, rng)
        return Log(np.insert(log.arrivals, places, added), np.insert(own, places, durations))

    def _moments(self, copied: Integers, factor: float, rng: np.random.Generator) -> Floats:
        log, window = self.log, self._window
        offset = log.clock[0] - log.arrivals[0] if log.origin else 0.0
        moments = (
            np.floor((log.arrivals[copied] + offset) / window) + rng.random(len(copied))
        ) * window
        if self._has_days:
            is_moved = rng.random(len(copied)) >= local_share(self._dispersion, factor)
            moments[is_moved] = self._on_another_day(moments[is_moved], rng)
        moments -= offset
        is_outside = (moments < log.arrivals[0]) | (moments > log.arrivals[-1])
        return np.where(is_outside, log.arrivals[copied], moments)

    def _alike(self, places: Integers, rng: np.random.Generator) -> Integers:
        """For each place, a job at about that time of another day."""
        count = len(self.log.arrivals)
        if not self._has_days:
            return rng.integers(count, size=len(places))
        clock = self.log.clock
        moments = self._on_another_day(clock[places - 1], rng)
        near = np.searchsorted(clock, moments) + rng.integers(-10, 11, len(places))
        return np.asarray(near % count)

    def _on_another_day(self, moments: Floats, rng: np.random.Generator) -> Floats:
        """Of the same kind, if it was open at that hour."""
        days = self.log.days
        day, hour = np.divmod((moments / HOUR).astype(np.int64), 24)
        other = day.copy()
        for kind in range(len(days.kinds)):
            alike = np.flatnonzero((days.kind == kind) & days.arrivals.any(axis=1))
            if len(alike) > 1:
                own = np.flatnonzero(days.kind[day] == kind)
                steps = np.searchsorted(alike, day[own]) + rng.integers(1, len(alike), len(own))
                other[own] = alike[steps % len(alike)]
        is_busy = days.means(days.arrivals)[days.kind[day], hour] > 5
        is_closed = ~days.is_seen[other, hour].astype(bool) | (
            is_busy & (days.arrivals[other, hour] == 0)
        )
        return np.asarray(moments + DAY * np.where(is_closed, 0, other - day))

    @property
    def _has_days(self) -> bool:
        return self.log.has_hours and self.log.span > DAY

    @property
    def _window(self) -> float:
        if self.log.has_hours:
            return _WINDOW if self._has_days else HOUR
        return _WINDOW_JOBS * self.log.span / len(self.log.arrivals)

    @cached_property
    def _dispersion(self) -> float:
        """The variance of a window's arrivals among days of one kind, over their mean."""
        days, in_hour = self.log.days, round(HOUR / _WINDOW)
        windows = (self.log.clock / _WINDOW).astype(np.int64)
        counts = np.bincount(windows, minlength=days.arrivals.size * in_hour)
        seen, variance, mean = days.totals(days.is_seen), 0.0, 0.0
        for part in np.moveaxis(counts.reshape(-1, 24, in_hour).astype(float), 2, 0):
            means = days.means(part)
            variance += days.totals((part - means[days.kind]) ** 2).sum()
            mean += (means * np.maximum(seen - 1, 0)).sum()
        return variance / mean if mean else math.inf
