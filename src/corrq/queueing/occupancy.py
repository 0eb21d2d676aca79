"""The time-average distribution of N, the number in the system."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats, Vector

#: A computed curve ends where P(N > n) falls below this, or after this many levels.
TAIL = 1e-11
MAX_LEVELS = 500_000


@dataclass(frozen=True)
class Occupancy:
    """N, held as the curve E[(N - n)+] for n = 0, 1, 2, ...

    Each entry counts the whole tail above it, so where the curve ends biases no cost.
    """

    excess: Vector

    @classmethod
    def from_probabilities(cls, probabilities: Floats) -> "Occupancy":
        """From a complete list of P(N = n), or of weights in proportion to it."""
        above = np.cumsum(probabilities[:0:-1]) / probabilities.sum()
        return cls(np.concatenate([np.cumsum(above)[::-1], [0.0, 0.0]]))

    @classmethod
    def from_excesses(cls, excesses: Iterable[float]) -> "Occupancy":
        """From as much of an endless sequence of E[(N - n)+] as matters."""
        curve: list[float] = []
        for excess in excesses:
            curve.append(max(excess, 0.0))
            if len(curve) > MAX_LEVELS or (len(curve) > 1 and curve[-2] - curve[-1] < TAIL):
                break
        return cls(np.array(curve))

    @classmethod
    def average(cls, replications: Sequence["Occupancy"]) -> "Occupancy":
        length = max(len(one.excess) for one in replications)
        return cls(np.mean([one.extended(length).excess for one in replications], axis=0))

    def extended(self, length: int) -> "Occupancy":
        """A simulated curve, continued past the highest level that was seen."""
        return Occupancy(np.pad(self.excess, (0, length - len(self.excess))))

    @property
    def mean(self) -> float:
        return float(self.excess[0])

    @property
    def survival(self) -> Floats:
        """P(N > n)."""
        return -np.diff(self.excess)

    @property
    def probabilities(self) -> Floats:
        """P(N = n): the p(n) of Eq. 9."""
        return -np.diff(self.survival, prepend=1.0)
