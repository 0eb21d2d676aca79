"""A MAP fitted to a measured trace, checked against that trace, and solved exactly."""

from collections.abc import Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

from corrq._support.errors import OutOfScope, Unavailable
from corrq.methods import exact
from corrq.methods.process import mean_wait, resample_waits
from corrq.queueing.queue import POISSON, Queue, Times
from corrq.queueing.solution import Solution, attempt
from corrq.statistics.curves import UTILIZATIONS
from corrq.statistics.fitted import Check, FittedModel
from corrq.statistics.hidden_erlang import fit_hidden_erlang

_FITS: WeakKeyDictionary[Times, FittedModel] = WeakKeyDictionary()
_NEGLIGIBLE = 0.01  # of a service time: a shorter wait is not checked


def solve(queue: Queue) -> Solution:
    if queue.service.model:
        raise OutOfScope("the method is for measured times")
    if queue.arrivals.model is None:
        raise Unavailable("the method needs a model of the arrivals, not measured gaps")
    found = _FITS.get(queue.service) or fit_and_check(queue.service, [queue])
    if found.failures:
        raise Unavailable("the fitted model's waits lie outside the trace's intervals")
    return exact.solve(replace(queue, service=Times(queue.service.name, found.model)))


def fit_and_check(service: Times, queues: Sequence[Queue] = ()) -> FittedModel:
    """With Poisson arrivals at 0.2 to 0.9, and with these queues' arrival laws and utilizations."""
    if service.statistics.estimate.character == "drifting":
        raise Unavailable("the trace drifts, which no stationary model does; fit a steady period")
    fit = fit_hidden_erlang(service.trace(0))
    model = fit.as_map()
    laws = {"poisson": POISSON} | {q.arrivals.name: q.arrivals for q in queues if q.arrivals.law}
    loads, checks = sorted({*UTILIZATIONS, *(queue.rho for queue in queues)}), []
    for name, arrivals in laws.items():
        for one in resample_waits([Queue(service, arrivals, rho) for rho in loads]):
            wait = _exact_wait(replace(one.queue, service=Times(service.name, model)))
            if wait is not None and max(wait, one.estimate(mean_wait())) > _NEGLIGIBLE * model.mean:
                checks.append(Check(name, one.queue.rho, wait, one.interval(mean_wait())))
    if not checks:
        raise Unavailable("no wait of the fitted model could be solved, so it is unchecked")
    _FITS[service] = FittedModel(model, fit.stages.tolist(), fit.is_independent, checks)
    return _FITS[service]


def _exact_wait(queue: Queue) -> float | None:
    wait = attempt(lambda: exact.solve(queue).mean_wait)
    return float(wait) if isinstance(wait, float) else None
