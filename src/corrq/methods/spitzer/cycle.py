"""A trace that is served in a cycle, in units of its own mean."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from corrq._support.arrays import Floats, Integers
from corrq._support.compiled import kernel
from corrq.methods.spitzer.atoms import arcsinh
from corrq.methods.spitzer.series import BlockSums

_PIECE = 2**16  # values handled at a time
_LEVELS_PER_UNIT = 32  # of asinh(deviation / mean absolute deviation)
_MOST_UNITS = 20


class Cycle:
    """The service times, and what every queue that serves them needs to know."""

    def __init__(self, trace: Floats) -> None:
        self.trace = trace
        self._peaks: dict[float, float] = {}

    def __len__(self) -> int:
        return len(self.trace)

    @cached_property
    def mean(self) -> float:
        return float(self.trace.mean(dtype=float))

    @cached_property
    def blocks(self) -> BlockSums:
        return BlockSums.of(self.trace)

    @cached_property
    def deviation(self) -> float:
        """The mean absolute deviation."""
        return sum(float(np.abs(piece - 1).sum()) for piece in self._pieces()) / len(self)

    @cached_property
    def rounded(self) -> tuple[Floats, Integers]:
        """A few hundred levels, and the level of each service time.

        A level is the mean of the values that it replaces, so a trace of few values stays as it is.
        """
        bins = 2 * _MOST_UNITS * _LEVELS_PER_UNIT
        counts, sums = np.zeros((2, bins))
        codes = np.empty(len(self), np.uint16)
        for piece, code in zip(self._pieces(), self._split(codes), strict=True):
            deviations = (piece - 1) / max(self.deviation, 1e-9)
            position = arcsinh(deviations.astype(np.float32)) + _MOST_UNITS  # plenty for a bin
            code[:] = found = np.minimum(_LEVELS_PER_UNIT * position, bins - 1).astype(np.intp)
            counts += np.bincount(found, minlength=bins)
            sums += np.bincount(found, piece, minlength=bins)
        used = counts > 0
        levels = (np.cumsum(used) - 1).astype(np.uint16)
        for code in self._split(codes):
            code[:] = levels.take(code)
        return sums[used] / counts[used], codes

    def paced(self, gap: float) -> Iterator[tuple[Floats, Floats]]:
        """The steady-state waits if all interarrival times are `gap` > 1, with the service times.

        No wait looks back over a whole cycle, so one cycle from an empty queue is warm-up enough.
        """
        wait = 0.0
        for measured in (False, True):
            for services in self._pieces():
                waits = _lindley(services, gap, wait)
                wait = float(waits[-1])
                if measured:
                    yield waits[:-1], services

    def peak(self, gap: float) -> float:
        """The longest of those waits: the maximum of B_n - n gap over all blocks."""
        if gap not in self._peaks:
            wait = peak = 0.0
            ends: dict[int, float] = {}
            for index, piece in 2 * list(enumerate(self._split(self.trace))):
                wait, longest = _last_and_longest(piece.astype(float), self.mean * gap, wait)
                peak = max(peak, longest)
                if ends.get(index) == wait:  # from here the second cycle repeats the first
                    break
                ends[index] = wait
            self._peaks[gap] = peak / self.mean
        return self._peaks[gap]

    def _pieces(self) -> Iterator[Floats]:
        for piece in self._split(self.trace):
            yield np.divide(piece, self.mean, dtype=float)

    def _split(self, values: NDArray[Any]) -> list[NDArray[Any]]:
        return np.array_split(values, math.ceil(len(self) / _PIECE))


@kernel("float64[::1](float64[::1], float64, float64)")
def _lindley(services: Floats, gap: float, first: float) -> Floats:
    waits = np.empty(len(services) + 1)
    waits[0] = wait = first
    for n in range(len(services)):
        waits[n + 1] = wait = max(wait + (services[n] - gap), 0.0)
    return waits


@kernel("UniTuple(float64, 2)(float64[::1], float64, float64)")
def _last_and_longest(services: Floats, gap: float, first: float) -> tuple[float, float]:
    """Of the same waits. Each is a walk less its lowest point, which is quicker to follow."""
    walk, lowest, longest = first, 0.0, first
    for service in services:
        walk += service - gap
        lowest = min(lowest, walk)
        longest = max(longest, walk - lowest)
    return walk - lowest, longest
