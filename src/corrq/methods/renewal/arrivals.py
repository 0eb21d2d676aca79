"""The paper's idea for arrivals: independent gaps whose variability I_a(ρ) depends on the load.

I(ρ) is found with Poisson arrivals, and I_a(ρ) likewise with exponential service: it is the c² of
the gamma gaps that give that queue its true mean wait.
"""

import math
from collections.abc import Mapping

from corrq.models.laws import DeterministicLaw, GammaLaw, Law
from corrq.queueing.times import Times
from corrq.statistics.curves import Curve

#: Wider than the paper's, because `matched_variabilities` reads the curve at other loads.
ARRIVAL_UTILIZATIONS = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)
#: For departures too, whose I_a(ρ) falls to I_x only in the last few per cent of the load.
HEAVY_UTILIZATIONS = (0.98, 0.99)
_LEAST, _MOST = 1e-6, 1e8  # of I_a
#: 1/2 would match relaxation times in heavy traffic, and 1 mean waits. Random pairs lie between.
_MATCHING = 2 / 3
_ROUNDS = 8


def gaps_of_variability(scv: float) -> Law:
    """Gamma gaps can have any c², and so any wait from that of constant gaps upward."""
    return GammaLaw(1.0, 1 / scv) if scv > _LEAST else DeterministicLaw(1.0)


def implied_arrival_dispersion(wait: float, rho: float) -> float:
    """The c² of gamma gaps at which GI/M/1, with a mean service time of 1, has this mean wait."""
    from scipy.optimize import brentq

    idle = 1 / (1 + wait)  # 1 - σ, where σ = A(1 - σ) is the chance of waiting

    def excess(log_scv: float) -> float:
        scv = math.exp(log_scv)
        return math.log1p(1 / wait) - math.log1p(idle * scv / rho) / scv

    low, high = math.log(_LEAST), math.log(_MOST)
    if excess(low) >= 0:  # only sampling error can beat constant gaps
        return 0.0
    return _MOST if excess(high) <= 0 else math.exp(brentq(excess, low, high))


def arrival_curve(arrivals: Times, waits: Mapping[float, float]) -> Curve:
    """I_a(ρ), interpolated through what the waits with exponential service of mean 1 imply."""
    _, scv, limit = arrivals.moments
    implied = [implied_arrival_dispersion(wait, rho) for rho, wait in waits.items()]
    return Curve("interpolate", scv, limit, list(waits), implied)


def matched_variabilities(arrivals: Curve, service: Curve, rho: float) -> tuple[float, float]:
    """I_a and I for the queue that has both streams.

    A stream shows more of its memory the longer the busy periods are, and those lengthen with the
    other stream's variability too. Each curve was found beside a stream of variability 1, so it is
    read at the load at which that queue has about the time scale of this one.
    """

    def read(curve: Curve, own: float, other: float) -> float:
        odds = rho / (1 - rho) * (max(own + other, 1e-6) / (own + 1)) ** _MATCHING
        return max(curve(odds / (1 + odds)), 0.0)

    a, s = max(arrivals(rho), 0.0), max(service(rho), 0.0)
    for _ in range(_ROUNDS):
        a, s = read(arrivals, a, s), read(service, s, a)
    return a, s
