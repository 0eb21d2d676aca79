"""A log of jobs, and the queue that serves it as it happened."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, lru_cache, partial

import numpy as np

from corrq._support.arrays import Floats
from corrq.data.jobs import Jobs
from corrq.data.shuffling import shuffled
from corrq.data.traces import Sampling, Traces
from corrq.queueing.queue import LOGGED, Queue
from corrq.queueing.times import LoggedTimes, Times
from corrq.statistics.periods import HOUR, since_midnight

_FEWEST_HOURS = 6  # for the hour of the day to mean something


@dataclass(frozen=True, eq=False)
class Log:
    """Jobs in order of arrival."""

    arrivals: Floats
    durations: Floats
    waits: Floats | None = None  # as observed
    origin: datetime | None = None  # the clock time of zero, if the stamps are calendar stamps

    @classmethod
    def of(cls, jobs: Jobs) -> "Log":
        assert jobs.arrivals is not None
        is_sorted = bool(np.all(jobs.arrivals[1:] >= jobs.arrivals[:-1]))
        order = slice(None) if is_sorted else np.argsort(jobs.arrivals, kind="stable")
        waits = None if jobs.waits is None else jobs.waits[order]
        return cls(jobs.arrivals[order], jobs.durations[order], waits, jobs.origin)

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
    def clock(self) -> Floats:
        """The arrivals, in seconds from the first day's midnight."""
        assert self.origin
        return self.arrivals + since_midnight(self.origin)

    def faster(self, traffic: float) -> "Log":
        """With every gap shortened by this factor."""
        return self if traffic == 1 else Log(self.arrivals / traffic, self.durations)

    def queue(self, sampling: Sampling, servers: int) -> Queue:
        service = _ReplayedTimes(sampling.case, [self.durations], sampling)
        arrivals = _ReplayedTimes(LOGGED, [self.gaps], sampling, "arrivals")
        return Queue(service, arrivals, self.offered_load / servers, servers, log=self)


def rearranged(queue: Queue, purpose: str, make: Callable[[np.random.Generator], Log]) -> Queue:
    """The same queue, with a log that is made anew in each replication."""
    sampling = queue.service.sampling
    log_of = lru_cache(maxsize=1)(lambda replication: make(sampling.stream(purpose, replication)))

    def column(times: Times, read: Callable[[Log], Floats]) -> Times:
        makers = [partial(lambda n: read(log_of(n)), n) for n in sampling.replications]
        return _RearrangedTimes(times.name, Traces(makers), sampling, times.role)

    return replace(
        queue,
        service=column(queue.service, lambda log: log.durations),
        arrivals=column(queue.arrivals, lambda log: log.gaps),
    )


class _ReplayedTimes(LoggedTimes):
    def reordered(self, index: int, replication: int) -> Floats:
        """One stream orders the durations and then the gaps. No gap follows the last job."""
        rng, trace = self.sampling.stream("order of the log", replication), self.trace(index)
        if self.role == "service":
            return shuffled(trace, rng)
        rng.random(len(trace))
        return np.append(shuffled(trace[:-1], rng), 0)


class _RearrangedTimes(_ReplayedTimes):
    is_random = True


def most_in_service(starts: Floats, durations: Floats, precision: float = 0) -> int:
    """A job that starts just as another ends, to within `precision`, takes its place."""
    ends = starts + np.maximum(durations - precision, 0)
    ends -= 1e-9 * durations.mean() + 4 * np.spacing(ends)
    ends.sort()
    ended = np.searchsorted(ends, np.sort(starts), side="right")
    return max(int((np.arange(1, len(starts) + 1) - ended).max()), 1)
