"""Run the replications of many queues, sharing all that they have in common."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from corrq.methods.simulation.lindley import Run, simulate_occupancy, simulate_waits
from corrq.models.laws import Law
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.queue import Queue, Times

T = TypeVar("T")


@dataclass(frozen=True)
class Waits:
    """What some replications of one queue gave. Those of several jobs add up."""

    means: list[float]
    delayed: float  # the number of customers who waited at all

    def __add__(self, other: "Waits") -> "Waits":
        return Waits(self.means + other.means, self.delayed + other.delayed)

    @property
    def mean(self) -> float:
        return float(np.mean(self.means))


def replicate_waits(queues: Sequence[Queue]) -> list[Waits]:
    def waits(run: Run, law: Law, rhos: Sequence[float], rng: np.random.Generator) -> list[Waits]:
        found = simulate_waits(run, law, rhos, rng)
        pairs = zip(found.mean.tolist(), found.delayed.tolist(), strict=True)
        return [Waits([mean], delayed) for mean, delayed in pairs]

    return [sum(rest, first) for first, *rest in _replicate(waits, queues)]


def replicate_occupancy(queues: Sequence[Queue]) -> list[list[Occupancy]]:
    return _replicate(simulate_occupancy, queues)


def _replicate(
    simulate: Callable[[Run, Law, Sequence[float], np.random.Generator], Sequence[T]],
    queues: Sequence[Queue],
) -> list[list[T]]:
    """What each replication gives for each queue. Queues that differ only in ρ run as one."""
    outcomes: dict[Queue, list[T]] = {queue: [] for queue in queues}
    groups: dict[tuple[Times, Times], list[Queue]] = {}
    for queue in queues:
        groups.setdefault((queue.service, queue.arrivals), []).append(queue)
    sampling = queues[0].service.sampling if queues else None
    for index, replication in enumerate(sampling.replications if sampling else ()):
        assert sampling
        sizes = sampling.customers, sampling.warmup
        for (service, arrivals), group in groups.items():
            trace, model = service.trace(index), service.model
            run = Run(trace, model.mean, *sizes) if model else Run.replay(trace, *sizes)
            rng = sampling.stream(f"arrivals {arrivals.name}", replication)
            found = simulate(run, group[0].renewal_arrivals(), [q.rho for q in group], rng)
            for queue, outcome in zip(group, found, strict=True):
                outcomes[queue].append(outcome)
    return list(outcomes.values())
