"""Random service times whose dispersion curve rises as b^(2H - 1), for a Hurst exponent H > 1/2.

All have the mean 1. They only test the intervals, and no configuration can name them.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.random import Generator

from corrq._support.arrays import Floats
from corrq._support.streams import random_stream
from corrq.models.laws import GammaLaw, Law, LognormalLaw, exponential

#: Without a bound, a regime that overloads the server would make the mean wait infinite.
LONGEST_REGIME = 100_000


@dataclass(frozen=True)
class FractionalNoise:
    """Fractional Gaussian noise, mixed with white noise, picks each time's quantile."""

    hurst: float
    marginal: Law
    white: float = 0.0  # the share of the Gaussian variance that has no memory

    def sample(self, rng: Generator, size: int) -> Floats:
        """Exactly, by embedding the covariances in a circulant matrix (Davies and Harte)."""
        from scipy.special import ndtr

        gains = np.sqrt((1 - self.white) * _spectrum(self.hurst, size) + self.white)
        normal = np.fft.irfft(gains * np.fft.rfft(rng.standard_normal(2 * size)))[:size]
        return self.marginal.quantile(np.minimum(ndtr(normal), np.nextafter(1, 0)))


@lru_cache(maxsize=1)
def _spectrum(hurst: float, size: int) -> Floats:
    covariances = np.diff(np.abs(np.arange(-1.0, size + 2)) ** (2 * hurst), 2) / 2
    return np.maximum(np.fft.hfft(covariances)[: size + 1], 0)


@dataclass(frozen=True)
class ParetoRegimes:
    """Each regime is slow or fast, at even odds. Its length has the tail index 3 - 2H."""

    hurst: float
    marginal: Law  # of the times before their regime scales them
    contrast: float  # the scale is 1 plus or minus this
    shortest: float  # the least length of a regime, in customers

    def sample(self, rng: Generator, size: int) -> Floats:
        """The first regime is picked in proportion to its length, so the trace is stationary."""
        index = 3 - 2 * self.hurst
        first = rng.random(1) * self._lengths(rng, index - 1, 1)
        others = self._lengths(rng, index, math.ceil(size / self.shortest))
        ends = np.minimum(np.ceil(np.append(first, others).cumsum()), size).astype(int)
        scales = 1 + self.contrast * rng.choice([-1, 1], len(ends))
        return np.repeat(scales, np.diff(ends, prepend=0)) * self.marginal.sample(rng, size)

    def _lengths(self, rng: Generator, index: float, count: int) -> Floats:
        kept = 1 - (self.shortest / LONGEST_REGIME) ** index
        return self.shortest * (1 - kept * rng.random(count)) ** (-1 / index)


LongMemory = FractionalNoise | ParetoRegimes


def _marginal(rng: Generator) -> Law:
    laws = exponential(), LognormalLaw(1, math.exp(rng.uniform(math.log(0.25), math.log(3))))
    return laws[rng.integers(2)]


def _fractional(rng: Generator) -> LongMemory:
    return FractionalNoise(rng.uniform(0.6, 0.9), _marginal(rng))


def _diluted(rng: Generator) -> LongMemory:
    """As in network traffic, where the autocorrelation is weak at every lag but never ends."""
    return FractionalNoise(rng.uniform(0.7, 0.9), _marginal(rng), white=rng.uniform(0.3, 0.8))


def _regimes(rng: Generator) -> LongMemory:
    marginal = GammaLaw(1, 1 / rng.uniform(0.1, 1))
    return ParetoRegimes(rng.uniform(0.6, 0.9), marginal, rng.uniform(0.3, 0.8), rng.uniform(1, 5))


FAMILIES = {
    "fractional noise": _fractional,
    "diluted fractional noise": _diluted,
    "Pareto regimes": _regimes,
}


def long_memory_model(seed: int, number: int) -> tuple[str, LongMemory]:
    """The family's name, and a model. The families take turns."""
    family = list(FAMILIES)[number % len(FAMILIES)]
    return family, FAMILIES[family](random_stream(seed, "scoreboard", "long memory", number))
