"""The least of something that is enough."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache


def least(is_enough: Callable[[int], bool], most: int) -> int | None:
    """From 1 to `most`. One more must never be worse, so the search can double and then halve."""
    low, high = 0, 1
    while not is_enough(high):
        if high == most:
            return None
        low, high = high, min(2 * high, most)
    return bisect_left(range(high), True, lo=low + 1, key=is_enough)


def root(rising: Callable[[float], float], low: float, high: float, within: float) -> float:
    """Where it passes zero, or else the end at which it comes nearest."""
    from scipy.optimize import brentq

    rising = cache(rising)
    if rising(low) >= 0 or rising(high) <= 0:
        return low if rising(low) >= 0 else high
    return float(brentq(rising, low, high, xtol=within))
