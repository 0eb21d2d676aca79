"""One pass over many replications: the blocks of all of them, and stretches for the recursion."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats
from corrq.methods.spitzer.blocks import BlockSums
from corrq.methods.spitzer.cycle import Cycle

_SHORTEST_STRETCH = 2**19
_DIVISORS = (32, 8)  # the shorter stretches are these fractions of the values kept
_SEGMENTS = 16  # of a shorter stretch, spread over the values kept


@dataclass(frozen=True)
class Survey:
    """The stretches rise in length, and the last holds every value that was kept."""

    blocks: BlockSums
    stretches: list[Cycle]

    @classmethod
    def of(cls, replications: Iterable[Floats], count: int, memory: int) -> "Survey":
        """Keep as many replications as fit in `memory` bytes, evenly spaced among all `count`."""
        filled = 0
        for index, trace in enumerate(replications):
            if index == 0:
                blocks = BlockSums(float(trace.mean(dtype=float)), count * len(trace))
                dtype = np.result_type(trace, np.float32)
                kept = np.empty(memory // dtype.itemsize, dtype)
                wanted = min(math.ceil(len(kept) / len(trace)), count)
                chosen = {turn * count // wanted for turn in range(wanted)}
            blocks.add(trace)
            if index in chosen:
                size = min(len(trace), len(kept) - filled)
                kept[filled : filled + size] = trace[:size]
                filled += size
        blocks.close()
        parts = np.array_split(kept[:filled], _SEGMENTS)
        shorter = [
            np.concatenate([part[: len(part) // divisor] for part in parts])
            for divisor in _DIVISORS
            if filled // divisor >= _SHORTEST_STRETCH
        ]
        return cls(blocks, [Cycle(values) for values in [*shorter, kept[:filled]]])

    def stretch(self, customers: float) -> Cycle:
        """The shortest stretch that has this many customers, or else the longest."""
        return next((each for each in self.stretches if len(each) >= customers), self.stretches[-1])
