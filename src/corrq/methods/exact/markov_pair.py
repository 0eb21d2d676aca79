"""MAP/MAP/1, with a service process that stands still while the server is idle.

The number in the system, with both phases, is a quasi-birth-death chain. Its G holds the phases in
which a busy period ends. The same G gives the wait: the age of the customer in service, with the
arrival phase just after that customer came, has the density x₀ (D1 ⊗ I) exp(T x), where

    T = I ⊗ S0 + G (D1 ⊗ I).

So the wait is matrix-exponential of the order of the chain's phases, and not of their square.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from corrq._support.errors import Unavailable
from corrq.methods.exact.cyclic_reduction import MAX_SIZE, censored_level
from corrq.models.markov import MarkovArrivals
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.solution import Solution
from corrq.queueing.tail import MatrixExponential, Tail


class MarkovPairQueue(Solution):
    """Time is counted in mean service times, so the arrival rate is ρ."""

    def __init__(self, service: MarkovArrivals, arrivals: MarkovArrivals, rho: float) -> None:
        if (size := len(service.d0) * len(arrivals.d0)) > MAX_SIZE:
            raise Unavailable(
                f"arrival states × service states is {size:,}, and the limit is {MAX_SIZE:,}"
            )
        self._unit, self._rho = service.mean, rho
        of_arrivals, of_service = np.eye(len(arrivals.d0)), np.eye(len(service.d0))
        d0, up = (np.kron(d * arrivals.mean * rho, of_service) for d in (arrivals.d0, arrivals.d1))
        s0, down = (np.kron(of_arrivals, s * service.mean) for s in (service.d0, service.d1))

        visits = np.linalg.inv(-censored_level(up, d0 + s0, down))
        descent, self._rate_matrix = visits @ down, up @ visits
        descent /= descent.sum(axis=1, keepdims=True)
        # Some phases may never be seen in an empty system, so the balance is solved as it stands.
        balance = d0 + up @ descent
        balance[:, 0] = 1
        self._empty = (1 - rho) * np.linalg.solve(balance.T, np.eye(size)[0])
        self._busy_starts, self._later_starts = self._empty @ up, descent @ up.sum(axis=1)
        self._age = s0 + descent @ up

    @property
    def mean_wait(self) -> float:
        once = np.linalg.solve(-self._age, self._later_starts)
        return self._unit * float(self._busy_starts @ np.linalg.solve(-self._age, once)) / self._rho

    @cached_property
    def tail(self) -> Tail:
        """A customer's wait is the age at which its service starts."""
        end = np.linalg.solve(-self._age, self._later_starts) / self._rho
        return MatrixExponential(self._busy_starts, self._age / self._unit, end)

    @property
    def occupancy(self) -> Occupancy:
        return Occupancy.from_excesses(self._excesses())

    def _excesses(self) -> Iterator[float]:
        """E[(N - n)+] = x₀ Rⁿ⁺¹ (I - R)⁻² 1."""
        gap = np.eye(len(self._empty)) - self._rate_matrix
        weights = np.linalg.solve(gap, np.linalg.solve(gap, np.ones(len(gap))))
        level = self._empty
        while True:
            level = level @ self._rate_matrix
            yield float(level @ weights)
