"""A model that was fitted to a trace, with the evidence for it."""

import math
from dataclasses import dataclass

from corrq.models import MAP
from corrq.statistics.jackknife import Interval

#: A wait further than this factor from the trace's is not confirmed by lying in a wide interval.
CLOSE = 1.25


@dataclass(frozen=True)
class WaitCheck:
    """The model's mean wait in one single-server queue, beside the trace's interval."""

    arrivals: str
    rho: float
    wait: float
    interval: Interval
    estimate: float | None = None  # the trace's own wait, which release 0.2 did not store

    @property
    def excess(self) -> float:
        """How far the wait lies outside the interval, relative to the larger of wait and limit."""
        high = self.wait if self.interval.high is None else self.interval.high
        nearest = min(max(self.wait, self.interval.low), high)
        return abs(self.wait - nearest) / (max(self.wait, nearest) or 1)

    @property
    def factor(self) -> float:
        """The larger of the model's wait and the trace's, over the smaller."""
        if self.estimate is None:
            return 1.0
        smaller, larger = sorted((self.wait, self.estimate))
        return larger / smaller if smaller > 0 else math.inf


@dataclass(frozen=True)
class FittedModel:
    model: MAP
    stages: list[int]  # of each hidden state
    is_independent: bool
    checks: list[WaitCheck]

    @property
    def failures(self) -> list[WaitCheck]:
        """The worst comes first."""
        return sorted((check for check in self.checks if check.excess), key=lambda c: -c.excess)

    @property
    def unconfirmed(self) -> list[WaitCheck]:
        """The waits that are far from the trace's own. The furthest comes first."""
        far = (check for check in self.checks if check.factor > CLOSE)
        return sorted(far, key=lambda check: -check.factor)

    @property
    def open_checks(self) -> int:
        return sum(check.interval.high is None for check in self.checks)

    @property
    def is_inconclusive(self) -> bool:
        """No wait lies outside its interval, but the intervals are too wide to show much."""
        is_weak = bool(self.unconfirmed) or 2 * self.open_checks > len(self.checks)
        return is_weak and not self.failures

    @property
    def passes(self) -> bool:
        return not (self.failures or self.is_inconclusive)
