"""The time-average number in a single-server system, from empty."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.compiled import kernel
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.queue import QueueingSystem
from corrq.simulator.driver import Counter, gap_scales, in_cycle


@dataclass(frozen=True)
class LevelTally:
    """The time spent with each number in the system. That of several periods adds up."""

    durations: Floats

    def __add__(self, other: "LevelTally") -> "LevelTally":
        shorter, longer = sorted((self.durations, other.durations), key=len)
        total = longer.copy()
        total[: len(shorter)] += shorter
        return LevelTally(total)

    @property
    def occupancy(self) -> Occupancy:
        return Occupancy.from_probabilities(self.durations)


class OccupancyCounter(Counter[LevelTally]):
    """For queues that differ only in ρ."""

    def __init__(
        self, trace: Floats, mean: float, queues: Sequence[QueueingSystem], parts: int = 1
    ) -> None:
        self._services, self._scales = in_cycle(trace), gap_scales(queues, mean)
        self._pending: list[Floats] = [np.empty(0) for _ in queues]
        self._tallies = [[LevelTally(np.zeros(0))] * len(queues) for _ in range(parts)]

    def serve(self, gaps: Floats, part: int | None) -> None:
        services, pending = self._services(len(gaps)), self._pending
        for queue, scale in enumerate(self._scales):
            block, pending[queue] = _time_at_levels(services, gaps, scale, pending[queue])
            if part is not None:
                self._tallies[part][queue] += LevelTally(block)

    def tallies(self, part: int = 0) -> list[LevelTally]:
        return self._tallies[part]


@kernel("UniTuple(float64[::1], 2)(float64[::1], float64[::1], float64, float64[::1])")
def _time_at_levels(
    services: Floats, gaps: Floats, mean_gap: float, pending: Floats
) -> tuple[Floats, Floats]:
    """The time spent at each level, and the departures still to come at the end of the block.

    Times count from the block's first arrival, before which `pending` were in the system.
    """
    present, count = len(pending), len(services)
    arrivals = np.zeros(count + 1)
    departures = np.empty(present + count + 1)
    for n in range(present):  # loops, because array expressions take seconds to compile
        departures[n] = pending[n]
    departures[-1] = np.inf
    free = pending[-1] if present else 0.0
    for n in range(count):
        free = max(free, arrivals[n]) + services[n]
        departures[present + n] = free
        arrivals[n + 1] = arrivals[n] + mean_gap * gaps[n]

    durations = np.zeros(present + count + 1)
    at = np.uint64  # an unsigned index needs no test for a negative one
    # Times have the order of their bits, and a processor compares whole numbers sooner.
    coming, leaving = arrivals.view(np.int64), departures.view(np.int64)
    arrived = departed = highest = 0
    clock = 0.0
    while arrived <= count:
        level = present + arrived - departed
        event = min(arrivals[at(arrived)], departures[at(departed)])
        durations[at(level)] += event - clock
        clock, highest = event, max(highest, level)
        # Arithmetic in place of a branch, which the processor could not predict.
        arriving = int(coming[at(arrived)] <= leaving[at(departed)])
        arrived += arriving
        departed += 1 - arriving
    for n in range(departed, present + count):
        departures[n] -= clock
    return durations[: highest + 1], departures[departed : present + count]
