"""The least of something that is enough."""

from bisect import bisect_left
from collections.abc import Callable


def least(is_enough: Callable[[int], bool], most: int) -> int | None:
    """From 1 to `most`. One more must never be worse, so the search can double and then halve."""
    low, high = 0, 1
    while not is_enough(high):
        if high == most:
            return None
        low, high = high, min(2 * high, most)
    return bisect_left(range(high), True, lo=low + 1, key=is_enough)
