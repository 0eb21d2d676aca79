"""Read from a log how many servers were on duty. While anyone waits, all of them are at work.

A server at work is either serving or wrapping up after a job. If it wraps up for the share p of
its time, then as a job that waited starts, the number of other jobs in service is binomial, with
mean (c − 1)(1 − p) and variance (c − 1)(1 − p) p. That gives p for the log, and c for each period.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq.queueing.log import Log, in_service
from corrq.queueing.schedule import Schedule
from corrq.statistics.periods import DAY, HOUR

_PERIODS = HOUR * np.array([0.5, 1, 2, 4, 8, 24])
_DURATIONS = 3  # the fewest mean durations in a period: a shorter one would fit any log
_MOST_AWAY, _MOST_LATE_ENDS = 0.5, 0.15
#: If this share of the jobs that waited started just as another ended, no server wraps up.
PROMPT = 0.9
_ERRORS = 2.5  # standard errors, within which a period has the usual servers of its time of day


@dataclass(frozen=True, eq=False)
class OnDuty:
    """For a log with waits."""

    log: Log

    @cached_property
    def length(self) -> float:
        """Of a period."""
        log = self.log
        shortest = _DURATIONS * float(log.durations.mean())
        if log.has_hours:
            return float(next(iter(_PERIODS[shortest <= _PERIODS]), DAY * np.ceil(shortest / DAY)))
        return max(3 * shortest, 20 * log.span / len(log.arrivals))

    @cached_property
    def away(self) -> float:
        """The share p. Jobs that start a mean duration apart give independent counts."""
        starts, counts, periods = (
            x[self._waited] for x in (self._starts, self.counts, self._periods)
        )
        later = np.searchsorted(starts, starts + self.log.durations.mean())
        first = np.flatnonzero(later < len(starts))
        first = first[periods[first] == periods[later[first]]]
        one, other = counts[first], counts[later[first]]
        return float(((one - other) ** 2).sum() / max((one + other - 2).sum(), 20))

    @property
    def has_late_ends(self) -> bool:
        """A second server that is nearly always away is one server, some of whose ends are late."""
        samples = self.counts, self.counts_at_waits
        return self.away > _MOST_AWAY and all(np.mean(x > 1) < _MOST_LATE_ENDS for x in samples)

    @property
    def may_wrap_up(self) -> bool:
        """Whether jobs waited beyond the end of another, in a way that a wrap-up can explain."""
        return len(self._waited) > 0 and self.prompt_starts <= PROMPT and self.away <= _MOST_AWAY

    @cached_property
    def prompt_starts(self) -> float:
        """The share of the jobs that waited and started just as another ended, beyond chance."""
        log = self.log
        starts, ends = (
            self._starts[self._waited],
            np.sort(log.starts + log.durations[log.is_served]),
        )
        if not len(starts):
            return 0.0

        def share(moments: Floats) -> float:
            after = np.searchsorted(ends, moments - log.precision - 1e-6 * log.resolution)
            upto = np.searchsorted(ends, moments + log.precision + 1e-6 * log.resolution, "right")
            return float(np.mean(upto > after))

        by_chance = share(starts + 3 * (log.precision + log.resolution))
        return (share(starts) - by_chance) / max(1 - by_chance, 0.1)

    @property
    def shown(self) -> float:
        """The share of the jobs in periods in which some waited. Others show only a lower bound."""
        return float(np.isin(self._periods, self._periods[self._waited]).mean())

    @cached_property
    def schedule(self) -> Schedule:
        """A period in which nothing happens keeps the servers before it, for any job left over."""
        log, size = self.log, int(self._period_of(self.log.departures.max())) + 2
        starts = self.length * np.arange(size) - self._offset
        servers = self._read(size)
        is_idle = np.bincount(self._periods, minlength=size) == 0
        is_stalled = is_idle & self._has_waiting(size)
        busy = in_service(
            log.starts, log.durations[log.is_served], starts + self.length * (1 - 1e-9)
        )
        servers[is_stalled] = busy[is_stalled]
        latest = np.maximum.accumulate(np.where(is_idle, 0, np.arange(size)))
        is_kept = is_idle & ~is_stalled
        servers[is_kept] = np.maximum(servers[latest], 1)[is_kept]
        return Schedule(starts, servers)

    def _read(self, size: int) -> Integers:
        """Where no job waited, the log shows only that there were at least so many."""
        away, periods = min(self.away, _MOST_AWAY), self._periods[self._waited]
        waited, peak = np.bincount(periods, minlength=size), np.zeros(size, np.int64)
        overtime = np.where(waited[self._periods] > 0, self._carried_over, 0)
        np.maximum.at(peak, self._periods, np.maximum(self.counts - overtime, 1))
        others = np.bincount(periods, self.counts[self._waited] - 1, size) / np.maximum(waited, 1)
        estimate = 1 + others / (1 - away)
        own = np.maximum(peak, np.rint(estimate).astype(np.int64))

        # The starts within one wrap-up see the same servers away.
        independent = np.maximum(waited / (1 + 2 * away * estimate), 1)
        usual = self._usual(own, waited)
        error = np.sqrt(np.maximum(usual - 1, 0) * away / (1 - away) / independent)
        is_usual = (waited == 0) | (np.abs(usual - estimate) <= _ERRORS * error)
        return np.where(is_usual & (usual >= peak), usual, own)

    @property
    def _carried_over(self) -> Integers:
        """At each start, the jobs of an earlier period. Their servers may be off duty by now."""
        ends = self._starts + self.log.durations[self.log.is_served][self._order]
        next_period = self.length * (self._periods + 1) - self._offset
        is_carried = ends > next_period
        if not is_carried.any():
            return np.zeros(len(ends), np.int64)
        since = next_period[is_carried]
        return in_service(since, ends[is_carried] - since, self._starts, self.log.precision)

    def _usual(self, servers: Integers, waited: Integers) -> Integers:
        """At that time on days of that kind: the median over jobs that waited, else the most."""
        groups: Integers = np.zeros(len(servers), np.int64)
        if self.log.has_hours and self.length < DAY:
            in_day, kinds = round(DAY / self.length), self.log.days.kind
            day, slot = np.divmod(np.arange(len(servers)), in_day)
            groups = kinds[np.minimum(day, len(kinds) - 1)] * in_day + slot
        usual = np.zeros_like(servers)
        for group in np.unique(groups):
            own = groups == group
            counts = np.repeat(servers[own], waited[own])
            usual[own] = (
                np.quantile(counts, 0.5, method="higher") if len(counts) else servers[own].max()
            )
        return usual

    def _has_waiting(self, size: int) -> Integers:
        log = self.log
        waits = np.nan_to_num(log.observed, nan=0.0)
        is_held = (waits > log.resolution) | ~log.is_served
        came, went = (self._period_of(log.arrivals[is_held] + x) for x in (0, waits[is_held]))
        changes = np.bincount(came, minlength=size + 1) - np.bincount(went + 1, minlength=size + 1)
        return np.asarray(np.cumsum(changes)[:size] > 0)

    @property
    def _offset(self) -> float:
        return float(self.log.clock[0] - self.log.arrivals[0]) if self.log.has_hours else 0.0

    def _period_of(self, moments: Floats) -> Integers:
        return ((moments + self._offset) / self.length).astype(np.int64)

    @cached_property
    def _order(self) -> Integers:
        return np.argsort(self.log.starts, kind="stable")

    @cached_property
    def _starts(self) -> Floats:
        return self.log.starts[self._order]

    @cached_property
    def _waited(self) -> Integers:
        return np.flatnonzero(
            self.log.observed[self.log.is_served][self._order] > self.log.resolution
        )

    @cached_property
    def _periods(self) -> Integers:
        return self._period_of(self._starts)

    @cached_property
    def counts(self) -> Integers:
        """In service just after each start."""
        log = self.log
        counts = in_service(log.starts, log.durations[log.is_served], self._starts, log.precision)
        return np.maximum(counts, 1)

    @property
    def counts_at_waits(self) -> Integers:
        return self.counts[self._waited]
