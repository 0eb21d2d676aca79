"""A 95% interval for the process behind a trace, from the answers without each of its blocks.

A wait estimated from one trace is skewed: a trace that missed the rare long excursions shows a
short wait, and a small spread too. So the interval reaches further up than down.
docs/background/intervals.md gives the reasons for each term, and the coverage that they achieve.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats
from corrq.statistics.intervals import t_quantile

#: Beyond this half-width in logarithms, x = width × exp(x / 2) has no solution.
_WIDEST = 2 / math.e
_USEFUL = 0.4  # the half-width that "enough data" would give
_UNSEEN_UPWARD = 2.5  # a slow stretch adds more to the mean wait than a fast one takes away
#: The noise of a simulation is small if it is at most this share of the standard error.
NOISE_SHARE = 1 / 3


@dataclass(frozen=True)
class Interval:
    low: float
    high: float | None  # None where the data cannot bound the answer
    needed: int | None = None  # then about so many values would
    is_range: bool = False  # over the periods of a drifting trace, and no confidence interval
    has_long_memory: bool = False  # and is wider for that, or open

    @classmethod
    def of_limit_dispersion(cls, low: float, high: float) -> "Interval":
        """Only a long memory makes the upper end of I_x infinite."""
        return cls(low, None, has_long_memory=True) if math.isinf(high) else cls(low, high)


def standard_error(changes: Sequence[Floats]) -> float:
    """Of the estimate's logarithm. `changes` is as in `relative_limits`."""
    return float(np.linalg.norm(_influences(changes)))


def relative_limits(
    changes: Sequence[Floats], dominance: float, noise: float = 0.0, unseen: float = 0.0
) -> tuple[float, float, float]:
    """The factors from an estimate to its limits, and how many times the data a finite one takes.

    `changes` has, for each independent sample, the logarithm of the factor by which leaving out
    each block changes the estimate. `dominance` says how far it rests on one value, from 0 to 1.
    `noise` is the relative standard error that the estimate has from being simulated.
    `unseen` is that from changes of level which are too slow for the blocks to show.
    """
    from scipy.special import lambertw

    influences, error = _influences(changes), standard_error(changes)
    if error < 1e-12:
        return 1.0, 1.0, 0.0
    quantile, seen = t_quantile(min(map(len, changes)) - 1), max(error, noise / NOISE_SHARE)
    skew = max(float(np.sum((influences / error) ** 3)), 0.0)
    width = quantile * math.hypot(seen, unseen)
    upward = quantile * math.hypot(seen * (1 + skew / 2 + dominance), _UNSEEN_UPWARD * unseen)
    # The relative error grows as the root of the wait, so each limit takes its own.
    low = math.exp(-2 * lambertw(width / 2).real)
    high = math.exp(-2 * lambertw(-upward / 2).real) if upward < _WIDEST else math.inf
    return low, high, (upward / _USEFUL) ** 2


def _influences(changes: Sequence[Floats]) -> Floats:
    return np.concatenate([(one.mean() - one) * math.sqrt(1 - 1 / len(one)) for one in changes])
