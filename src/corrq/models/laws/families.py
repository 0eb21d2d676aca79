"""The families of distributions. Exponential and Erlang are members of `GammaLaw`."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats
from corrq.models.laws.base import Law, PhaseType
from corrq.models.laws.poisson import mixed_poisson, poisson_probabilities, quadrature, reach


@dataclass(frozen=True)
class GammaLaw(Law):
    """Gamma. A whole shape k is the Erlang distribution of Eq. 3."""

    shape: float

    @property
    def scv(self) -> float:
        return 1 / self.shape

    @property
    def scale(self) -> float:
        return self.mean / self.shape

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        if self.shape == 1:
            return rng.exponential(self.mean, size)
        return rng.gamma(self.shape, self.scale, size)

    def sample_length_biased(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.gamma(self.shape + 1, self.scale, size)

    def quantile(self, u: Floats) -> Floats:
        if self.shape == 1:
            return -self.mean * np.log1p(-u)
        from scipy.special import gammaincinv

        return np.asarray(self.scale * gammaincinv(self.shape, u))

    def stop_loss(self, x: Floats) -> Floats:
        from scipy.special import gammaincc

        y = x / self.scale
        return np.asarray(self.mean * gammaincc(self.shape + 1, y) - x * gammaincc(self.shape, y))

    def poisson_counts(self, rate: float, size: int) -> Floats:
        """Negative binomial, from the ratios of successive terms."""
        j = np.arange(1, size)
        log_ratios = np.log1p((self.shape - 1) / j) - math.log1p(1 / (rate * self.scale))
        log_first = -self.shape * math.log1p(rate * self.scale)
        return np.exp(log_first + np.concatenate([[0.0], np.cumsum(log_ratios)]))

    @property
    def phases(self) -> int | None:
        stages = round(self.shape)
        return stages if math.isclose(self.shape, stages, rel_tol=1e-12) else None

    def phase_type(self) -> PhaseType:
        if self.phases is None:
            return super().phase_type()
        stay = np.eye(self.phases)
        return PhaseType(stay[0], (np.eye(self.phases, k=1) - stay) / self.scale)


def exponential(mean: float = 1.0) -> GammaLaw:
    """The exponential distribution: the interarrival time of Poisson arrivals."""
    return GammaLaw(mean, shape=1)


@dataclass(frozen=True)
class DeterministicLaw(Law):
    """A constant."""

    @property
    def scv(self) -> float:
        return 0.0

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return np.full(size, float(self.mean))

    def sample_length_biased(self, rng: np.random.Generator, size: int) -> Floats:
        return self.sample(rng, size)

    def quantile(self, u: Floats) -> Floats:
        return np.full(np.shape(u), float(self.mean))

    def stop_loss(self, x: Floats) -> Floats:
        return np.maximum(self.mean - x, 0.0)

    def poisson_counts(self, rate: float, size: int) -> Floats:
        return poisson_probabilities(np.arange(size, dtype=float), rate * self.mean)


@dataclass(frozen=True)
class HyperexponentialLaw(Law):
    """A mixture of two exponentials that contribute equally to the mean."""

    variability: float  # c², at least 1

    @property
    def scv(self) -> float:
        return self.variability

    @property
    def weights(self) -> Floats:
        """The probabilities of the fast phase and of the slow one."""
        fast = (1 + math.sqrt((self.scv - 1) / (self.scv + 1))) / 2
        return np.array([fast, 1 - fast])

    @property
    def rates(self) -> Floats:
        return 2 * self.weights / self.mean

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        fast = rng.random(size) < self.weights[0]
        return rng.standard_exponential(size) / np.where(fast, *self.rates)

    def sample_length_biased(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.standard_gamma(2, size) / np.where(rng.random(size) < 0.5, *self.rates)

    def quantile(self, u: Floats) -> Floats:
        """Newton's method on log P(X > x), which is convex, so the steps rise to the root."""
        target = np.log1p(-u)
        x = np.zeros(np.shape(u))
        for _ in range(50):
            fast, slow = (w * np.exp(-r * x) for w, r in zip(self.weights, self.rates, strict=True))
            hazard = (self.rates[0] * fast + self.rates[1] * slow) / (fast + slow)
            step = (np.log(fast + slow) - target) / hazard
            x += step
            if np.all(step <= 1e-9 * (x + self.mean)):
                break
        return np.maximum(x, 0.0)

    def stop_loss(self, x: Floats) -> Floats:
        return np.asarray(self.mean / 2 * (np.exp(-self.rates[0] * x) + np.exp(-self.rates[1] * x)))

    def poisson_counts(self, rate: float, size: int) -> Floats:
        geometric = [exponential(1 / r).poisson_counts(rate, size) for r in self.rates]
        return self.weights @ np.array(geometric)

    @property
    def phases(self) -> int:
        return 2

    def phase_type(self) -> PhaseType:
        return PhaseType(self.weights, -np.diag(self.rates))


class _ByQuadrature(Law):
    """A family whose Poisson counts come from its density."""

    @abstractmethod
    def density(self, x: Floats) -> Floats:
        """The density, inside the support."""

    def poisson_counts(self, rate: float, size: int) -> Floats:
        return mixed_poisson(*self._quadrature(rate, top=reach(size)), size, self.scv >= 0.5)

    def laplace(self, s: float) -> float:
        """Accurate however small it is, which the count of zero events is not."""
        x, masses = self._quadrature(s, top=750)
        return float(masses @ np.exp(-x))

    def _quadrature(self, rate: float, top: float) -> tuple[Floats, Floats]:
        scaled = self.with_mean(rate * self.mean)
        return quadrature(scaled.density, scaled.quantile, top)


@dataclass(frozen=True)
class UniformLaw(_ByQuadrature):
    """Uniform on mean × (1 ± spread)."""

    spread: float

    @property
    def scv(self) -> float:
        return self.spread**2 / 3

    @property
    def bounds(self) -> tuple[float, float]:
        return self.mean * (1 - self.spread), self.mean * (1 + self.spread)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.uniform(*self.bounds, size)

    def sample_length_biased(self, rng: np.random.Generator, size: int) -> Floats:
        low, high = self.bounds
        return np.sqrt(rng.uniform(low**2, high**2, size))

    def density(self, x: Floats) -> Floats:
        return np.full(np.shape(x), 1 / (2 * self.spread * self.mean))

    @property
    def longest(self) -> float:
        return self.bounds[1]

    def quantile(self, u: Floats) -> Floats:
        low, high = self.bounds
        return low + (high - low) * u

    def stop_loss(self, x: Floats) -> Floats:
        low, high = self.bounds
        inside = (high - np.clip(x, low, high)) ** 2 / (2 * (high - low))
        return np.asarray(inside + np.maximum(low - x, 0.0))


@dataclass(frozen=True)
class WeibullLaw(_ByQuadrature):
    """P(X > x) = exp(-(x / scale)^shape), as in Section 3.2."""

    shape: float

    @property
    def scv(self) -> float:
        return math.expm1(math.lgamma(1 + 2 / self.shape) - 2 * math.lgamma(1 + 1 / self.shape))

    @property
    def scale(self) -> float:
        return self.mean / math.gamma(1 + 1 / self.shape)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return self.scale * rng.standard_exponential(size) ** (1 / self.shape)

    def sample_length_biased(self, rng: np.random.Generator, size: int) -> Floats:
        return self.scale * rng.standard_gamma(1 + 1 / self.shape, size) ** (1 / self.shape)

    def density(self, x: Floats) -> Floats:
        hazard = self._cumulative_hazard(x)
        return self.shape / x * hazard * np.exp(-hazard)

    def quantile(self, u: Floats) -> Floats:
        return self.scale * (-np.log1p(-u)) ** (1 / self.shape)

    def stop_loss(self, x: Floats) -> Floats:
        from scipy.special import gammaincc

        hazard = self._cumulative_hazard(x)
        return np.asarray(self.mean * gammaincc(1 + 1 / self.shape, hazard) - x * np.exp(-hazard))

    def _cumulative_hazard(self, x: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return (x / self.scale) ** self.shape


@dataclass(frozen=True)
class LognormalLaw(_ByQuadrature):
    """The exponential of a normal variable."""

    variability: float  # c²

    @property
    def scv(self) -> float:
        return self.variability

    @property
    def sigma(self) -> float:
        return math.sqrt(math.log1p(self.scv))

    @property
    def mu(self) -> float:
        return math.log(self.mean) - self.sigma**2 / 2

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.lognormal(self.mu, self.sigma, size)

    def sample_length_biased(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.lognormal(self.mu + self.sigma**2, self.sigma, size)

    def density(self, x: Floats) -> Floats:
        z = (np.log(x) - self.mu) / self.sigma
        return np.exp(-(z**2) / 2) / (x * self.sigma * math.sqrt(2 * math.pi))

    def quantile(self, u: Floats) -> Floats:
        from scipy.special import ndtri

        return np.asarray(np.exp(self.mu + self.sigma * ndtri(u)))

    def stop_loss(self, x: Floats) -> Floats:
        from scipy.special import ndtr

        with np.errstate(divide="ignore"):
            z = (np.log(x) - self.mu) / self.sigma
        return np.asarray(self.mean * ndtr(self.sigma - z) - x * ndtr(-z))
