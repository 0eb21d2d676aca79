"""A distribution that was estimated from data, and has no formula."""

from dataclasses import dataclass, field

import numpy as np

from corrq._support.arrays import Floats
from corrq.models.laws.base import Law


@dataclass(frozen=True, eq=False)
class Empirical(Law):
    """Equally likely values."""

    shape: Floats = field(repr=False)  # the values in rising order, over their mean

    __eq__, __hash__ = object.__eq__, object.__hash__

    @classmethod
    def of(cls, values: Floats) -> "Empirical":
        return cls(float(values.mean()), np.sort(values) / values.mean())

    @property
    def scv(self) -> float:
        return float(self.shape.var())

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return self.quantile(rng.random(size))

    def sample_length_biased(self, rng: np.random.Generator, size: int) -> Floats:
        return self.mean * rng.choice(self.shape, size, p=self.shape / self.shape.sum())

    def quantile(self, u: Floats) -> Floats:
        return self.mean * self.shape[(u * len(self.shape)).astype(np.int64)]

    def stop_loss(self, x: Floats) -> Floats:
        return np.asarray(np.maximum(self.mean * self.shape - x[..., None], 0).mean(axis=-1))

    def poisson_counts(self, rate: float, size: int) -> Floats:
        from scipy.stats import poisson

        counts = poisson.pmf(np.arange(size)[:, None], rate * self.mean * self.shape)
        return np.asarray(counts.mean(axis=1))
