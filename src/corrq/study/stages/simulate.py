"""Step 2: some replications of every simulated method."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from corrq.methods import Method, methods_of
from corrq.methods.simulation import Simulated
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Quantity, attempt
from corrq.queueing.target import Target
from corrq.simulator.replications import (
    Replications,
    replicate_limits,
    replicate_occupancy,
    replicate_waits,
)
from corrq.study.rows import Outcome, Place

T = TypeVar("T")
SimulatedWaits = list[Outcome[Replications]]
SimulatedStock = list[Outcome[list[Occupancy]]]
#: The highest utilization that meets a target, in each replication.
SimulatedLimits = list[Outcome[list[float]]]


def simulate_waits(
    queues: Sequence[QueueingSystem], quantities: Sequence[Quantity]
) -> SimulatedWaits:
    return _simulate(lambda served: replicate_waits(served, quantities), queues)


def simulate_stock(queues: Sequence[QueueingSystem]) -> SimulatedStock:
    return _simulate(replicate_occupancy, queues)


def simulate_target(queues: Sequence[QueueingSystem], target: Target | None) -> SimulatedLimits:
    if target is None:
        return []
    one_each = list({queue.arrivals: queue for queue in queues}.values())
    limits = _simulate(lambda served: replicate_limits(served, target), one_each)
    return [replace(limit, place=Place(limit.place.arrivals)) for limit in limits]


def served_by(queue: QueueingSystem, methods: Iterable[Method] = ()) -> dict[str, QueueingSystem]:
    """The queue that each simulated method serves in place of this one, if it applies."""
    solutions = {
        m.name: attempt(partial(m.solve, queue)) for m in methods or methods_of("simulated")
    }
    return {name: one.queue for name, one in solutions.items() if isinstance(one, Simulated)}


def _simulate(
    replicate: Callable[[Sequence[QueueingSystem]], Mapping[QueueingSystem, T]],
    queues: Sequence[QueueingSystem],
) -> list[Outcome[T]]:
    """All the methods share one pass over each trace."""
    served = {
        (method, Place.of(queue)): one
        for queue in queues
        for method, one in served_by(queue).items()
    }
    outcomes = replicate(list(served.values()))
    return [Outcome(*key, outcomes[queue]) for key, queue in served.items() if queue in outcomes]
