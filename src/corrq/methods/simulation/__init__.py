"""Simulation, in independent replications that any number of jobs can share."""

from collections.abc import Sequence
from functools import cached_property

from corrq.methods.simulation.replications import (
    Waits,
    replicate_occupancy,
    replicate_waits,
    run_sizes,
)
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Solution, Solved
from corrq.queueing.tail import Tail
from corrq.statistics.run_length import Caution, percentile_caution, relaxation_time, run_caution


def solve(queue: Queue) -> "Simulated":
    return Simulated(queue)


def solve_together(queues: Sequence[Queue]) -> list["Simulated"]:
    """The same waits as from `solve`, in one pass over each trace."""
    waits = replicate_waits(queues)
    return [Simulated(queue, waits[queue]) for queue in queues]


class Simulated(Solution):
    """The replications of one queue. Those that are not given are run on demand."""

    def __init__(
        self, queue: Queue, waits: Waits | None = None, occupancies: Sequence[Occupancy] = ()
    ) -> None:
        self.queue, self._waits, self._occupancies = queue, waits, occupancies

    @property
    def waits(self) -> Waits:
        self._waits = self._waits or replicate_waits([self.queue])[self.queue]
        return self._waits

    @property
    def mean_wait(self) -> float:
        return self.waits.mean

    @cached_property
    def tail(self) -> Tail:
        """Of all replications together, since the mean of their percentiles would be biased."""
        return self.waits.histogram.tail()

    @property
    def occupancy(self) -> Occupancy:
        self._occupancies = self._occupancies or replicate_occupancy([self.queue])[self.queue]
        return Occupancy.average(self._occupancies)

    def replications(self) -> Sequence[Solution]:
        if not self._waits:
            return [Solved(number=occupancy) for occupancy in self._occupancies]
        runs = zip(self._waits.means, self._waits.tails, strict=True)
        # Where no customer waited, their agreement says nothing.
        return [Solved(w, table=t) for w, t in runs] if self._waits.histogram.delayed else []

    def caution(self, percentile: float | None = None) -> Caution:
        """Whether a trace, the run or the warm-up is too short."""
        if self.queue.is_log:  # it is what it is, and claims no steady state
            return Caution()
        queue, (customers, warmup) = self.queue, run_sizes(self.queue)
        service = queue.service.statistics
        streams = [service] if queue.arrivals.law else [service, queue.arrivals.statistics]
        dispersion = sum(stream.run_dispersion for stream in streams)
        dispersion += queue.arrivals.law.scv if queue.arrivals.law else 0.0
        relaxation = max(
            relaxation_time(queue.rho, 0.0, dispersion),
            (queue.servers - 1) * (1 + service.moments.scv) / 2,  # the services under way
            *(stream.slow_cycle for stream in streams),
        )
        delayed = self._waits.histogram.delayed if self._waits else None
        of_run = run_caution(customers, warmup, relaxation, delayed)
        if self._waits and percentile is not None and not of_run:
            of_run = percentile_caution(customers * len(self._waits.means), percentile, relaxation)
        return Caution(" ".join(filter(None, [queue.trace_caution(), of_run])), bool(of_run))
