"""The gaps between the events of several renewal streams (Section 2)."""

import functools
import itertools
import math
from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq._support.schema import Whole
from corrq.models.base import Model
from corrq.models.distributions import AnyDistribution
from corrq.models.laws import Law, PhaseType
from corrq.models.markov import (
    MarkovArrivals,
    SecondOrder,
    Suppliers,
    phase_counts,
    require_size,
)
from corrq.models.process import BLOCK, Process


class Streams(Model):
    """`count` independent renewal streams, whose gaps have the same `distribution`."""

    count: Annotated[Whole, Field(ge=1, le=10_000)] = 1
    distribution: AnyDistribution

    @property
    def rate(self) -> float:
        return self.count / self.distribution.law.mean


class Superposition(Process):
    """Each service lasts from one event of the merged streams to the next.

    Merging regular streams, such as Erlang ones, gives negatively autocorrelated times.

    Parameters
    ----------
    streams
        A list of `Streams`, one for each group of like streams.

    References
    ----------
    Araghi and Balcioğlu, Section 2 and Tables 3 and 4.
    """

    kind: Literal["superposition"] = "superposition"
    streams: Annotated[list[Streams], Field(min_length=1, max_length=100)]

    @property
    def mean(self) -> float:
        return 1 / sum(group.rate for group in self.streams)

    def blocks(self, rng: np.random.Generator) -> Iterator[Floats]:
        laws = [group.distribution.law for group in self.streams]
        # Seen from an event, one stream has just renewed and the others are in equilibrium.
        latest = [
            law.sample_residual(rng, g.count) for law, g in zip(laws, self.streams, strict=True)
        ]
        renewed = rng.choice(len(laws), p=[group.rate * self.mean for group in self.streams])
        latest[renewed][0] = laws[renewed].sample(rng, 1)[0]

        horizon = BLOCK * self.mean
        ahead = np.concatenate(latest)
        previous = 0.0
        while True:
            drawn = [ahead]
            for law, times in zip(laws, latest, strict=True):
                drawn.extend(_extend(times, horizon, law, rng))
                times -= horizon
            events = np.sort(np.concatenate(drawn))
            due = int(np.searchsorted(events, horizon))
            yield np.diff(events[:due], prepend=previous)
            # Restarting the clock keeps the gaps as precise late in a trace as early.
            previous = (events[due - 1] if due else previous) - horizon
            ahead = events[due:] - horizon

    def second_order(self, lags: int) -> SecondOrder:
        if suppliers := self.suppliers():
            return suppliers.second_order(lags)
        # Counts of independent streams add, and so do their long-run variances.
        dispersion = self.mean * sum(g.rate * g.distribution.law.scv for g in self.streams)
        try:
            variance, covariances, _ = self.markov_arrivals().second_order(lags)
        except Unavailable:
            variance, covariances = self._variance(), np.empty(0)
        return SecondOrder(variance, covariances, dispersion * self.mean**2)

    def suppliers(self) -> Suppliers | None:
        if sum(group.count for group in self.streams) > 1:
            return None
        return Suppliers(np.ones((1, 1)), [self.streams[0].distribution.law])

    def markov_arrivals(self) -> MarkovArrivals:
        orders = phase_counts([group.distribution.law for group in self.streams])
        sizes = zip(orders, self.streams, strict=True)
        require_size(math.prod(math.comb(g.count + order - 1, g.count) for order, g in sizes))
        groups = [_lump(g.distribution.law.phase_type(), g.count) for g in self.streams]
        return functools.reduce(_merge, groups)

    def _variance(self) -> float:
        """E[X²] = 2 E[X] ∫ P(no event in a window of length t) dt, by the trapezoid in log t."""
        t = self.mean * np.exp(np.linspace(-25, 15, 200_001))
        quiet = np.ones(len(t))
        for group in self.streams:
            law = group.distribution.law
            quiet *= (law.stop_loss(t) / law.mean) ** group.count
        return 2 * self.mean * float(np.trapezoid(quiet * t, np.log(t))) - self.mean**2


def _extend(latest: Floats, horizon: float, law: Law, rng: np.random.Generator) -> Iterator[Floats]:
    """Draw events until every stream of a group has passed the horizon, updating `latest`."""
    while len(behind := np.flatnonzero(latest < horizon)):
        each = int((horizon - latest[behind].mean()) / law.mean) + 8
        gaps = law.sample(rng, len(behind) * each).reshape(len(behind), each)
        events = latest[behind, None] + np.cumsum(gaps, axis=1)
        latest[behind] = events[:, -1]
        yield events.ravel()


def _lump(law: PhaseType, count: int) -> MarkovArrivals:
    """Like streams as one process, whose state says only how many are in each phase."""
    phases = range(len(law.start))
    states = itertools.combinations_with_replacement(phases, count)
    index = {state: position for position, state in enumerate(states)}
    renewals = np.outer(law.exits, law.start)
    d0, d1 = np.zeros((2, len(index), len(index)))
    for state, row in index.items():
        for origin, goal in itertools.product(set(state), phases):
            moved = list(state)
            moved[state.index(origin)] = goal
            column = index[tuple(sorted(moved))]
            d0[row, column] += state.count(origin) * law.generator[origin, goal]
            d1[row, column] += state.count(origin) * renewals[origin, goal]
    return MarkovArrivals(d0, d1)


def _merge(first: MarkovArrivals, second: MarkovArrivals) -> MarkovArrivals:
    def kronecker_sum(a: Floats, b: Floats) -> Floats:
        return np.kron(a, np.eye(len(b))) + np.kron(np.eye(len(a)), b)

    return MarkovArrivals(kronecker_sum(first.d0, second.d0), kronecker_sum(first.d1, second.d1))
