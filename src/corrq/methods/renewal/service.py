"""The paper's approximation: independent service times with a given mean and variability I."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.methods.renewal.mixed_erlang import MAX_POINTS, MixedErlang, MixedErlangQueue
from corrq.models.laws import Law, exponential
from corrq.queueing.classical import gi_m_1_wait, pollaczek_khinchine_wait
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.solution import Solution

_NO_WAIT = 1e-9  # mean service times, for a wait that can only be bounded


def generalized_exponential(mean: float, dispersion: float) -> MixedErlang:
    """Eq. 2, for I >= 1: zero with probability A / (1 + A), else exponential, with I = 2A + 1."""
    a = (dispersion - 1) / 2
    return MixedErlang({0: a / (1 + a), 1: 1 / (1 + a)}, rate=1 / (mean * (1 + a)))


def generalized_erlang(mean: float, dispersion: float, more_phases: int = 0) -> MixedErlang:
    """Eq. 4, for 0 < I < 1: k = ⌈1 / I⌉ phases with probability p, else one.

    The paper prints the coefficient b without its factor (k - 1); see docs/background/errata.md.
    """
    k = max(2, math.ceil((1 - 1e-12) / dispersion))  # 1 / (1 / 49) is a little over 49
    k += more_phases
    a = (dispersion + 1) * (k - 1) ** 2
    b = 2 * (dispersion + 1) * (k - 1) - k * (k + 1) + 2
    p = min(1.0, (-b + math.sqrt(b**2 - 4 * a * (dispersion - 1))) / (2 * a))
    return MixedErlang({1: 1 - p, k: p}, rate=(p * k + 1 - p) / mean)


def renewal_service(mean: float, dispersion: float) -> MixedErlang:
    """Step 3 of the paper's procedure: Eq. 2 or Eq. 4, whichever can have this variability."""
    if dispersion >= 1:
        return generalized_exponential(mean, dispersion)
    return generalized_erlang(mean, dispersion)


@dataclass(frozen=True)
class RenewalQueue(Solution):
    """GI/GI/1 with the service times of `renewal_service`, for I >= 0."""

    mean_service: float
    dispersion: float
    arrivals: Law
    rho: float

    @cached_property
    def mean_wait(self) -> float:
        if self.arrivals.with_mean(1.0) == exponential():
            return pollaczek_khinchine_wait(self.mean_service, self.dispersion, self.rho)
        if self.dispersion == 1:
            return gi_m_1_wait(self.mean_service, self.arrivals, self.rho)
        return float(sum(weight * queue.mean_wait for weight, queue in self._queues()))

    @property
    def occupancy(self) -> Occupancy:
        if not (weighted := self._queues()):
            return Occupancy(np.array([self.rho, 0.0, 0.0]))
        weights, queues = zip(*weighted, strict=True)
        curves = [queue.occupancy.excess for queue in queues]
        if len(curves) == 1:
            return Occupancy(curves[0])
        # The tail is geometric, so it is the logarithm that is nearly linear in I.
        shared = np.array([curve[: min(map(len, curves))] for curve in curves])
        logs = np.log(np.maximum(shared, 1e-300))
        return Occupancy(np.exp(np.minimum(np.array(weights) @ logs, logs[0])))

    def _gaps_exceed_mean_service(self) -> bool:
        return bool(self.arrivals.with_mean(1.0).quantile(np.array([1e-16]))[0] >= self.rho)

    def _queues(self) -> list[tuple[float, MixedErlangQueue]]:
        """The queue itself, with weight 1, unless Eq. 4 needs more phases than the solver takes.

        Then three Erlang services of fewer phases extrapolate to it. The wait is nearly linear in
        I once I is far below the arrivals' own c², so regular arrivals need many phases.
        Where no customer waits, the list is empty.
        """
        if self.dispersion == 0 and self._gaps_exceed_mean_service():
            return []
        per_spread = 400 / (1 - self.rho)  # points of the transform, with a margin
        most = max(16, (MAX_POINTS - per_spread) / (per_spread * self.arrivals.scv + 4))
        if self.dispersion >= 1 / most:
            return [(1.0, self._queue(self.dispersion))]
        phases = max(256, 300 / (self.arrivals.scv + 0.02))
        while True:
            nodes = [share / int(min(phases, most) / 4) for share in (0.25, 0.5, 1)]
            queues = [self._queue(x) for x in nodes]
            waits = np.array([queue.mean_wait for queue in queues])
            weights = _lagrange(nodes, self.dispersion)
            wait = weights @ waits
            bend = abs(wait - _lagrange(nodes[:2], self.dispersion) @ waits[:2])
            # A parabola's error is about the 1.5th power of a line's.
            if bend <= (1e-4 if phases < most else 1e-2) * wait:
                return list(zip(weights, queues, strict=True))
            if waits[0] < _NO_WAIT * self.mean_service:
                return []
            if phases >= most:
                raise Unavailable(
                    "service and arrivals are both too near to constant for the GI/GI/1 solver"
                )
            phases *= 4

    def _queue(self, dispersion: float) -> MixedErlangQueue:
        service = renewal_service(self.mean_service, dispersion)
        return MixedErlangQueue(service, self.arrivals, self.rho)


def _lagrange(nodes: list[float], at: float) -> Floats:
    """The weights that give the polynomial through these nodes at a point."""
    return np.array([math.prod((at - y) / (x - y) for y in nodes if y != x) for x in nodes])
