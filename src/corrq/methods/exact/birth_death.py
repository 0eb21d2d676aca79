"""M/M/c with a capacity, exponential patience (Erlang A), or both: a birth-death chain.

A customer who joins j others in the queue leaves its i-th place at the rate cμ + iθ, of which θ is
its own abandonment. So it is served with the probability cμ / (cμ + (j + 1) θ), and then has waited
for j + 1 exponential stages of those rates.
"""

from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.methods.exact.wait_tails import DeparturesTail
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.solution import Solution
from corrq.queueing.tail import Tail

MAX_LEVELS = 1_000_000
_UNDERFLOW = -750  # the logarithm of a ratio that no float can hold


class BirthDeathQueue(Solution):
    """`abandon_rate` is θ, one over the mean patience. A `capacity` of None is endless room."""

    def __init__(
        self,
        mean_service: float,
        servers: int,
        rho: float,
        capacity: int | None = None,
        abandon_rate: float = 0.0,
    ) -> None:
        if capacity is not None and capacity < servers:
            raise Unavailable(f"a capacity of {capacity:,} is less than the {servers:,} servers")
        if capacity is None and not abandon_rate and rho >= 1:
            raise Unavailable("a load of 1 or more needs a capacity or patience")
        self._service_rate, self._abandon_rate = servers / mean_service, abandon_rate
        impatience = abandon_rate / self._service_rate
        self._probabilities = _probabilities(servers, rho, capacity, impatience)

        # Arrivals see the time averages. Where the chain was cut short, its last level holds 0.
        admitted = self._probabilities[:-1]
        places = np.arange(1, len(admitted) - servers + 1)
        self._stage_rates = self._service_rate + abandon_rate * places
        served = admitted[servers:] * self._service_rate / self._stage_rates
        self._abandoned = float(served @ places) * impatience
        self._found = served / (admitted[:servers].sum() + served.sum())

    @property
    def loss_probability(self) -> float:
        return float(self._probabilities[-1])

    @property
    def abandon_probability(self) -> float:
        return self._abandoned

    @property
    def mean_wait(self) -> float:
        return float(self._found @ np.cumsum(1 / self._stage_rates))

    @property
    def delay_probability(self) -> float:
        return min(float(self._found.sum()), 1.0)

    @cached_property
    def tail(self) -> Tail:
        return DeparturesTail(self._found, self._service_rate, self._abandon_rate)

    @property
    def occupancy(self) -> Occupancy:
        return Occupancy.from_probabilities(self._probabilities)


def _probabilities(servers: int, rho: float, capacity: int | None, impatience: float) -> Floats:
    """P(N = n), up to the capacity or to where it underflows. `impatience` is θ / cμ."""
    levels = servers + 1024
    while True:
        levels = min(levels, capacity or MAX_LEVELS, MAX_LEVELS)
        present = np.arange(1, levels + 1)
        leaving = np.minimum(present / servers, 1) + impatience * np.maximum(present - servers, 0)
        steps = np.log(rho / leaving)
        # Summing outward from the mode keeps the logarithms small where the weights are large.
        rising, falling = np.split(steps, [np.count_nonzero(steps > 0)])
        logs = np.concatenate([-np.cumsum(rising[::-1])[::-1], [0.0], np.cumsum(falling)])
        if levels == capacity or logs[-1] < _UNDERFLOW:
            weights = np.exp(logs)
            return np.asarray(weights / weights.sum())
        if levels == MAX_LEVELS:
            raise Unavailable(f"the system can hold more than the limit of {levels:,} customers")
        levels *= 4
