"""Step 2: some replications of every simulated method."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from corrq._support.errors import OutOfScope
from corrq.methods import methods_of
from corrq.methods.simulation import Simulated
from corrq.methods.simulation.replications import (
    Waits,
    replicate_limits,
    replicate_occupancy,
    replicate_waits,
)
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.queue import Queue
from corrq.queueing.target import Target
from corrq.study.results import Found, Limits

T = TypeVar("T")
SimulatedWaits = list[Found[Waits]]
SimulatedStock = list[Found[list[Occupancy]]]


def simulate_waits(queues: Sequence[Queue], percentiles: Sequence[float]) -> SimulatedWaits:
    return _simulate(lambda served: replicate_waits(served, percentiles), queues)


def simulate_stock(queues: Sequence[Queue]) -> SimulatedStock:
    return _simulate(replicate_occupancy, queues)


def simulate_target(queues: Sequence[Queue], target: Target | None) -> Limits:
    if target is None:
        return []
    one_each = list({queue.arrivals: queue for queue in queues}.values())
    found: Limits = _simulate(lambda served: replicate_limits(served, target), one_each)
    return [replace(limit, rho=None) for limit in found]


def _simulate(
    replicate: Callable[[Sequence[Queue]], Mapping[Queue, T]], queues: Sequence[Queue]
) -> list[Found[T]]:
    """A simulated method may serve a rearranged queue. All of them share one pass over a trace."""
    served = {}
    for method in methods_of("simulated"):
        for queue in queues:
            with suppress(OutOfScope):
                solution = method.solve(queue)
                assert isinstance(solution, Simulated)
                served[method.name, queue.arrivals.name, queue.rho] = solution.queue
    outcomes = replicate(list(served.values()))
    return [Found(*key, outcomes[queue]) for key, queue in served.items() if queue in outcomes]
