"""Autoregressive to anything (ARTA): any distribution, with a Gaussian autoregression's memory."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from corrq._support.arrays import Floats
from corrq._support.compiled import kernel
from corrq._support.schema import Number
from corrq.models.distributions import AnyDistribution
from corrq.models.markov import MarkovArrivals, SecondOrder, Suppliers
from corrq.models.process import BLOCK, Process

_SLOWEST = 0.9999  # the factor by which the memory may fade in one step, at most
_TERMS = 100  # of the Hermite series


class ARTA(Process):
    """A Gaussian autoregression Z picks each time's quantile, Φ(Z).

    Parameters
    ----------
    coefficients
        a₁ to aₚ in Z(n) = a₁ Z(n − 1) + ... + aₚ Z(n − p) + noise. Z has variance 1.
    marginal
        The distribution of each time.

    References
    ----------
    Cario and Nelson, "Autoregressive to anything: time-series input processes for simulation",
    Operations Research Letters 19, 1996.
    """

    kind: Literal["arta"] = "arta"
    coefficients: Annotated[list[Number], Field(min_length=1, max_length=100)]
    marginal: AnyDistribution

    @model_validator(mode="after")
    def _is_stationary(self) -> Self:
        if (fading := self._fading()) > _SLOWEST + 1e-12:
            raise ValueError(
                f"with the coefficients {self.coefficients} the memory is multiplied by "
                f"{fading:.6g} in each step, and the limit is {_SLOWEST}; make them smaller"
            )
        return self

    @property
    def mean(self) -> float:
        return self.marginal.law.mean

    def blocks(self, rng: np.random.Generator) -> Iterator[Floats]:
        from scipy.special import ndtr

        a, order = np.array(self.coefficients), len(self.coefficients)
        r = self._correlations(order)
        covariance = r[np.abs(np.subtract.outer(np.arange(order), np.arange(order)))]
        past = np.linalg.cholesky(covariance) @ rng.standard_normal(order)
        while True:
            z = np.append(past, math.sqrt(1 - a @ r[1:]) * rng.standard_normal(BLOCK))
            _autoregress(z, a)
            past = z[-order:]
            yield self.marginal.law.quantile(np.minimum(ndtr(z[order:]), np.nextafter(1, 0)))

    def second_order(self, lags: int) -> SecondOrder:
        """Cov(X_0, X_j) = Σ h_k² r_j^k, over the Hermite coefficients h_k of X, from k = 1."""
        memory = math.ceil(40 / -math.log(max(self._fading(), 0.5))) + len(self.coefficients)
        r = self._correlations(max(lags, memory))[1:]
        covariances = np.polynomial.polynomial.polyval(r, self._hermite_squares())
        variance = self.marginal.law.variance
        return SecondOrder(variance, covariances[:lags], variance + 2 * float(covariances.sum()))

    def suppliers(self) -> Suppliers | None:
        independent = not any(self.coefficients) or self.marginal.law.scv == 0
        return Suppliers(np.ones((1, 1)), [self.marginal.law]) if independent else None

    def markov_arrivals(self) -> MarkovArrivals:
        suppliers = self.suppliers()
        return suppliers.markov_arrivals() if suppliers else super().markov_arrivals()

    def _fading(self) -> float:
        return float(np.abs(np.roots([1.0, *(-a for a in self.coefficients)])).max())

    def _correlations(self, lags: int) -> Floats:
        """Those of Z from lag 0, by the Yule-Walker equations r_j = Σ a_i r_|j - i|."""
        a, order = np.array(self.coefficients), len(self.coefficients)
        equations = np.eye(order + 1)
        for j in range(1, order + 1):
            np.subtract.at(equations[j], np.abs(j - np.arange(1, order + 1)), a)
        r = np.append(np.linalg.solve(equations, np.eye(order + 1)[0]), np.zeros(lags))
        _autoregress(r[1:], a)
        return r[: lags + 1]

    def _hermite_squares(self) -> Floats:
        from scipy.special import ndtr

        z, step = np.linspace(-8, 8, 8001, retstep=True)
        law = self.marginal.law
        density = np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
        weighted = step * density * (law.quantile(ndtr(z)) - law.mean)
        squares, before, polynomial = np.zeros(_TERMS + 1), np.ones(len(z)), z
        for k in range(1, _TERMS + 1):
            squares[k] = (weighted @ polynomial) ** 2
            following = (z * polynomial - math.sqrt(k) * before) / math.sqrt(k + 1)
            before, polynomial = polynomial, following
        return squares


@kernel("void(float64[::1], float64[::1])")
def _autoregress(z: Floats, coefficients: Floats) -> None:
    """Add the autoregression, in place, to all but the first few values."""
    for n in range(len(coefficients), len(z)):
        for i in range(len(coefficients)):
            z[n] += coefficients[i] * z[n - 1 - i]
