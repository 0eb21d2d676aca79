"""The distribution of the wait, as its tail P(W > t)."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats, Integers, Vector

_DRAWN_POINTS = 40
_DRAWN_RANGE = 1e-4  # a drawn tail ends where it has fallen to this share of its start


class Tail(ABC):
    @abstractmethod
    def survival(self, t: float) -> float:
        """P(W > t). At 0 it is the probability of waiting."""

    @abstractmethod
    def _inverse(self, survival: float) -> float:
        """The least t at which the tail is this low, given that it starts higher."""

    def percentile(self, percent: float) -> float:
        beyond = 1 - percent / 100
        return self._inverse(beyond) if self.survival(0.0) > beyond else 0.0

    def outline(self) -> "TabulatedTail":
        """Enough points to draw it by."""
        times = [0.0]
        if (start := self.survival(0.0)) > 0:
            times = np.linspace(0, self._inverse(_DRAWN_RANGE * start), _DRAWN_POINTS).tolist()
        survivals = np.minimum.accumulate(list(map(self.survival, times)))
        return TabulatedTail(np.array(times), survivals)


@dataclass(frozen=True)
class TabulatedTail(Tail):
    """Straight lines between points, of which the first is at 0."""

    times: Vector
    survivals: Vector

    def survival(self, t: float) -> float:
        return float(np.interp(t, self.times, self.survivals))

    def _inverse(self, survival: float) -> float:
        low = min(int(np.searchsorted(-self.survivals, -survival)), len(self.times) - 1)
        pair = [low, low - 1]
        return float(np.interp(survival, self.survivals[pair], self.times[pair]))


class SampleTail(Tail):
    """That of some waits themselves, each percentile of which is one of them."""

    def __init__(self, waits: Floats) -> None:
        self._count, self._delays = len(waits), np.sort(waits[waits > 0])

    def survival(self, t: float) -> float:
        """A wait of exactly t is not longer than t, whatever the rounding says."""
        shorter = np.searchsorted(self._delays, t * (1 + 1e-9), side="right")
        return (len(self._delays) - int(shorter)) / self._count

    def percentile(self, percent: float) -> float:
        place = math.ceil(self._count * (percent / 100) - 1) - self._count + len(self._delays)
        return float(self._delays[place]) if place >= 0 else 0.0

    def _inverse(self, survival: float) -> float:
        return self.percentile(100 * (1 - survival))


class MatrixExponential(Tail):
    """P(W > t) = start exp(T t) end, for a T whose eigenvalues have negative real parts."""

    def __init__(self, start: Floats, generator: Floats, end: Floats) -> None:
        self._start, self._end = start, end
        self._step = 0.5 / float(np.abs(generator).sum(axis=1).max())
        self._generator = self._step * generator
        self._doublings = [self._series(np.eye(len(start)), 1.0)]  # exp(T step 2^k)

    def survival(self, t: float) -> float:
        steps, part = divmod(t / self._step, 1)
        vector = self._series(self._start, part)
        for power in range(int(steps).bit_length()):
            if power == len(self._doublings):
                self._doublings.append(self._doublings[-1] @ self._doublings[-1])
            if int(steps) >> power & 1:
                vector = vector @ self._doublings[power]
        return max(float(vector @ self._end), 0.0)

    def _inverse(self, survival: float) -> float:
        from scipy.optimize import brentq

        low, high = 0.0, self._step
        while self.survival(high) > survival:
            low, high = high, 2 * high
        return float(brentq(lambda t: self.survival(t) - survival, low, high, xtol=1e-12 * high))

    def _series(self, left: Floats, part: float) -> Floats:
        """left exp(T step part), by Taylor's series, whose 16th term is below rounding."""
        total = term = left
        for k in range(1, 16):
            term = term @ self._generator * (part / k)
            total = total + term
        return total


#: A wait's bin is its exponent and the first 8 bits after it, so no bin is wider than 0.39%.
BIN_SHIFT = 52 - 8
BINS = 64 * 256


def lowest_bin(scale: float) -> int:
    """The first of `BINS` bins that reach from 2⁻²⁴ to 2⁴⁰ times about this scale."""
    return (1023 + round(math.log2(scale)) - 24) * 256


@dataclass(frozen=True)
class Histogram:
    """Counts of waits. Being whole numbers, they add up to the same in any order."""

    zeros: int
    first: int  # the bin of the first count
    counts: Vector

    @classmethod
    def of(cls, counted: Floats | Integers, lowest: int) -> "Histogram":
        """From the zeros followed by `BINS` bins, without the empty ones at either end."""
        used = np.flatnonzero(counted[1:] > 0)  # which is far quicker on flags than on numbers
        start, end = (used[0], used[-1] + 1) if len(used) else (0, 0)
        return cls(int(counted[0]), lowest + int(start), counted[1 + start : 1 + end].astype(int))

    def __add__(self, other: "Histogram") -> "Histogram":
        parts = [part for part in (self, other) if len(part.counts)] or [self]
        first = min(part.first for part in parts)
        counts = np.zeros(max(part.first + len(part.counts) for part in parts) - first, int)
        for part in parts:
            counts[part.first - first :][: len(part.counts)] += np.asarray(part.counts, int)
        return Histogram(self.zeros + other.zeros, first, counts)

    @cached_property
    def delayed(self) -> int:
        """The number of customers who waited at all."""
        return int(self.counts.sum())

    @property
    def customers(self) -> int:
        return self.zeros + self.delayed

    def tail(self, longest: float | None = None) -> TabulatedTail:
        """At 0, and then at each edge of a bin. The last ends at the longest possible wait."""
        times = (np.arange(self.first - 1, self.first + len(self.counts) + 1) << BIN_SHIFT).view(
            float
        )
        times[0] = 0
        times = np.minimum(times, longest or np.inf)
        passed = np.zeros(len(times), int)
        np.cumsum(self.counts, out=passed[2:], dtype=int)
        return TabulatedTail(times, (self.delayed - passed) / max(self.customers, 1))
