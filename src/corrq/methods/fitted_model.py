"""A MAP fitted to a measured trace, checked against that trace, and solved exactly."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from corrq._support.errors import Unavailable
from corrq.intervals.questions import question_for
from corrq.intervals.resampling import resample_waits
from corrq.methods import exact
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.quantities import MEAN_WAIT
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Quantity, Solution, attempt
from corrq.queueing.tail import Tail
from corrq.queueing.times import POISSON, ModelTimes, Times
from corrq.statistics.curves import UTILIZATIONS
from corrq.statistics.fitted import FittedModel, WaitCheck
from corrq.statistics.hidden_erlang import HiddenErlang, fit_hidden_erlang
from corrq.statistics.run_length import Caution, Cautions

_NEGLIGIBLE = 0.01  # of a service time: a shorter wait is not checked


def solve(queue: QueueingSystem) -> Solution:
    if queue.arrivals.model is None:
        raise Unavailable("the method needs a model of the arrivals, not measured gaps")
    found = queue.service.if_cached(fit_and_check) or fit_and_check(queue.service, [queue])
    if found.failures:
        raise Unavailable("the fitted model's waits lie outside the trace's intervals")
    solution = exact.solve(replace(queue, service=ModelTimes(queue.service.name, found.model)))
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

    def cautions(self, quantity: Quantity | None = None) -> Cautions:
        text = "The fitted model's check is inconclusive, as the trace is too short."
        return (Caution("inconclusive check", text),)


def fit_and_check(service: Times, queues: Sequence[QueueingSystem] = ()) -> FittedModel:
    """With Poisson arrivals at 0.2 to 0.9, and with these queues' arrival laws and utilizations."""
    if service.statistics.estimate.character == "drifting":
        raise Unavailable("the trace drifts, which no stationary model does; fit a steady period")
    fit = service.cached(_fit)
    model = fit.as_map()
    laws = {"poisson": POISSON} | {q.arrivals.name: q.arrivals for q in queues if q.arrivals.law}
    loads, checks = sorted({*UTILIZATIONS, *(queue.rho for queue in queues)}), []
    for name, arrivals in laws.items():
        for one in resample_waits([QueueingSystem(service, arrivals, rho) for rho in loads]):
            wait = _exact_wait(replace(one.queue, service=ModelTimes(service.name, model)))
            estimate = one.estimate(question_for(MEAN_WAIT))
            if wait is not None and max(wait, estimate) > _NEGLIGIBLE * model.mean:
                checks.append(
                    WaitCheck(
                        name, one.queue.rho, wait, one.interval(question_for(MEAN_WAIT)), estimate
                    )
                )
    if not checks:
        raise Unavailable("no wait of the fitted model could be solved, so it is unchecked")
    return FittedModel(model, fit.stages.tolist(), fit.is_independent, checks)


def _fit(service: Times) -> HiddenErlang:
    return fit_hidden_erlang(service.trace(0))


def _exact_wait(queue: QueueingSystem) -> float | None:
    wait = attempt(lambda: exact.solve(queue).mean_wait)
    return float(wait) if isinstance(wait, float) else None
