"""MAP/M/c: Markovian arrivals at several exponential servers, with endless room.

From c customers up, the probabilities are x Rʲ, by the arrival phase. A customer who finds c + j
others waits for j + 1 completions at the rate cμ, and so

    P(W > t) = x (I - R)⁻¹ exp(-cμ (I - R) t) D1 1 / λ.
"""

from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.methods.exact.cyclic_reduction import censored_level
from corrq.methods.exact.finite_levels import time_in_phases
from corrq.models.markov import MarkovArrivals, require_size, stationary
from corrq.queueing.solution import Solution
from corrq.queueing.tail import MatrixExponential, Tail

MAX_SERVERS = 100_000
_MAX_WORK = 5e7  # servers × phases², which takes about 5 s


class MarkovArrivalsQueue(Solution):
    """Time is counted in units of 1 / cμ, so the arrival rate is ρ."""

    def __init__(
        self, arrivals: MarkovArrivals, mean_service: float, servers: int, rho: float
    ) -> None:
        require_size(phases := len(arrivals.d0))
        if servers > (limit := min(MAX_SERVERS, int(_MAX_WORK / phases**2))):
            raise Unavailable(f"with {phases} arrival states, the limit is {limit:,} servers")
        if rho >= 1:
            raise Unavailable("a load of 1 or more needs a capacity or patience")
        self._unit, identity = mean_service / servers, np.eye(phases)
        d0, d1 = (d * arrivals.mean * rho for d in (arrivals.d0, arrivals.d1))
        d0 -= np.diag((d0 + d1).sum(axis=1))  # a user's rows sum to 0 only to six digits

        rate_matrix = d1 @ np.linalg.inv(-censored_level(d1, d0 - identity, identity))
        from_below, time_below, scale = _levels_below(d0, d1, servers)
        all_busy = stationary(d0 + from_below + rate_matrix)
        self._gap = identity - rate_matrix
        queueing = scale * np.linalg.solve(self._gap.T, all_busy)
        self._start = queueing / (all_busy @ time_below + queueing.sum())
        self._end = d1.sum(axis=1) / rho

    @property
    def mean_wait(self) -> float:
        return self._unit * float(self._start @ np.linalg.solve(self._gap, self._end))

    @property
    def delay_probability(self) -> float:
        return float(self._start @ self._end)

    @cached_property
    def tail(self) -> Tail:
        return MatrixExponential(self._start, -self._gap / self._unit, self._end)


def _levels_below(d0: Floats, d1: Floats, servers: int) -> tuple[Floats, Floats, float]:
    """Fold the levels with an idle server into level c, from the empty system upward.

    For each unit of time at level c, this gives the returns to it from below, by phase, and the
    time spent below. That time can overflow, so it comes multiplied by the third value.
    """
    arriving = d1.sum(axis=1)
    returns, time_below, scale = np.zeros_like(d0), np.zeros(len(d0)), 1.0
    for busy in range(1, servers + 1):
        one_below = busy / servers * time_in_phases(d0 + returns, arriving)
        returns, time_below = one_below @ d1, one_below @ (time_below + scale)
        if (largest := float(time_below.max())) > 1:
            time_below, scale = time_below / largest, scale / largest
    return returns, time_below, scale
