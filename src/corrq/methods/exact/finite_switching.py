"""M/SM/1/K: Poisson arrivals, a capacity, and a Markov chain that picks among any service laws.

Seen at departures, the number left behind with the next supplier is a finite Markov chain. Those
who get in find the same distribution as departures leave, and all arrivals see the time averages.
"""

from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.methods.exact.finite_levels import time_in_phases
from corrq.methods.exact.finite_markov_pair import FiniteMarkovPairQueue
from corrq.models.laws import Law
from corrq.models.markov import MarkovArrivals, Suppliers, stationary
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.solution import Solution
from corrq.queueing.tail import Tail

MAX_STATES = 3_000  # places × suppliers
_MORE_COUNTS = 2_000  # how far past the capacity the arrivals in one service are counted
_ROUNDING = 1e-12
_RAREST_FALL = 1e-10  # the chance that the queue shortens, below which rounding hides it


class FiniteSwitchingQueue(Solution):
    """One supplier gives M/G/1/K. The load ρ may be 1 or more."""

    def __init__(self, service: Suppliers, rho: float, capacity: int) -> None:
        if capacity < 1:
            raise Unavailable(
                f"a capacity of {capacity} leaves no place for the customer in service"
            )
        if (states := capacity * len(service.laws)) > MAX_STATES:
            raise Unavailable(f"places × suppliers is {states:,}, and the limit is {MAX_STATES:,}")
        self._given, self._rate = (service, rho, capacity), rho / service.mean
        counts, at_least, excess = np.stack(
            [_arrivals_in_service(law, self._rate, capacity) for law in service.laws], axis=2
        )
        if service.shares @ counts[0] < _RAREST_FALL:
            raise Unavailable(f"at a load of {rho:g}, almost no service passes without an arrival")
        left = _left_behind(counts, at_least, service.transitions)
        room = capacity - np.maximum(np.arange(capacity), 1)  # as the next service starts
        self._lost_per_service = float((left * excess[room]).sum())
        self._found = left.sum(axis=1)

    @property
    def loss_probability(self) -> float:
        return self._lost_per_service / (1 + self._lost_per_service)

    @property
    def mean_wait(self) -> float:
        """Little's law, on the mean number waiting."""
        weights = np.append(self._found[1:], self._lost_per_service)
        return float(weights @ np.arange(len(weights))) / self._rate

    @property
    def delay_probability(self) -> float:
        return min(float(self._found[1:].sum()), 1.0)

    @cached_property
    def tail(self) -> Tail:
        service, rho, capacity = self._given
        if not all(law.phases for law in service.laws):
            raise Unavailable("exact percentiles need phase-type service times")
        poisson = MarkovArrivals(-np.eye(1), np.eye(1))
        return FiniteMarkovPairQueue(service.markov_arrivals(), poisson, rho, capacity).tail

    @property
    def occupancy(self) -> Occupancy:
        return Occupancy.from_probabilities(np.append(self._found, self._lost_per_service))


def _arrivals_in_service(law: Law, rate: float, size: int) -> Floats:
    """P(A = n), P(A >= n) and E[(A - n)+] for n < size, where A arrive during one service."""
    counts = law.poisson_counts(rate, size + _MORE_COUNTS)
    at_least = np.cumsum(counts[::-1])[::-1]
    if (beyond := 1 - counts.sum()) > _ROUNDING:
        further = max(rate * law.mean - (at_least[1:] + beyond).sum(), 0.0)
    else:  # subtraction would give mere rounding, and so far out A is close to rate × time
        ends = np.array([len(counts) - 1, len(counts)]) / rate
        further, next_further = np.maximum(rate * law.stop_loss(ends), 0)
        beyond = max(further - next_further, 0.0)
    at_least += beyond
    excess = np.cumsum(at_least[:0:-1])[::-1] + further
    return np.array([counts[:size], at_least[:size], excess[:size]])


def _left_behind(counts: Floats, at_least: Floats, transitions: Floats) -> Floats:
    """The share of departures that leave n behind, by next supplier, from state reduction.

    The chain falls one level at a time, so folding in the top level changes only the one below.
    """
    capacity, size = counts.shape
    blocks = counts[:, :, None] * transitions
    after_start = np.maximum(np.arange(capacity) - 1, 0)  # those who wait as a service starts
    into_top = at_least[capacity - 1 - after_start, :, None] * transitions
    from_below = []  # for each level, the visits to it for one visit to each state below
    for top in range(capacity - 1, 0, -1):
        visits = into_top[:top].reshape(-1, size) @ time_in_phases(into_top[top], counts[0])
        from_below.append(visits)
        into_top = blocks[top - 1 - after_start[:top]] + (visits @ blocks[0]).reshape(top, size, -1)
    weights = stationary(into_top[0])
    for visits in reversed(from_below):
        weights = np.append(weights, weights @ visits)
        weights /= weights.sum()
    return weights.reshape(capacity, size)
