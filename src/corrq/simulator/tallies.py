"""What a simulation counts of the waits. Any quantity can be read from a tally."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats
from corrq.queueing.solution import Solution
from corrq.queueing.tail import Histogram, SampleTail, Tail


@dataclass(frozen=True)
class WaitTally(Solution):
    """The waits of some customers. Those of several groups add up."""

    total: float
    histogram: Histogram

    def __add__(self, other: "WaitTally") -> "WaitTally":
        return WaitTally(self.total + other.total, self.histogram + other.histogram)

    @property
    def mean_wait(self) -> float:
        return self.total / (self.histogram.zeros + self.histogram.delayed)

    @cached_property
    def tail(self) -> Tail:
        return self.histogram.tail()


@dataclass(frozen=True, eq=False)
class JobWaits(Solution):
    """The wait of each job of a log."""

    waits: Floats

    @property
    def mean_wait(self) -> float:
        return float(np.mean(self.waits))

    @cached_property
    def tail(self) -> Tail:
        return SampleTail(self.waits)
