"""The paper's approximation: independent times whose variability I(ρ) depends on the load."""

from dataclasses import dataclass
from functools import lru_cache

from corrq._support.errors import Unavailable
from corrq.methods.renewal.arrivals import gaps_of_variability, matched_variabilities
from corrq.methods.renewal.service import RenewalQueue
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Quantity, Solution
from corrq.statistics.curves import Curve
from corrq.statistics.run_length import Caution, Cautions


def solve(queue: QueueingSystem) -> Solution:
    from corrq.methods.renewal.fit import curve_of  # a simulation, which `service` does without

    if queue.capacity:
        return _with_capacity(queue)
    curves = [queue.service.cached(curve_of)]
    if gaps := queue.arrivals.law:
        dispersion = curves[0].variability(queue.rho)
    else:
        curves.append(queue.arrivals.cached(curve_of))
        of_arrivals, dispersion = matched_variabilities(curves[1], curves[0], queue.rho)
        gaps = gaps_of_variability(of_arrivals)
    doubt = next(filter(None, (_doubtful_point(curve, queue.rho) for curve in curves)), None)
    return _fitted(queue.service.moments.mean, dispersion, gaps, queue.rho, doubt)


def _with_capacity(queue: QueueingSystem) -> Solution:
    from corrq.methods.renewal.finite import FiniteRenewalQueue, require_solvable
    from corrq.methods.renewal.fit import curve_of

    if queue.rho >= 1:
        raise Unavailable("I(ρ) comes from waits with endless room, so it needs a load below 1")
    require_solvable(queue)  # before the fit, which is a simulation
    curve = queue.service.cached(curve_of)
    cautions = _cautions(_doubtful_point(curve, queue.rho))
    return FiniteRenewalQueue(queue, curve.variability(queue.rho), cautions)


def _doubtful_point(curve: Curve, rho: float) -> float | None:
    nearest = min(curve.utilizations, key=lambda point: abs(point - rho), default=None)
    return nearest if nearest in curve.unsettled else None


def _cautions(doubtful_point: float | None) -> Cautions:
    if doubtful_point is None:
        return ()
    text = f"I(ρ) is fitted to a run that is too short, at ρ = {doubtful_point}."
    return (Caution("short run behind the fit", text, is_unsettled=True),)


@dataclass(frozen=True)
class _Fitted(RenewalQueue):
    doubtful_point: float | None

    def cautions(self, quantity: Quantity | None = None) -> Cautions:
        return _cautions(self.doubtful_point)


_fitted = lru_cache(maxsize=4096)(_Fitted)  # forms can coincide, and a small I is slow to solve
