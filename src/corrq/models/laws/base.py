"""What the simulator and the solvers need to know about a distribution.

SciPy is imported where it is used: checking a configuration and drawing a trace do without it.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable


@dataclass(frozen=True)
class PhaseType:
    """The time to absorption of a Markov chain that begins in `start` and moves by `generator`."""

    start: Floats
    generator: Floats

    @property
    def exits(self) -> Floats:
        """The rate of absorption from each phase."""
        return np.asarray(-self.generator.sum(axis=1))

    @property
    def remaining(self) -> Floats:
        """The mean time to absorption from each phase."""
        return np.linalg.solve(-self.generator, np.ones(len(self.start)))


@dataclass(frozen=True)
class Law(ABC):
    """A distribution of non-negative times. The mean is its only field that carries a unit."""

    mean: float

    @property
    @abstractmethod
    def scv(self) -> float:
        """The squared coefficient of variation, c²."""

    @abstractmethod
    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Independent draws."""

    @abstractmethod
    def sample_length_biased(self, rng: np.random.Generator, size: int) -> Floats:
        """Draws from the density x f(x) / mean: the interval that covers a given instant."""

    @abstractmethod
    def quantile(self, u: Floats) -> Floats:
        """The inverse distribution function, for u in [0, 1)."""

    @abstractmethod
    def stop_loss(self, x: Floats) -> Floats:
        """E[(X - x)+], for x >= 0."""

    @abstractmethod
    def poisson_counts(self, rate: float, size: int) -> Floats:
        """P(a Poisson stream of this rate has j events during X), for j = 0 to size - 1."""

    @property
    def phases(self) -> int | None:
        """The order of the phase-type form, or None if there is no such form."""
        return None

    def phase_type(self) -> PhaseType:
        """The phase-type form, whose size `phases` gives beforehand."""
        family = type(self).__name__.removesuffix("Law").lower()
        raise Unavailable(f"this {family} distribution is not phase-type")

    @property
    def variance(self) -> float:
        return self.scv * self.mean**2

    @property
    def longest(self) -> float | None:
        """The highest value that it can take, if there is one."""
        return self.mean if self.scv == 0 else None

    def with_mean(self, mean: float) -> Self:
        """The same shape on another scale."""
        return replace(self, mean=mean)

    def laplace(self, s: float) -> float:
        """E[exp(-s X)], for s > 0."""
        return float(self.poisson_counts(s, 1)[0])

    def sample_residual(self, rng: np.random.Generator, size: int) -> Floats:
        """The time to the next event of a renewal stream in its steady state."""
        return rng.random(size) * self.sample_length_biased(rng, size)

    def lattice(self, step: float, size: int) -> Floats:
        """Masses at 0, step, 2 step, ..., each value shared between its two neighbours.

        Sharing keeps the mean, and adds at most step² / 4 to the variance.
        """
        mean_survival = -np.diff(self.stop_loss(step * np.arange(size + 1))) / step
        return -np.diff(mean_survival, prepend=1.0)
