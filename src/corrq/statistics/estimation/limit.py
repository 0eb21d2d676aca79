"""I_x, the limit of the dispersion curve D(b) = Var(sum of b values) / (b mean²).

Once b is past the trace's memory, the variance of a block sum is a straight line in b of slope
I_x. The slope between b and 2b therefore has a bias that dies with the autocorrelation, where
D(b) itself approaches I_x only as 1 / b.
"""

from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats
from corrq.statistics.estimation.sections import Sections
from corrq.statistics.intervals import t_quantile

#: A curve that has levelled off grows this much over its last factor of 8 less than once in
#: 1,000 traces, since its last point has about 24 degrees of freedom. A trend gives about 8.
_MOST_GROWTH = 2.5


@dataclass(frozen=True)
class Limit:
    value: float
    half_width: float
    block_length: int


def dispersion_curve(sections: Sections) -> Floats:
    """D(b) at each block length, corrected for the use of the sample mean."""
    b = sections.block_lengths
    return np.asarray(sections.block_squares.mean(axis=0) / (b * (1 - b / sections.count)))


def levels_off(sections: Sections) -> bool:
    """Whether the curve grows but little over the last eightfold lengthening of the blocks."""
    b, curve = sections.block_lengths, dispersion_curve(sections)
    # The highest of several points, because a periodic trace has zeros in its curve.
    earlier = curve[(b <= max(b[-1] / 8, 1)) & (b >= b[-1] / 32)].max()
    return bool(curve[-1] <= _MOST_GROWTH * max(earlier, 1e-6 * curve[0]))


def estimate_limit(sections: Sections) -> Limit:
    """The slope at three times the block length from which it stops changing significantly.

    Blocks are at least the cube root of the trace's length, for memory too faint to show.
    """
    b, slopes, errors = _slopes(sections)
    # The standard error of a slope, relative to its value, if block sums are normal.
    relative = np.sqrt(16 / 3 * b / sections.count)

    def changes_later(i: int) -> bool:
        noise = np.maximum(errors, relative * abs(slopes[i]))
        allowance = np.where(b > 16 * b[i], 4.0, 2.5)  # far points are many, and skewed
        return bool((np.abs(slopes - slopes[i]) > allowance * noise)[i + 1 :].any())

    first = next(i for i in range(len(b)) if not changes_later(i))
    wanted = max(3 * b[first], sections.count ** (1 / 3))
    chosen = min(int(np.searchsorted(b, wanted)), len(b) - 1)
    value = float(slopes[chosen]) if slopes[chosen] > 1e-13 else 0.0
    error, count = float(errors[chosen]), len(sections.deviation)
    if 16 * b[chosen] > sections.count / count:  # such short sections share blocks
        error = max(error, float(relative[chosen]) * value)
    half_width = t_quantile(min(count - 1, 2 / relative[chosen] ** 2)) * error
    if value > 0:  # a variance that comes out low has a low standard error too
        half_width *= 1 + min(half_width / value, 1) ** 2 / 2
    if first == len(b) - 1:  # still moving, as a periodic trace's slope does on its way to zero
        half_width = max(half_width, float(np.abs(slopes[-3:] - value).max()), value)
    return Limit(value, half_width, int(b[chosen]))


def _slopes(sections: Sections) -> tuple[Floats, Floats, Floats]:
    """Block lengths b, the slope from b to 2b, and its standard error across sections."""
    lengths = sections.block_lengths
    short = np.flatnonzero(2 * lengths <= lengths[-1])
    b = lengths[short].astype(float)
    squares = sections.block_squares / (1 - lengths / sections.count)
    by_section = (squares[:, np.searchsorted(lengths, 2 * b)] - squares[:, short]) / b
    slopes = by_section.mean(axis=0)
    influence = by_section - 2 * np.outer(sections.deviation, slopes)  # the mean is estimated too
    return b, slopes, influence.std(axis=0, ddof=1) / np.sqrt(len(influence))
