"""How long customers will wait. One who is served shows only that it would have waited so long."""

import numpy as np

from corrq._support.arrays import Floats
from corrq.models.laws.empirical import Empirical

_VALUES = 4096
_FEWEST_AT_RISK = 20
_TAIL_SHARE = 0.25  # of those who gave up: the last, from whom the tail takes its rate


def kaplan_meier(served: Floats, abandoned: Floats) -> Empirical:
    """From the waits of both. Those who left at an unknown time (NaN) are taken to be alike.

    The estimate ends where few are still waiting, and goes on as an exponential tail.
    """
    known = np.sort(abandoned[~np.isnan(abandoned)])
    weight, served = len(abandoned) / len(known), np.sort(served[served > 0])
    times, leaving = np.unique(known, return_counts=True)
    at_risk = len(served) - np.searchsorted(served, times)
    at_risk = at_risk + weight * (len(known) - np.searchsorted(known, times))
    is_firm = at_risk >= _FEWEST_AT_RISK
    times = np.append(0.0, times[is_firm])
    hazard = np.append(0.0, -np.cumsum(np.log1p(-(weight * leaving / (at_risk + 1e-9))[is_firm])))

    late = max(int(_TAIL_SHARE * len(known)), _FEWEST_AT_RISK)
    since = known[-late - 1] if len(known) > late else 0.0
    since = since if since < known[-1] else 0.0
    exposure = np.maximum(served - since, 0).sum() + weight * np.maximum(known - since, 0).sum()
    tail_mean = exposure / (weight * max(int((known > since).sum()), 1))

    levels = -np.log1p(-(np.arange(_VALUES) + 0.5) / _VALUES)
    within = times[np.minimum(np.searchsorted(hazard, levels), len(times) - 1)]
    return Empirical.of(within + tail_mean * np.maximum(levels - hazard[-1], 0) + 1e-300)
