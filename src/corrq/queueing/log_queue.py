"""The queue that serves a log as it happened."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from corrq._support.arrays import Floats
from corrq.data.shuffling import shuffled
from corrq.data.traces import Sampling, Traces
from corrq.queueing.log import Log
from corrq.queueing.queue import LOGGED, QueueingSystem
from corrq.queueing.times import LoggedTimes, Times


def log_queue(log: Log, sampling: Sampling, servers: int) -> QueueingSystem:
    def durations(replication: int) -> Floats:
        return log.imputed_durations(sampling.stream("lent durations", replication))

    service = _ReplayedTimes(sampling.case, [log.durations], sampling)
    if log.left is not None:
        anew = Traces([partial(durations, n) for n in sampling.replications])
        service = _RearrangedTimes(sampling.case, anew, sampling)
    arrivals = _ReplayedTimes(LOGGED, [log.gaps], sampling, "arrivals")
    return QueueingSystem(service, arrivals, log.offered_load / servers, servers, log=log)


def rearranged(
    queue: QueueingSystem, purpose: str, make: Callable[[np.random.Generator], Log]
) -> QueueingSystem:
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
