"""95% confidence intervals."""

import numpy as np
from numpy.typing import ArrayLike

from corrq._support.arrays import Floats


def t_quantile(degrees: float, outside: float = 0.05) -> float:
    """The value that Student's t exceeds in size with this probability."""
    from scipy.special import stdtrit

    return float(stdtrit(degrees, 1 - outside / 2))


def half_widths(replications: ArrayLike) -> Floats | None:
    """Half-widths for the means along the first axis. One replication gives no interval."""
    values = np.asarray(replications, dtype=float)
    count = len(values)
    if count < 2:
        return None
    return np.asarray(t_quantile(count - 1) * values.std(axis=0, ddof=1) / np.sqrt(count))


def half_width(replications: ArrayLike) -> float | None:
    """The half-width for the mean of one value from each replication."""
    width = half_widths(replications)
    return None if width is None else float(width)
