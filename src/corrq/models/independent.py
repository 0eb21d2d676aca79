"""Independent service times: the baseline."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from corrq._support.arrays import Floats
from corrq.models.distributions import AnyDistribution
from corrq.models.markov import MarkovArrivals, SecondOrder, Suppliers
from corrq.models.process import BLOCK, Process


class Independent(Process):
    """Independent draws from one distribution.

    Parameters
    ----------
    distribution
        The distribution of each time.
    """

    kind: Literal["independent"] = "independent"
    distribution: AnyDistribution

    @property
    def mean(self) -> float:
        return self.distribution.law.mean

    def blocks(self, rng: np.random.Generator) -> Iterator[Floats]:
        while True:
            yield self.distribution.law.sample(rng, BLOCK)

    def second_order(self, lags: int) -> SecondOrder:
        variance = self.distribution.law.variance
        return SecondOrder(variance, np.zeros(lags), variance)

    def suppliers(self) -> Suppliers:
        return Suppliers(np.ones((1, 1)), [self.distribution.law])

    def markov_arrivals(self) -> MarkovArrivals:
        return self.suppliers().markov_arrivals()
