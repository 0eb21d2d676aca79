"""Steps 2 and 3 of the paper's procedure: from Poisson waits, by Eq. 1, to a curve I(ρ)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from corrq._support.errors import Unavailable
from corrq.data.traces import Traces
from corrq.methods import EXACT, METHODS
from corrq.methods.renewal.arrivals import ARRIVAL_UTILIZATIONS, HEAVY_UTILIZATIONS, arrival_curve
from corrq.methods.simulation import Simulated, solve_together
from corrq.queueing.classical import implied_dispersion
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.times import POISSON, ModelTimes, Times
from corrq.statistics.curves import UTILIZATIONS, Curve, Form, choose_form, fit_forms
from corrq.statistics.run_length import FEWEST_DELAYS


def curve_of(times: Times) -> Curve:
    """I(ρ) or I_a(ρ), for `Times.cached`."""
    if times.role == "service":
        return fit_to_poisson_waits(times, UTILIZATIONS, "auto")
    return _simulate_and_fit_arrivals(times)


def fit_curves(
    service: Times, poisson_waits: Mapping[float, float], unsettled: Collection[float]
) -> dict[Form, Curve]:
    """Every form that applies. A queue in which no customer waited implies nothing."""
    mean, scv, limit = service.moments
    waits = {rho: wait for rho, wait in poisson_waits.items() if wait}
    implied = [implied_dispersion(mean, wait, rho) for rho, wait in waits.items()]
    curves = fit_forms(list(waits), implied, scv, limit)
    doubtful = [rho for rho in waits if rho in unsettled]
    return {form: replace(curve, unsettled=doubtful) for form, curve in curves.items()}


def fit_to_poisson_waits(service: Times, utilizations: Sequence[float], form: Form) -> Curve:
    queues = [QueueingSystem(service, POISSON, rho) for rho in utilizations]
    if service.fits_exact_waits and (exact := _exact_waits(queues)):
        curves = fit_curves(service, exact, unsettled=())
    else:
        solutions = solve_together(queues)
        curves = fit_curves(service, _waits(solutions), _unsettled(solutions))
    return curves[choose_form(curves, form)]


def _simulate_and_fit_arrivals(arrivals: Times) -> Curve:
    """The same steps with exponential service."""
    traces = Traces.drawn(POISSON.model, arrivals.sampling, f"service for {arrivals.name}")
    service = ModelTimes("exponential", POISSON.model, arrivals.sampling, traces=traces)
    heavy = HEAVY_UTILIZATIONS if arrivals.statistics.upstream_curve else ()
    loads = *ARRIVAL_UTILIZATIONS, *heavy
    solutions = solve_together([QueueingSystem(service, arrivals, rho) for rho in loads])
    seen = [one for one in solutions if one.pooled.histogram.delayed >= FEWEST_DELAYS]
    return replace(arrival_curve(arrivals, _waits(seen)), unsettled=_unsettled(seen))


def _exact_waits(queues: Sequence[QueueingSystem]) -> dict[float, float] | None:
    try:
        return {queue.rho: METHODS[EXACT].solve(queue).mean_wait for queue in queues}
    except Unavailable:
        return None


def _waits(solutions: Sequence[Simulated]) -> dict[float, float]:
    return {one.queue.rho: one.mean_wait for one in solutions}


def _unsettled(solutions: Sequence[Simulated]) -> list[float]:
    return [one.queue.rho for one in solutions if any(c.is_unsettled for c in one.cautions())]
