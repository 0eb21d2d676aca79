"""Steps 2 and 3 of the paper's procedure: from Poisson waits, by Eq. 1, to a curve I(ρ)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal
from weakref import WeakKeyDictionary

from corrq.queueing.classical import implied_dispersion
from corrq.queueing.queue import POISSON, Queue, Times
from corrq.queueing.solution import Solution
from corrq.statistics.curves import UTILIZATIONS, Curve, Form, choose_form, fit_forms

_OWN_CURVES: WeakKeyDictionary[Times, Curve] = WeakKeyDictionary()


def fit_curves(service: Times, poisson: Mapping[float, Solution]) -> dict[Form, Curve]:
    """Every form that applies. A queue in which no customer waited implies nothing."""
    mean, scv, limit = service.moments
    waits = {rho: solution.mean_wait for rho, solution in poisson.items() if solution.mean_wait}
    implied = [implied_dispersion(mean, wait, rho) for rho, wait in waits.items()]
    unsettled = [rho for rho in waits if poisson[rho].caution().is_unsettled]
    curves = fit_forms(list(waits), implied, scv, limit)
    return {form: replace(curve, unsettled=unsettled) for form, curve in curves.items()}


def simulate_and_fit(
    service: Times, utilizations: Sequence[float], form: Form | Literal["auto"]
) -> Curve:
    from corrq.methods.simulation import solve_together  # only a caller without a curve needs it

    solutions = solve_together([Queue(service, POISSON, rho) for rho in utilizations])
    curves = fit_curves(service, dict(zip(utilizations, solutions, strict=True)))
    return curves[choose_form(curves, form)]


def own_curve(service: Times) -> Curve:
    """I(ρ) for times that come without one, from the paper's utilizations."""
    if service not in _OWN_CURVES:
        _OWN_CURVES[service] = simulate_and_fit(service, UTILIZATIONS, "auto")
    return _OWN_CURVES[service]
