"""Service times that depend on the supplier of the raw material (Section 3.1)."""

from collections.abc import Iterator
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from corrq._support.arrays import Floats
from corrq.models.distributions import AnyDistribution
from corrq.models.markov import Chain, MarkovArrivals, SecondOrder, Suppliers
from corrq.models.matrices import TransitionMatrix
from corrq.models.process import BLOCK, Process


class Switching(Process):
    """A Markov chain picks each job's supplier, and each supplier has its own distribution.

    Parameters
    ----------
    transitions
        The chain's transition matrix, irreducible, with rows that sum to 1.
    distributions
        One for each supplier.

    References
    ----------
    Araghi and Balcioğlu, Section 3.1 and Tables 7 and 8.
    """

    kind: Literal["switching"] = "switching"
    transitions: TransitionMatrix
    distributions: list[AnyDistribution]

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        if len(self.distributions) != len(self.transitions):
            raise ValueError(
                f"transitions has {len(self.transitions)} rows, but distributions has "
                f"{len(self.distributions)} entries; give one distribution for each supplier"
            )
        return self

    def suppliers(self) -> Suppliers:
        rows = np.array(self.transitions)
        laws = [spec.law for spec in self.distributions]
        return Suppliers(rows / rows.sum(axis=1, keepdims=True), laws)

    @property
    def mean(self) -> float:
        return self.suppliers().mean

    def blocks(self, rng: np.random.Generator) -> Iterator[Floats]:
        suppliers = self.suppliers()
        chain = Chain(suppliers.transitions, suppliers.shares, rng)
        while True:
            path = chain.advance(BLOCK)
            times = np.empty(BLOCK)
            for supplier, law in enumerate(suppliers.laws):
                jobs = np.flatnonzero(path == supplier)
                times[jobs] = law.sample(rng, len(jobs))
            yield times

    def second_order(self, lags: int) -> SecondOrder:
        return self.suppliers().second_order(lags)

    def markov_arrivals(self) -> MarkovArrivals:
        return self.suppliers().markov_arrivals()
