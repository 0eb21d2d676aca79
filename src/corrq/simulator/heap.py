"""Times in a heap, whose first is the earliest. Kernels keep the ends of services in one."""

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.compiled import inlined

_MOST_SORTED = 200


@inlined
def replace_earliest(heap: Floats, time: float) -> None:
    """A small heap is kept fully sorted, which takes no branch and is up to four times as fast."""
    size, at = len(heap), np.uint64  # an unsigned index needs no test for a negative one
    if size <= _MOST_SORTED:
        for place in range(size - 1):
            heap[at(place)] = min(heap[at(place + 1)], max(heap[at(place)], time))
        heap[at(size - 1)] = max(heap[at(size - 1)], time)
    else:
        sift_down(heap, size, time)


@inlined
def sift_down(heap: Floats, size: int, time: float) -> None:
    """Put this time in place of the earliest of the first `size`."""
    place, child = 0, 1
    while child < size:
        child += heap[min(child + 1, size - 1)] < heap[child]  # the earlier child, with no branch
        if heap[child] >= time:
            break
        heap[place], place, child = heap[child], child, 2 * child + 1
    heap[place] = time


@inlined
def sift_up(heap: Floats, size: int, time: float) -> None:
    """Add this time to the first `size`."""
    place = size
    while place and heap[(place - 1) // 2] > time:
        heap[place], place = heap[(place - 1) // 2], (place - 1) // 2
    heap[place] = time
