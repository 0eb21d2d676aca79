"""Queues written out state by state and solved directly, to check the solvers against."""

from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.sparse.linalg import expm_multiply

from corrq.models.markov import MarkovArrivals, Suppliers, stationary

POISSON = MarkovArrivals(-np.eye(1), np.eye(1))


def close(expected, rel=1e-9):
    """Relative alone: pytest's default would pass any two tiny probabilities."""
    return pytest.approx(expected, rel=rel, abs=0)


def renewal(law):
    return Suppliers(np.eye(1), [law]).markov_arrivals()


@st.composite
def markov_arrivals(draw):
    """Dense or sparse, and irreducible through a cycle of the phases."""
    size = draw(st.integers(1, 3))
    rates = st.lists(st.just(0.0) | st.floats(0.05, 5), min_size=size**2, max_size=size**2)
    quiet, events = (np.reshape(draw(rates), (size, size)) for _ in range(2))
    quiet += draw(st.floats(0.01, 1)) * np.roll(np.eye(size), 1, axis=1)
    events[-1, 0] += draw(st.floats(0.1, 5))
    return MarkovArrivals(quiet - np.diag((quiet + events).sum(axis=1)), events)


@dataclass
class DirectQueue:
    """Each busy server runs `service`, so several servers need it to be exponential."""

    service: MarkovArrivals
    arrivals: MarkovArrivals
    rho: float
    capacity: int
    servers: int = 1
    abandon_rate: float = 0.0

    def __post_init__(self):
        speed = self.rho * self.servers * self.arrivals.mean / self.service.mean
        self._d0, self._d1 = self.arrivals.d0 * speed, self.arrivals.d1 * speed
        shape = (self.capacity + 1, len(self._d0), len(self.service.d0))
        states = list(np.ndindex(shape))
        rates = np.zeros(shape + shape)
        for state in states:
            for following, rate in self._moves(*state):
                rates[state + following] += rate
        rates = rates.reshape(len(states), -1)[::-1, ::-1]  # no state of a full system is transient
        shares = stationary(rates)[::-1].reshape(shape)

        self.probabilities = shares.sum(axis=(1, 2))
        found = np.einsum("nas,a->ns", shares, self._d1.sum(axis=1))
        found /= found.sum()
        self.loss_probability = found[-1].sum()
        self._follow_a_customer(found[: self.servers].sum(), found[self.servers : -1])

    def _moves(self, n, a, s):
        for b in range(len(self._d0)):
            yield (n, b, s), self._d0[a, b] * (a != b)
            yield (min(n + 1, self.capacity), b, s), self._d1[a, b]
        if busy := min(n, self.servers):
            yield (n - 1, a, s), (n - busy) * self.abandon_rate
            for t in range(len(self.service.d0)):
                yield (n, a, t), busy * self.service.d0[s, t] * (s != t)
                yield (n - 1, a, t), busy * self.service.d1[s, t]

    def _follow_a_customer(self, at_once, found):
        """Its state is the number ahead of it in the queue, and the service phase."""
        ahead, same = np.arange(len(found)), np.eye(len(self.service.d0))
        s0, s1 = self.servers * self.service.d0, self.servers * self.service.d1
        giving_up = self.abandon_rate * (np.diag(ahead[1:], -1) - np.diag(ahead + 1))
        self._tagged = (
            np.kron(np.eye(len(found)), s0)
            + np.kron(np.eye(len(found), k=-1), s1)
            + np.kron(giving_up, same)
        )
        self._is_served = np.linalg.solve(-self._tagged, np.kron(ahead == 0, s1.sum(axis=1)))
        time_in_state = np.linalg.solve(-self._tagged.T, found.ravel())
        served = at_once + found.ravel() @ self._is_served
        self._start = found.ravel() / served
        self.abandon_probability = self.abandon_rate * time_in_state.sum()
        self.mean_wait = time_in_state @ self._is_served / served

    def survival(self, t):
        return self._start @ expm_multiply(self._tagged * t, self._is_served)


def assert_same_waits(queue, direct):
    assert queue.mean_wait == close(direct.mean_wait)
    assert queue.delay_probability == close(direct.survival(0))
    typical = direct.mean_wait / direct.survival(0)
    for t in (0, 0.01 * typical, typical, 4 * typical):
        assert queue.tail.survival(t) == close(direct.survival(t), 1e-8)
    if queue.delay_probability > 0.01:
        assert direct.survival(queue.tail.percentile(99)) == close(0.01, 1e-8)
