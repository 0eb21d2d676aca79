"""A model that was fitted to a trace, with the evidence for it."""

from dataclasses import dataclass

from corrq.models import MAP
from corrq.statistics.jackknife import Interval


@dataclass(frozen=True)
class Check:
    """The model's mean wait in one single-server queue, beside the trace's interval."""

    arrivals: str
    rho: float
    wait: float
    interval: Interval

    @property
    def excess(self) -> float:
        """How far the wait lies outside the interval, relative to the larger of wait and limit."""
        high = self.wait if self.interval.high is None else self.interval.high
        nearest = min(max(self.wait, self.interval.low), high)
        return abs(self.wait - nearest) / (max(self.wait, nearest) or 1)


@dataclass(frozen=True)
class FittedModel:
    model: MAP
    stages: list[int]  # of each hidden state
    is_independent: bool
    checks: list[Check]

    @property
    def failures(self) -> list[Check]:
        """The worst comes first."""
        return sorted((check for check in self.checks if check.excess), key=lambda c: -c.excess)
