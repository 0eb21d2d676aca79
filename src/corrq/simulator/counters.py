"""The counter that fits some queues."""

from collections.abc import Sequence

import numpy as np

from corrq._support.arrays import Floats
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Solution
from corrq.simulator.driver import Counter, Feed
from corrq.simulator.occupancy import OccupancyCounter
from corrq.simulator.station import StationCounter
from corrq.simulator.tallies import JobWaits
from corrq.simulator.waits import WaitCounter


def wait_counter(feed: Feed, queues: Sequence[QueueingSystem]) -> WaitCounter | StationCounter:
    if any(queue.capacity or queue.patience or queue.schedule for queue in queues):
        return StationCounter(feed, queues)
    return WaitCounter(feed.trace, feed.mean, queues, feed.parts)


def occupancy_counter(feed: Feed, queues: Sequence[QueueingSystem]) -> OccupancyCounter:
    return OccupancyCounter(feed.trace, feed.mean, queues, feed.parts)


def answer_counter(feed: Feed, queues: Sequence[QueueingSystem]) -> Counter[Solution]:
    """A replay's percentiles are those of its jobs themselves, and not of a histogram."""
    return JobCounter(feed, queues) if queues[0].log else wait_counter(feed, queues)


class JobCounter(Counter[JobWaits]):
    """Keeps the wait of each job of a log."""

    def __init__(self, feed: Feed, queues: Sequence[QueueingSystem]) -> None:
        self._counter = wait_counter(feed, queues)
        self._waits, self._served = np.empty((len(feed.trace), len(queues))), 0
        self._rounding = 1e-9 * feed.mean

    def serve(self, gaps: Floats, part: int | None) -> None:
        waits = self._waits[self._served :][: len(gaps)]
        self._counter.serve(gaps, None, waits)
        # A job that arrives just as another ends has not waited, whatever the rounding says.
        waits[np.abs(waits) < self._rounding] = 0
        self._served += len(gaps)

    def tallies(self, part: int = 0) -> list[JobWaits]:
        return list(map(JobWaits, self._waits.T))
