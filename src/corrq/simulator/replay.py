"""A counter that keeps the wait of each job of a log."""

from collections.abc import Sequence

import numpy as np

from corrq._support.arrays import Floats
from corrq.queueing.queue import Queue
from corrq.simulator.driver import Counter
from corrq.simulator.tallies import JobWaits
from corrq.simulator.waits import WaitCounter


class ReplayCounter(Counter[JobWaits]):
    def __init__(self, trace: Floats, mean: float, queues: Sequence[Queue]) -> None:
        self._counter = WaitCounter(trace, mean, queues)
        self._waits, self._served = np.empty((len(trace), len(queues))), 0
        self._rounding = 1e-9 * mean

    def serve(self, gaps: Floats, part: int | None) -> None:
        waits = self._waits[self._served :][: len(gaps)]
        self._counter.serve(gaps, None, waits)
        # A job that arrives just as another ends has not waited, whatever the rounding says.
        waits[waits < self._rounding] = 0
        self._served += len(gaps)

    def tallies(self, part: int = 0) -> list[JobWaits]:
        return list(map(JobWaits, self._waits.T))
