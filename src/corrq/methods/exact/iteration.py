"""Fixed-point iteration on matrices, down to rounding error."""

from collections.abc import Callable

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable


def fixed_point(step: Callable[[Floats], Floats], start: Floats, limit: int = 0) -> Floats:
    """Repeat `step` until it changes nothing but the last bits.

    The default `limit` on the steps falls with the size, to keep a failure to about a minute.
    """
    limit = limit or max(2_000, min(200_000, int(2e10 / len(start) ** 3)))
    current, smallest, stalled = start, np.inf, 0
    for _ in range(limit):
        following = step(current)
        change = np.abs(following - current).max() / max(np.abs(following).max(), 1e-300)
        current = following
        smallest, stalled = (change, 0) if change < smallest else (smallest, stalled + 1)
        if change < 1e-15 or (stalled >= 10 and change < 1e-11):
            return current
    raise Unavailable(f"the matrix iteration did not settle in {limit:,} steps")
