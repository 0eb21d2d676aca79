"""GI/GI/1 with any arrival law, where a service is a random number of exponential phases.

Let J be the phases of work that an arrival finds, K the phases that it brings, and C the phases
that the server could finish before the next arrival. Then J' = max(J + K - C, 0): a random walk
on the integers, whose Wiener-Hopf factors one Fourier transform separates. A service of no
phases, as in Eq. 2, is just K = 0.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.models.laws import Law
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.solution import Solution

#: The longest transform. Its length grows as (most phases) × (c² of both streams) / (1 - ρ).
MAX_POINTS = 2**21
_DECAY = 36  # exp(-36) is the precision of a float


@dataclass(frozen=True)
class MixedErlang:
    """With probability `weights[k]`, the sum of k exponential phases of this rate."""

    weights: Mapping[int, float]
    rate: float

    @property
    def mean(self) -> float:
        return sum(k * weight for k, weight in self.weights.items()) / self.rate

    def cdf(self, x: Floats) -> Floats:
        """P(X <= x), for x >= 0."""
        from scipy.special import gammainc

        terms = [w * (gammainc(k, self.rate * x) if k else x >= 0) for k, w in self.weights.items()]
        return np.asarray(np.sum(terms, axis=0))


class MixedErlangQueue(Solution):
    """The steady state of the queue, to 1e-8 or better."""

    def __init__(self, service: MixedErlang, arrivals: Law, rho: float) -> None:
        self._service = service
        self._rho = rho
        self._gaps = arrivals.with_mean(service.rate * service.mean / rho)  # in phase times
        self._most = max(service.weights)
        self._tail_rate = self._find_tail_rate()
        self._longest = self._most + math.ceil(_DECAY / self._tail_rate)  # sojourn, in phases
        if 4 * self._longest - 2 * self._most > MAX_POINTS:
            raise Unavailable(_too_heavy(rho))

    @property
    def mean_wait(self) -> float:
        phases = float(np.arange(len(self._ladder)) @ self._ladder)
        wait = phases / self._service.rate
        return wait if wait > 1e-15 * self._service.mean else 0.0  # below that it is rounding

    @property
    def occupancy(self) -> Occupancy:
        return Occupancy.from_excesses(self._excesses())

    def _step_transform(self, t: float) -> float:
        """E[exp(t (K - C))]."""
        brought = sum(weight * math.exp(t * k) for k, weight in self._service.weights.items())
        return brought * self._gaps.laplace(-math.expm1(-t))

    def _find_tail_rate(self) -> float:
        """The t > 0 at which the step's transform is 1, so that P(J > j) falls as exp(-t j).

        In light traffic a lower bound serves as well, and avoids overflow.
        """
        from scipy.optimize import brentq

        lowest, highest = _DECAY / MAX_POINTS, 200 / self._most
        if self._step_transform(highest) <= 1:
            return highest
        if self._step_transform(lowest) >= 1:
            raise Unavailable(_too_heavy(self._rho))
        return float(brentq(lambda t: self._step_transform(t) - 1, lowest, highest, xtol=1e-18))

    @property
    def _points(self) -> int:
        """Of the transform."""
        from scipy.fft import next_fast_len

        return 2 * int(next_fast_len(self._longest + 1, real=True))

    @cached_property
    def _ladder(self) -> Floats:
        """The c_n in E[z^J] = exp(Σ c_n (z^n - 1)): the coefficients of -log(1 - E[z^(K - C)]).

        They are read on the circle |z| = exp(t / 2), where those of both signs die away quickly.
        """
        from scipy.special import log1p  # NumPy's loses small complex arguments

        tilt, points = self._tail_rate / 2, self._points
        counts = self._gaps.poisson_counts(1.0, self._most + math.ceil(_DECAY / tilt))
        finished = np.fft.rfft(counts * np.exp(-tilt * np.arange(len(counts))), points).conj()
        brought = np.zeros(points)
        for k, weight in self._service.weights.items():
            brought[k] = weight * math.exp(tilt * k)
        tilted = np.fft.irfft(-log1p(-np.fft.rfft(brought) * finished))[: points // 2]
        tilted[0] = 0.0
        return np.asarray(tilted * np.exp(-tilt * np.arange(points // 2)))

    def _excesses(self) -> Iterator[float]:
        """E[(N - n)+] = λ E[(T - A_n)+], for a sojourn T and n interarrival times A_n."""
        from scipy.fft import irfft, next_fast_len, rfft

        found = irfft(np.exp(rfft(self._ladder, self._points) - self._ladder.sum()))
        sojourn = sum(weight * np.roll(found, k) for k, weight in self._service.weights.items())
        sojourn = sojourn[: self._longest + 1]
        # Entry j is λ E[(T - A_n - j phases)+], to begin with for n = 0.
        geometric, curve = self._split(np.cumsum(np.cumsum(sojourn[:0:-1]))[::-1] / self._gaps.mean)
        size = next_fast_len(2 * len(curve), real=True)
        one_gap = rfft(self._gaps.poisson_counts(1.0, len(curve)), size).conj()
        ratio = self._gaps.laplace(-math.expm1(-self._tail_rate))

        excess, settled = geometric + float(curve[0]), 0
        while True:
            yield excess
            if settled >= 3:  # the tail has become geometric
                excess *= ratio
                continue
            curve = irfft(rfft(curve, size) * one_gap, size)[: len(curve)]
            geometric *= ratio
            previous, excess = excess, geometric + float(curve[0])
            settled = settled + 1 if abs(excess - ratio * previous) < 1e-11 * previous else 0

    def _split(self, curve: Floats) -> tuple[float, Floats]:
        """As a exp(-t j), which each gap only scales, and a rest that ends far sooner."""
        if self._tail_rate * self._most > 1:  # then the curve is short as it is
            return 0.0, curve
        shape = np.exp(-self._tail_rate * np.arange(len(curve)))
        far = self._most + round(5 / self._tail_rate)
        weight = float(curve[far] / shape[far])
        rest = curve - weight * shape
        return weight, rest[: np.flatnonzero(np.abs(rest) > 1e-11 * weight).max(initial=0) + 1]


def _too_heavy(rho: float) -> str:
    return f"ρ = {rho} is too close to 1 for the GI/GI/1 solver's size limit at this variability"
