"""Waits and the number in the system from a trace alone, with no random numbers.

docs/background/spitzer.md derives the method and measures its errors.
"""

from dataclasses import dataclass
from functools import cached_property

from corrq.methods.spitzer.predictor import Predictor
from corrq.models.laws import Law
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Solution
from corrq.queueing.tail import Tail
from corrq.queueing.times import Times


def solve(queue: QueueingSystem) -> Solution:
    arrivals = queue.renewal_arrivals()
    return _Predicted(queue.service.cached(predictor_of), arrivals, queue.rho)


def predictor_of(service: Times) -> Predictor:
    """All queues with this service share one pass over its traces."""
    return Predictor(service.traces)


@dataclass(frozen=True)
class _Predicted(Solution):
    predictor: Predictor
    arrivals: Law
    rho: float

    @property
    def mean_wait(self) -> float:
        return self.predictor.mean_wait(self.arrivals, self.rho)

    @cached_property
    def tail(self) -> Tail:
        return self.predictor.tail(self.arrivals, self.rho)

    @property
    def occupancy(self) -> Occupancy:
        return self.predictor.occupancy(self.arrivals, self.rho)
