"""The TES+ process (Appendix A)."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from corrq._support.arrays import Floats
from corrq._support.schema import Number
from corrq.models.distributions import AnyDistribution
from corrq.models.laws import Law
from corrq.models.markov import MarkovArrivals, SecondOrder, Suppliers
from corrq.models.process import BLOCK, Process

_MIN_WIDTH = 1e-4
_CELLS = 2**17  # for the Fourier series, whose lag terms then hold about seven digits

Step = Annotated[Number, Field(ge=-0.5, le=0.5)]


class TES(Process):
    """TES+: a walk round [0, 1), in steps uniform on [low, high), picks each time's quantile.

    The walk is U(n) = (U(n − 1) + step) mod 1, and the nth time is F⁻¹(U(n)), where F is the
    marginal distribution. So the steps change the order of the times, and not their distribution.

    Parameters
    ----------
    low, high
        The bounds of a step, within ±0.5. Short steps give a long memory.
    marginal
        The distribution of each time.

    References
    ----------
    Araghi and Balcioğlu, Appendix A and Tables 1 and 2.
    """

    kind: Literal["tes"] = "tes"
    low: Step
    high: Step
    marginal: AnyDistribution

    @model_validator(mode="after")
    def _has_width(self) -> Self:
        if self.high - self.low < _MIN_WIDTH - 1e-15:
            raise ValueError(
                f"high ({self.high:g}) must exceed low ({self.low:g}) by at least {_MIN_WIDTH:g}, "
                "or a trace never forgets its first value"
            )
        return self

    @property
    def mean(self) -> float:
        return self.marginal.law.mean

    def blocks(self, rng: np.random.Generator) -> Iterator[Floats]:
        position = rng.random()
        while True:
            walk = position + np.cumsum(rng.uniform(self.low, self.high, BLOCK))
            walk -= np.floor(walk)
            position = walk[-1]
            yield self.marginal.law.quantile(np.minimum(walk, np.nextafter(1, 0)))

    def second_order(self, lags: int) -> SecondOrder:
        """Cov(X_0, X_j) = 2 Σ |D(ν)|² Re φ(ν)^j, summed over harmonics ν >= 1.

        D is the Fourier transform of the quantile function, and φ that of the step V.
        """
        harmonics = np.arange(1, _CELLS // 2)
        amplitudes = _quantile_amplitudes(self.marginal.law)
        spectrum = 2 * (amplitudes[harmonics] / np.sinc(harmonics / _CELLS)) ** 2
        drift, width = self.high + self.low, self.high - self.low
        step = np.exp(1j * np.pi * harmonics * drift) * np.sinc(harmonics * width)
        variance = self.marginal.law.variance
        long_run = variance + 2 * float(spectrum @ (step / (1 - step)).real)

        covariances = np.zeros(lags)
        terms = spectrum.astype(complex)
        for lag in range(lags):
            terms *= step
            covariances[lag] = terms.real.sum()
            alive = np.abs(terms) > 1e-18 * variance
            terms, step = terms[alive], step[alive]
        return SecondOrder(variance, covariances, long_run)

    def suppliers(self) -> Suppliers | None:
        independent = self.high - self.low == 1 or self.marginal.law.scv == 0
        return Suppliers(np.ones((1, 1)), [self.marginal.law]) if independent else None

    def markov_arrivals(self) -> MarkovArrivals:
        suppliers = self.suppliers()
        return suppliers.markov_arrivals() if suppliers else super().markov_arrivals()


@lru_cache(maxsize=4)  # the points of a sweep often share their law
def _quantile_amplitudes(law: Law) -> Floats:
    """|D(ν)| from exact cell averages, since a quantile function may be unbounded."""
    edges = np.arange(_CELLS) / _CELLS
    x = law.quantile(edges)
    integral_above = law.stop_loss(x) + x * (1 - edges)
    return np.abs(np.fft.rfft(-np.diff(integral_above, append=0.0)))
