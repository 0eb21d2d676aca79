"""The paper's method: independent service times whose variability I(ρ) depends on the load."""

from dataclasses import dataclass
from functools import lru_cache

from corrq.methods.renewal.fit import own_curve
from corrq.methods.renewal.service import RenewalQueue
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Solution
from corrq.statistics.run_length import Caution


def solve(queue: Queue) -> Solution:
    arrivals = queue.renewal_arrivals()
    curve = queue.service.variability or own_curve(queue.service)
    nearest = min(curve.utilizations, key=lambda rho: abs(rho - queue.rho), default=None)
    doubt = nearest if nearest in curve.unsettled else None
    mean = queue.service.moments.mean
    return _fitted(mean, curve.variability(queue.rho), arrivals, queue.rho, doubt)


@dataclass(frozen=True)
class _Fitted(RenewalQueue):
    doubtful_point: float | None

    def caution(self) -> Caution:
        if self.doubtful_point is None:
            return Caution()
        text = f"I(ρ) is fitted to a run that is too short, at ρ = {self.doubtful_point}."
        return Caution(text, is_unsettled=True)


_fitted = lru_cache(maxsize=4096)(_Fitted)  # forms can coincide, and a small I is slow to solve
