"""One replication: its times, in blocks that stay in the processor's cache."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats
from corrq.models.laws import Law

_BLOCK = 2**15

#: Gives the next so many times.
Source = Callable[[int], Floats]
#: Service times, the gaps of mean 1 that follow them, and whether the warm-up is over.
Block = tuple[Floats, Floats, bool]


def cycle_sizes(length: int, customers: int, warmup: int) -> tuple[int, int]:
    """A measured trace is served for whole cycles, so that every value has the same weight.

    The warm-up is at least one cycle, because a drifting trace can end with a long queue.
    """
    return math.ceil(customers / length) * length, max(warmup, length)


def in_cycle(values: Floats, position: int = 0) -> Source:
    def read(size: int) -> Floats:
        nonlocal position
        head = values[position : position + size]
        position, missing = (position + size) % len(values), size - len(head)
        if not missing:
            return head.astype(float)
        return np.concatenate([head, np.resize(values[:missing], missing)], dtype=float)

    return read


def drawn_from(law: Law, rng: np.random.Generator) -> Source:
    gaps = law.with_mean(1.0)
    return lambda size: gaps.sample(rng, size)


def block_sizes(customers: int, warmup: int) -> Iterator[tuple[int, bool]]:
    for measured, count in ((False, warmup), (True, customers)):
        for done in range(0, count, _BLOCK):
            yield min(_BLOCK, count - done), measured


@dataclass(frozen=True)
class Run:
    """Service times, read in a cycle, and how many to serve."""

    services: Floats
    mean_service: float
    customers: int
    warmup: int = 0

    @classmethod
    def in_cycles(cls, trace: Floats, customers: int, warmup: int) -> "Run":
        return cls(trace, float(trace.mean()), *cycle_sizes(len(trace), customers, warmup))

    def blocks(self, arrivals: Law | Source, rng: np.random.Generator) -> Iterator[Block]:
        services = in_cycle(self.services)
        gaps = drawn_from(arrivals, rng) if isinstance(arrivals, Law) else arrivals
        for size, measured in block_sizes(self.customers, self.warmup):
            yield services(size), gaps(size), measured
