"""Tell a drift from a long period or a long memory, by the slowest movements of one trace.

This is a spectral test on the discrete cosine transform (DCT) of 128 batch means. In a stationary
trace whose memory is short against its length, the lowest frequencies all have the same expected
power, I_x. A trend, a step or a random walk puts far more into the lowest.
"""

from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats

_BATCHES = 128
_FREQUENCIES = 48
_TREND = 20  # F(1, 31) exceeds this once in 10,000 traces
_WANDER = 12  # a random walk gives about 200, and a memory of a sixtieth of the trace about 3


class BatchMeans:
    """The sums of X / mean - 1 over consecutive cells, scaled so that their variance is an D(b)."""

    def __init__(self, trace: Floats, mean: float) -> None:
        cells = np.array_split(trace, min(_BATCHES, len(trace)))
        self._sums = np.array([(c.mean(dtype=float) / mean - 1) * len(c) ** 0.5 for c in cells])

    def has_trend(self, scv: float) -> bool:
        """Whether the two ends differ by more than the trace's other slow movements explain."""
        # In a periodic trace the low frequencies are all but empty, and their ratios mean nothing.
        return bool(self._powers[0] > _TREND * max(self._powers[1:32].mean(), scv / 10))

    @property
    def wanders(self) -> bool:
        """Whether the lowest frequencies outweigh those of the dispersion curve's blocks."""
        return bool(self._powers[:4].mean() > _WANDER * self._powers[16:].mean())

    @property
    def repeats(self) -> bool:
        products = np.correlate(self._sums, self._sums, "full")[len(self._sums) - 1 :]
        return swings_back(products / (products[0] or 1))

    @cached_property
    def _powers(self) -> Floats:
        size = len(self._sums)
        phases = np.outer(np.arange(1, _FREQUENCIES + 1), np.pi * (np.arange(size) + 0.5) / size)
        return np.asarray(2 * (np.cos(phases) @ self._sums) ** 2 / size)


def swings_back(autocorrelation: Floats) -> bool:
    """Whether it is strong again after it has been negative."""
    return bool((autocorrelation[np.minimum.accumulate(autocorrelation) < 0] > 0.5).any())
