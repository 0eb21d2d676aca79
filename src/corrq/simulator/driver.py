"""The driver of every simulation. It feeds arrivals to counters, in blocks that fit the cache."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq.models.laws import Law
from corrq.queueing.queue import QueueingSystem

Tally = TypeVar("Tally", covariant=True)
#: Gives the next so many times.
Source = Callable[[int], Floats]

_BLOCK = 2**15


class Step(NamedTuple):
    customers: int
    part: int | None  # of the run, for which they are counted; None is the warm-up


class Feed(NamedTuple):
    """What a counter serves."""

    trace: Floats
    mean: float  # which sets the load
    patience: Source | None = None  # by default, that of replication 0
    parts: int = 1
    #: Given where the parts are stretches of the trace, which lags the arrivals if some leave.
    edges: Integers | None = None


class Counter(ABC, Generic[Tally]):
    """Serves one trace, from empty and in a cycle, in queues that share their arrivals.

    It keeps a tally for each queue and each part of the run.
    """

    @abstractmethod
    def serve(self, gaps: Floats, part: int | None) -> None:
        """Take in one customer for each gap, which is the one that follows it."""

    @abstractmethod
    def tallies(self, part: int = 0) -> list[Tally]:
        """One for each queue."""


CounterKind = Callable[[Feed, Sequence[QueueingSystem]], Counter[Tally]]


def simulate(counters: Sequence[Counter[object]], gaps: Source, steps: Iterable[Step]) -> None:
    """All counters run in step, since drawing the gaps costs more than serving them."""
    for block, part in blocks(gaps, steps):
        for counter in counters:
            counter.serve(block, part)


def blocks(gaps: Source, steps: Iterable[Step]) -> Iterator[tuple[Floats, int | None]]:
    for customers, part in steps:
        for done in range(0, customers, _BLOCK):
            yield gaps(min(_BLOCK, customers - done)), part


def gap_scales(queues: Sequence[QueueingSystem], mean_service: float) -> Floats:
    """The factors from the gaps that are drawn to those of each queue."""
    return np.array([1.0 if q.log else mean_service / (q.servers * q.rho) for q in queues])


def after_warmup(customers: int, warmup: int) -> list[Step]:
    return [Step(warmup, None), Step(customers, 0)]


def in_cycle(values: Floats, position: int = 0) -> Source:
    def read(size: int) -> Floats:
        nonlocal position
        head = values[position : position + size]
        position, missing = (position + size) % len(values), size - len(head)
        if not missing:
            return np.require(head, float, ["C", "W"])
        return np.concatenate([head, np.resize(values[:missing], missing)], dtype=float)

    return read


def patience_in(queue: QueueingSystem, replication: int) -> Source | None:
    if not queue.patience:
        return None
    return partial(queue.patience.sample, queue.service.sampling.stream("patience", replication))


def drawn_from(law: Law, rng: np.random.Generator) -> Source:
    """Gaps of mean 1."""
    gaps = law.with_mean(1.0)
    return lambda size: gaps.sample(rng, size)
