"""Simulation, in independent replications that any number of jobs can share."""

from collections.abc import Sequence

from corrq.methods.simulation.lindley import replay_sizes
from corrq.methods.simulation.replications import Waits, replicate_occupancy, replicate_waits
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Solution, Solved
from corrq.statistics.run_length import Caution, run_caution


def solve(queue: Queue) -> "Simulated":
    return Simulated(queue)


def solve_together(queues: Sequence[Queue]) -> list["Simulated"]:
    """The same waits as from `solve`, in one pass over each trace."""
    return [Simulated(*pair) for pair in zip(queues, replicate_waits(queues), strict=True)]


class Simulated(Solution):
    """The replications of one queue. Those that are not given are run on demand."""

    def __init__(
        self, queue: Queue, waits: Waits | None = None, occupancies: Sequence[Occupancy] = ()
    ) -> None:
        self.queue, self._waits, self._occupancies = queue, waits, occupancies

    @property
    def mean_wait(self) -> float:
        self._waits = self._waits or replicate_waits([self.queue])[0]
        return self._waits.mean

    @property
    def occupancy(self) -> Occupancy:
        self._occupancies = self._occupancies or replicate_occupancy([self.queue])[0]
        return Occupancy.average(self._occupancies)

    def replications(self) -> Sequence[Solution]:
        if self._waits:  # where no customer waited, their agreement says nothing
            return [Solved(wait) for wait in self._waits.means] if self._waits.delayed else []
        return [Solved(number=occupancy) for occupancy in self._occupancies]

    def caution(self) -> Caution:
        """Whether the trace, the run or the warm-up is too short."""
        queue, sampling = self.queue, self.queue.service.sampling
        statistics = queue.service.statistics
        assert sampling
        sizes = sampling.customers, sampling.warmup
        if queue.service.model is None:
            sizes = replay_sizes(statistics.estimate.count, *sizes)
        relaxation = statistics.relaxation(queue.rho, queue.renewal_arrivals().scv)
        of_run = run_caution(*sizes, relaxation, self._waits.delayed if self._waits else None)
        text = " ".join(filter(None, [statistics.trace_caution(queue.rho), of_run]))
        return Caution(text, is_unsettled=bool(of_run))
