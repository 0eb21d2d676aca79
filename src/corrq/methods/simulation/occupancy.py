"""The time-average number in a single-server system, from empty."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.compiled import kernel
from corrq.methods.simulation.runs import Run, Source
from corrq.models.laws import Law
from corrq.queueing.occupancy import Occupancy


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


class OccupancyCounter:
    """Serves blocks of customers at several utilizations."""

    def __init__(self, mean_service: float, utilizations: Sequence[float]) -> None:
        self._mean_gaps = [mean_service / rho for rho in utilizations]
        self._pending: list[Floats] = [np.empty(0) for _ in utilizations]
        self.tallies = [LevelTally(np.zeros(0))] * len(utilizations)

    def serve(self, services: Floats, gaps: Floats, measured: bool) -> None:
        for queue, gap in enumerate(self._mean_gaps):
            block, self._pending[queue] = _time_at_levels(services, gaps, gap, self._pending[queue])
            if measured:
                self.tallies[queue] += LevelTally(block)

    def sibling(self) -> "OccupancyCounter":
        """A counter of its own for the same queues, so that either can serve the next customers."""
        other = copy.copy(self)
        other.tallies = [LevelTally(np.zeros(0))] * len(self.tallies)
        return other

    @property
    def occupancies(self) -> list[Occupancy]:
        return [tally.occupancy for tally in self.tallies]


def simulate_occupancy(
    run: Run, arrivals: Law | Source, utilizations: Sequence[float], rng: np.random.Generator
) -> list[Occupancy]:
    counter = OccupancyCounter(run.mean_service, utilizations)
    for block in run.blocks(arrivals, rng):
        counter.serve(*block)
    return counter.occupancies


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
