"""Steps 2 and 3 of the paper's procedure: from Poisson waits, by Eq. 1, to a curve I(ρ)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal
from weakref import WeakKeyDictionary

from corrq.data.traces import Traces
from corrq.methods.renewal.arrivals import ARRIVAL_UTILIZATIONS, arrival_curve
from corrq.methods.simulation import solve_together
from corrq.queueing.classical import implied_dispersion
from corrq.queueing.queue import POISSON, Queue, Times
from corrq.queueing.solution import Solution
from corrq.statistics.curves import UTILIZATIONS, Curve, Form, choose_form, fit_forms
from corrq.statistics.run_length import FEWEST_DELAYS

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
    solutions = solve_together([Queue(service, POISSON, rho) for rho in utilizations])
    curves = fit_curves(service, dict(zip(utilizations, solutions, strict=True)))
    return curves[choose_form(curves, form)]


def simulate_and_fit_arrivals(arrivals: Times) -> Curve:
    """The same steps for I_a(ρ), with exponential service."""
    assert arrivals.sampling
    assert POISSON.model
    traces = Traces.drawn(POISSON.model, arrivals.sampling, f"service for {arrivals.name}")
    service = Times("exponential", POISSON.model, traces, arrivals.sampling)
    solutions = solve_together([Queue(service, arrivals, rho) for rho in ARRIVAL_UTILIZATIONS])
    seen = {s.queue.rho: s for s in solutions if s.waits.histogram.delayed >= FEWEST_DELAYS}
    curve = arrival_curve(arrivals, {rho: solution.mean_wait for rho, solution in seen.items()})
    return replace(curve, unsettled=[rho for rho in seen if seen[rho].caution().is_unsettled])


def curve_of(times: Times) -> Curve:
    """The curve that an earlier stage found for these times, or else one that is found now."""
    if times.variability is None and times not in _OWN_CURVES:
        _OWN_CURVES[times] = (
            simulate_and_fit(times, UTILIZATIONS, "auto")
            if times.role == "service"
            else simulate_and_fit_arrivals(times)
        )
    return times.variability or _OWN_CURVES[times]
