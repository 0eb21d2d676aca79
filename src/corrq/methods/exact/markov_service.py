"""GI/MAP/1: renewal arrivals, and service by a Markovian arrival process that stops when idle.

The age of the customer in service, with the service phase, has the density θ (-T) exp(T x), where
θ is the phase's distribution over busy time (Sengupta's matrix-exponential form) and

    T = D0 + R D1,    R = E[exp(T A)],    for an interarrival time A.

The arrival law enters only through R, so every matrix has the size of the service process.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.methods.exact.cyclic_reduction import MAX_SIZE, rate_matrix_by_reduction
from corrq.methods.exact.iteration import fixed_point
from corrq.models.laws import DeterministicLaw, GammaLaw, HyperexponentialLaw, Law
from corrq.models.markov import MarkovArrivals
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.solution import Solution
from corrq.queueing.tail import MatrixExponential, Tail

_STEPS_FROM_ZERO = 80
_STEPS_BEFORE_REDUCTION = 300


class MarkovServiceQueue(Solution):
    """The steady state of the queue, for phase-type or deterministic arrivals."""

    def __init__(self, service: MarkovArrivals, arrivals: Law, rho: float) -> None:
        self._d0, self._d1 = service.d0 * service.mean, service.d1 * service.mean
        self._gaps = arrivals.with_mean(1 / rho)  # time is counted in mean services
        self._mean_gap = service.mean / rho
        self._rate_matrix = self._solve()
        self._service, self._age = service, self._d0 + self._rate_matrix @ self._d1
        self._weights = rho * np.linalg.solve(-self._age.T, service.phase_probabilities)

    @property
    def mean_wait(self) -> float:
        """Little's law, on the mean number waiting: E[(N - 1)+]."""
        return self._mean_gap * float(self._weights @ self._rate_matrix @ self._d1.sum(axis=1))

    @cached_property
    def tail(self) -> Tail:
        """A wait is the age at which a service starts: P(W > t) = θ exp(T t) R D1 1."""
        end, service = self._rate_matrix @ self._d1.sum(axis=1), self._service
        return MatrixExponential(service.phase_probabilities, self._age / service.mean, end)

    @property
    def occupancy(self) -> Occupancy:
        return Occupancy.from_excesses(self._excesses())

    def _excesses(self) -> Iterator[float]:
        """E[(N - n)+] = ρ θ (-T)⁻¹ Rⁿ D1 1."""
        completions = self._d1.sum(axis=1)
        while True:
            yield float(self._weights @ completions)
            completions = self._rate_matrix @ completions

    def _solve(self) -> Floats:
        def step(rate_matrix: Floats) -> Floats:
            return _matrix_transform(self._gaps, self._d0 + rate_matrix @ self._d1)

        with suppress(Unavailable):
            return fixed_point(step, np.zeros_like(self._d0), _STEPS_FROM_ZERO)
        # In heavy traffic the largest eigenvalue of R is the slow part. A start that has it right
        # keeps it right.
        start = self._largest_eigenvalue() * np.eye(len(self._d0))
        if not self._gaps.phases or self._gaps.phases * len(start) > MAX_SIZE:
            return fixed_point(step, start)
        with suppress(Unavailable):
            return fixed_point(step, start, _STEPS_BEFORE_REDUCTION)
        return rate_matrix_by_reduction(self._d0, self._d1, self._gaps.phase_type())

    def _largest_eigenvalue(self) -> float:
        """η = E[exp(-γ A)], where -γ is the largest eigenvalue of D0 + η D1; or 0 if unresolved."""
        from scipy.optimize import brentq

        def largest(matrix: Floats) -> float:
            return float(np.linalg.eigvals(matrix).real.max())

        def imbalance(decay: float) -> float:
            return 1 + largest(self._d0 + self._gaps.laplace(decay) * self._d1) / decay

        high = -largest(self._d0)
        low = high / 8
        while imbalance(low) > 0 and low > 1e-12:
            high, low = low, low / 8
        if not imbalance(low) < 0 < imbalance(high):
            return 0.0
        return self._gaps.laplace(brentq(imbalance, low, high, xtol=1e-16, rtol=1e-13))


def _matrix_transform(law: Law, generator: Floats) -> Floats:
    """E[exp(generator × X)]."""
    identity = np.eye(len(generator))
    if isinstance(law, GammaLaw) and law.phases:
        return np.linalg.matrix_power(np.linalg.inv(identity - law.scale * generator), law.phases)
    if isinstance(law, HyperexponentialLaw):
        phases = [np.linalg.inv(identity - generator / rate) for rate in law.rates]
        return np.tensordot(law.weights, phases, axes=1)
    if isinstance(law, DeterministicLaw):
        from scipy.linalg import expm

        return np.asarray(expm(law.mean * generator))
    raise Unavailable("the arrival law is neither phase-type nor deterministic")
