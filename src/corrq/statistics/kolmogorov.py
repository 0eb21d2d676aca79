"""The Kolmogorov-Smirnov check of the fit that ignores autocorrelation (Section 3)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats

_CRITICAL = 1.224  # the 90% point of Kolmogorov's distribution, for the paper's α = 0.1
_MOST_VALUES = 1_000_000


@dataclass(frozen=True)
class KolmogorovTest:
    """The paper gives no sample size, so this gives the size from which the test rejects."""

    statistic: float
    sample_size: int
    rejects_from: int | None  # None where the statistic may be sampling error alone


def check_fit(
    trace: Floats, cdf: Callable[[Floats], Floats], inflation: float = 1.0
) -> KolmogorovTest:
    """Compare a trace with a distribution function that can jump only at zero.

    Autocorrelation multiplies the variance of the empirical distribution by about `inflation`.
    """
    sample = trace[:_MOST_VALUES]
    values, counts = np.unique(sample, return_counts=True)
    at_or_below = np.cumsum(counts) / len(sample)
    fitted = cdf(values.astype(float))
    # Both functions can jump, so compare them at each value and just below it.
    just_below = np.where(values > 0, fitted, 0.0) - (at_or_below - counts / len(sample))
    statistic = float(max(np.abs(at_or_below - fitted).max(), np.abs(just_below).max()))
    is_real = statistic * math.sqrt(len(sample) / max(inflation, 1.0)) > 2 * _CRITICAL
    return KolmogorovTest(statistic, len(sample), rejecting_size(statistic) if is_real else None)


def rejecting_size(statistic: float) -> int:
    """The least n with D (√n + 0.12 + 0.11 / √n) above the critical value (Stephens' form)."""
    b = _CRITICAL / statistic - 0.12
    return math.floor(((b + math.sqrt(b**2 - 0.44)) / 2) ** 2) + 1
