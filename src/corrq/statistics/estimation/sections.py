"""Second moments of a trace, kept apart by section so that their errors can be estimated."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats, Integers

_SECTIONS = 32
_MOST_LAGS = 50


@dataclass(frozen=True)
class Sections:
    """Averages of y = X / mean - 1 over stretches of equal length, one stretch to a row."""

    count: int
    mean: float
    largest: float
    block_lengths: Integers
    deviation: Floats  # E[y]
    products: Floats  # E[y_0 y_j], by lag j from 0
    block_squares: Floats  # E[(y_1 + ... + y_b)²], by block length b


def measure_sections(traces: Sequence[Floats]) -> Sections:
    """Read independent traces of equal length, one at a time, each as a cycle."""
    sums = [(float(trace.sum(dtype=float)), len(trace), float(trace.max())) for trace in traces]
    length, count = sums[0][1], sum(size for _, size, _ in sums)
    mean = math.fsum(total for total, _, _ in sums) / count
    lengths = _block_lengths(min(length // 4, count // 16))
    lags = min(_MOST_LAGS, length // 4)
    edges = np.linspace(0, length, math.ceil(_SECTIONS / len(sums)) + 1).astype(int)
    overhang = max(lags, int(lengths[-1]))

    deviation, products, block_squares = [], [], []
    for trace in traces:
        y = np.concatenate([[mean], trace, trace[:overhang]], dtype=float)
        y /= mean
        y -= 1
        bounds = list(itertools.pairwise(edges))
        for start, end in bounds:
            own = y[start + 1 : end + 1]
            deviation.append(own.mean())
            products.append(_lag_products(y[start + 1 : end + 1 + lags], len(own)))
        cumulative = np.cumsum(y, out=y)
        for start, end in bounds:
            block_squares.append([_block_square(cumulative, start, end, b) for b in lengths])
    # Sections can differ in length by one. Weighting them makes their average the trace's own.
    weights = np.tile(np.diff(edges) / np.diff(edges).mean(), len(sums))
    weighted = [(np.transpose(rows) * weights).T for rows in (deviation, products, block_squares)]
    return Sections(count, mean, max(top for _, _, top in sums), lengths, *weighted)


def _block_lengths(longest: int) -> Integers:
    """1, 2, 3, 4, 6, 8, 12, ...: nearly even in the logarithm, and closed under doubling."""
    powers = 2 ** np.arange(longest.bit_length())
    lengths = np.union1d(powers, 3 * powers)
    return np.asarray(lengths[lengths <= longest])


def _lag_products(y: Floats, size: int) -> Floats:
    """The mean of y[i] y[i + j] over the first `size` values, in pieces that stay in cache."""
    lags = len(y) - size
    totals = np.zeros(lags + 1)
    for start in range(0, size, 2**14):
        end = min(start + 2**14, size)
        totals += np.correlate(y[start : end + lags], y[start:end])
    return totals / size


def _block_square(cumulative: Floats, start: int, end: int, length: int) -> float:
    stride = length // 8 | 1  # blocks that overlap by more than this add nothing
    sums = cumulative[start + length : end + length : stride] - cumulative[start:end:stride]
    return float(sums @ sums) / len(sums)
