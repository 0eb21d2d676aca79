"""A MAP fitted to a measured trace, checked against that trace, and solved exactly."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from corrq._support.errors import OutOfScope, Unavailable
from corrq.methods import exact
from corrq.methods.process import mean_wait, resample_waits
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.queue import POISSON, Queue, Times
from corrq.queueing.solution import Solution, attempt
from corrq.queueing.tail import Tail
from corrq.statistics.curves import UTILIZATIONS
from corrq.statistics.fitted import Check, FittedModel
from corrq.statistics.hidden_erlang import fit_hidden_erlang
from corrq.statistics.run_length import Caution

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
    solution = exact.solve(replace(queue, service=Times(queue.service.name, found.model)))
    return _Unconfirmed(solution) if found.is_inconclusive else solution


@dataclass(frozen=True)
class _Unconfirmed(Solution):
    """The answers of a model whose check was inconclusive."""

    exact: Solution

    @property
    def mean_wait(self) -> float:
        return self.exact.mean_wait

    @property
    def tail(self) -> Tail:
        return self.exact.tail

    @property
    def delay_probability(self) -> float:
        return self.exact.delay_probability

    @property
    def occupancy(self) -> Occupancy:
        return self.exact.occupancy

    def caution(self, percentile: float | None = None) -> Caution:
        return Caution("The fitted model's check is inconclusive, as the trace is too short.")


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
            estimate = one.estimate(mean_wait())
            if wait is not None and max(wait, estimate) > _NEGLIGIBLE * model.mean:
                checks.append(Check(name, one.queue.rho, wait, one.interval(mean_wait()), estimate))
    if not checks:
        raise Unavailable("no wait of the fitted model could be solved, so it is unchecked")
    _FITS[service] = FittedModel(model, fit.stages.tolist(), fit.is_independent, checks)
    return _FITS[service]


def _exact_wait(queue: Queue) -> float | None:
    wait = attempt(lambda: exact.solve(queue).mean_wait)
    return float(wait) if isinstance(wait, float) else None
