"""What a simulation counts of the waits. Any quantity can be read from a tally."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats
from corrq.queueing.solution import Solution
from corrq.queueing.tail import Histogram, SampleTail, Tail

#: In the place of the wait of a customer who found no room, and of one who gave up.
LOST, ABANDONED = -1.0, -2.0


@dataclass(frozen=True)
class WaitTally(Solution):
    """The waits of some customers. Those of several groups add up."""

    total: float
    histogram: Histogram
    lost: int = 0
    abandoned: int = 0
    longest: float | None = None  # the wait that no patience outlasts

    def __add__(self, other: "WaitTally") -> "WaitTally":
        return WaitTally(
            self.total + other.total,
            self.histogram + other.histogram,
            self.lost + other.lost,
            self.abandoned + other.abandoned,
            self.longest,
        )

    @property
    def arrivals(self) -> int:
        return self.histogram.customers + self.lost + self.abandoned

    @property
    def mean_wait(self) -> float:
        return self.total / max(self.histogram.customers, 1)

    @cached_property
    def tail(self) -> Tail:
        return self.histogram.tail(self.longest)

    @property
    def loss_probability(self) -> float:
        return self.lost / max(self.arrivals, 1)

    @property
    def abandon_probability(self) -> float:
        return self.abandoned / max(self.arrivals, 1)


@dataclass(frozen=True, eq=False)
class JobWaits(Solution):
    """The wait of each job of a log, or its fate."""

    waits: Floats

    @cached_property
    def served(self) -> Floats:
        return self.waits if self.waits.min() >= 0 else self.waits[self.waits >= 0]

    @property
    def mean_wait(self) -> float:
        return float(np.mean(self.served))

    @cached_property
    def tail(self) -> Tail:
        return SampleTail(self.served)

    @property
    def loss_probability(self) -> float:
        return float(np.mean(self.waits == LOST))

    @property
    def abandon_probability(self) -> float:
        return float(np.mean(self.waits == ABANDONED))
