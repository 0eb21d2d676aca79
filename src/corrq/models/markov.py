"""Markov chains, and the two Markovian forms of a service process that have exact solvers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq._support.compiled import kernel
from corrq._support.errors import Unavailable
from corrq.models.laws import Law

#: The largest matrices that the exact method takes on. Its time grows with the cube.
MAX_STATES = 400


class SecondOrder(NamedTuple):
    """Second moments of a stationary sequence."""

    variance: float | None
    covariances: Floats  # from lag 1
    long_run_variance: float  # the limit of Var(sum of n values) / n


def require_size(states: int) -> None:
    """Refuse a Markovian form that is too large, before it is built."""
    if states > MAX_STATES:
        count = f"{states:,}" if states < 10**9 else "over a billion"
        raise Unavailable(f"it needs {count} states, and the size limit is {MAX_STATES}")


def phase_counts(laws: Sequence[Law]) -> list[int]:
    """The order of each law's phase-type form."""
    counts = [law.phases for law in laws if law.phases is not None]
    if len(counts) < len(laws):
        raise Unavailable("a process has a distribution that is not phase-type")
    return counts


def stationary(matrix: Floats) -> Floats:
    """The stationary vector of an irreducible generator or transition matrix.

    State reduction never subtracts, so it stays accurate where a linear solve does not: with rates
    many orders of magnitude apart.

    References
    ----------
    Grassmann, Taksar and Heyman, "Regenerative analysis and steady state distributions for Markov
    chains", Operations Research 33, 1985.
    """
    rates = np.array(matrix, dtype=float)
    for last in range(len(rates) - 1, 0, -1):
        rates[:last, last] /= rates[last, :last].sum()
        rates[:last, :last] += np.outer(rates[:last, last], rates[last, :last])
    weights = np.ones(len(rates))
    for state in range(1, len(rates)):
        weights[state] = weights[:state] @ rates[:state, state]
    return np.asarray(weights / weights.sum())


class Chain:
    """A path of a discrete Markov chain, drawn a stretch at a time."""

    def __init__(self, transitions: Floats, start: Floats, rng: np.random.Generator) -> None:
        cumulative = np.cumsum(transitions, axis=1)
        self._cumulative = cumulative / cumulative[:, -1:]
        self._state = int(rng.choice(len(start), p=start))
        self._rng = rng

    def advance(self, steps: int) -> Integers:
        path = _walk(self._cumulative, self._state, self._rng.random(steps))
        self._state = int(path[-1])
        return path[:-1]


@kernel("int64[::1](float64[:, ::1], int64, float64[::1])")
def _walk(cumulative: Floats, state: int, uniforms: Floats) -> Integers:
    path = np.empty(len(uniforms) + 1, np.int64)
    path[0] = state
    for step in range(len(uniforms)):
        following = 0
        while cumulative[state, following] <= uniforms[step]:
            following += 1
        path[step + 1] = state = following
    return path


def _chain_second_order(
    variance: float, left: Floats, transitions: Floats, right: Floats, start: Floats, lags: int
) -> SecondOrder:
    """Second moments of a sequence with E[X_0 X_j] = left P^j right, where `start` P = `start`."""
    centred = right - start @ right
    covariances = np.empty(lags)
    ahead = centred
    for lag in range(lags):
        ahead = transitions @ ahead
        covariances[lag] = left @ ahead
    # The fundamental matrix sums all powers of P, for periodic chains too.
    summed = np.linalg.solve(np.eye(len(start)) - transitions + start, transitions @ centred)
    return SecondOrder(variance, covariances, variance + 2 * float(left @ summed))


@dataclass(frozen=True)
class MarkovArrivals:
    """A Markovian arrival process: `d1` holds the moves that end a service, `d0` the others."""

    d0: Floats
    d1: Floats

    @cached_property
    def phase_probabilities(self) -> Floats:
        """The share of busy time in each phase."""
        return stationary(self.d0 + self.d1)

    @cached_property
    def mean(self) -> float:
        return 1 / float(self.phase_probabilities @ self.d1.sum(axis=1))

    def second_order(self, lags: int) -> SecondOrder:
        time_in_phase = np.linalg.inv(-self.d0)
        start = self.mean * self.phase_probabilities @ self.d1
        left, right = start @ time_in_phase, time_in_phase.sum(axis=1)
        variance = 2 * float(left @ right) - self.mean**2
        return _chain_second_order(variance, left, time_in_phase @ self.d1, right, start, lags)


@dataclass(frozen=True)
class Suppliers:
    """A Markov chain that picks the distribution of each service time (Section 3.1)."""

    transitions: Floats
    laws: Sequence[Law]

    @cached_property
    def shares(self) -> Floats:
        return stationary(self.transitions)

    @cached_property
    def means(self) -> Floats:
        return np.array([law.mean for law in self.laws])

    @cached_property
    def mean(self) -> float:
        return float(self.shares @ self.means)

    @cached_property
    def variance(self) -> float:
        within = np.array([law.variance for law in self.laws])
        return float(self.shares @ (within + (self.means - self.mean) ** 2))

    def second_order(self, lags: int) -> SecondOrder:
        left = self.shares * self.means
        return _chain_second_order(
            self.variance, left, self.transitions, self.means, self.shares, lags
        )

    def markov_arrivals(self) -> MarkovArrivals:
        from scipy.linalg import block_diag

        require_size(sum(phase_counts(self.laws)))
        forms = [law.phase_type() for law in self.laws]
        exits = block_diag(*(form.exits[:, None] for form in forms))
        starts = block_diag(*(form.start for form in forms))
        d0 = block_diag(*(form.generator for form in forms))
        return MarkovArrivals(d0, exits @ self.transitions @ starts)
