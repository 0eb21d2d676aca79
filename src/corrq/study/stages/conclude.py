"""The last stage: pool the replications, fit I(ρ), solve the light methods, and choose stock."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from corrq.methods import METHODS, methods_of
from corrq.methods.simulation import Simulated
from corrq.queueing.queue import Queue, Times
from corrq.queueing.solution import Solution, Solved
from corrq.queueing.tail import Table
from corrq.study.config.questions import Questions
from corrq.study.log_results import LogResults
from corrq.study.results import (
    Bounded,
    CaseResults,
    Description,
    Fit,
    Found,
    Limits,
    OrderEffect,
    Place,
    Row,
    TailCurves,
)
from corrq.study.stages.estimate import description_rows
from corrq.study.stages.fit import fit
from corrq.study.stages.fit_model import ModelFit
from corrq.study.stages.log_rows import log_rows
from corrq.study.stages.order import order_effects
from corrq.study.stages.simulate import SimulatedStock, SimulatedWaits
from corrq.study.stages.solve import Answers, solve
from corrq.study.stages.stock import Stocked, choose_stock
from corrq.study.stages.target import limit_row
from corrq.study.stages.waits import mean_wait_row, tail_rows

_Key = tuple[str, str, float | None]  # method, arrivals and ρ


@dataclass(frozen=True)
class Evidence:
    """What the earlier stages found for a case. Replications come in their order."""

    service: Description
    arrivals: list[Description]  # of those that are a process
    waits: SimulatedWaits
    stock: SimulatedStock
    limits: Limits
    answers: list[Answers]
    log: LogResults | None
    intervals: list[Bounded]
    model: ModelFit | None


def conclude(service: Times, questions: Questions, evidence: Evidence) -> CaseResults:
    results, stocked = conclude_queues(service, questions, evidence)
    rows, curves = choose_stock(stocked, questions.costs, evidence.intervals)
    return replace(results, rows=results.rows + rows, stock=curves)


def conclude_queues(
    service: Times, questions: Questions, evidence: Evidence
) -> tuple[CaseResults, list[Stocked]]:
    """All that does not depend on the costs."""
    service = replace(service, known=evidence.service.statistics)
    laws = {law.name: law for law in questions.waits.arrivals + questions.stock.arrivals}
    known = {
        one.name: replace(
            laws[one.name].times(service.sampling), known=one.statistics, variability=one.curve
        )
        for one in evidence.arrivals
    }
    rows = list(description_rows(service.name, evidence.service))
    rows += [row for one in evidence.arrivals for row in description_rows(service.name, one, True)]
    answers, simulated = list(evidence.answers), _pooled(evidence.waits)
    answers += [evidence.model.answers] if evidence.model else []

    fitted = None
    if questions.waits.servers == 1:
        queues = questions.waits.queues(service, known)
        fitted, of_fit = _fit(queues, questions, _solved(answers), simulated)
        service = replace(service, variability=fitted.forms[fitted.form].curve)
        rows += of_fit
    queues, stocked = (grid.queues(service, known) for grid in (questions.waits, questions.stock))
    for method in methods_of("light"):
        answers.append(solve(method, queues, stocked, questions.percentiles, questions.target))
    solved = _solved(answers)

    order: list[OrderEffect] = []
    tails = []
    for queue in queues:
        solutions = _solutions(queue, solved, simulated, "waits")
        for name, solution in solutions.items():
            rows += filter(None, [mean_wait_row(queue, name, solution)])
            rows += tail_rows(queue, name, solution, questions.percentiles)
        order += order_effects(queue, solutions)
        tails.append(_tail_curves(queue, solutions))

    by_arrivals = {queue.arrivals.name: queue for queue in queues}
    limits = _pooled([*evidence.limits, *(limit for one in answers for limit in one.limits)])
    rows += [limit_row(by_arrivals[law], name, found) for (name, law, _), found in limits.items()]

    simulated = _pooled(evidence.stock)
    stock = [Stocked.of(q, _solutions(q, solved, simulated, "occupancies")) for q in stocked]
    jobs, log = evidence.service.statistics.estimate.count, evidence.log
    as_it_happened = list(log_rows(service.name, log, jobs, questions)) if log else []
    intervals = {(one.quantity, one.place): one.interval for one in evidence.intervals}

    def bounded(row: Row) -> Row:
        is_simulated = row.method == "simulation"
        return row.bounded(intervals.get((row.quantity, row.place))) if is_simulated else row

    rows, as_it_happened = list(map(bounded, rows)), list(map(bounded, as_it_happened))
    order = [replace(one, interval=intervals.get(("mean_wait", one.place))) for one in order]
    model = evidence.model.found if evidence.model else None
    described = service.name, rows, evidence.service, evidence.arrivals
    return CaseResults(*described, fitted, order, tails, [], log, as_it_happened, model), stock


def _fit(
    queues: Sequence[Queue],
    questions: Questions,
    solved: Mapping[_Key, Solved],
    simulated: Mapping[_Key, Any],
) -> tuple[Fit, list[Row]]:
    """To the exact Poisson waits if that is asked for and there are all of them."""
    poisson = [queue for queue in queues if queue.arrivals.name == "poisson"]
    exact = (solved.get(("exact", "poisson", queue.rho), Solved()) for queue in poisson)
    to: Literal["simulation", "exact"] = "simulation"
    if questions.fit_to == "exact" and all(isinstance(one.wait, float) for one in exact):
        to = "exact"
    waits = {queue: _solutions(queue, solved, simulated, "waits")[to] for queue in poisson}
    return fit(queues, waits, to, questions.fit)


def _pooled(parts: Iterable[Found[Any]]) -> dict[_Key, Any]:
    """What several jobs found for one queue adds up."""
    pooled: dict[_Key, Any] = {}
    for found in parts:
        key = found.method, found.arrivals, found.rho
        pooled[key] = pooled[key] + found.value if key in pooled else found.value
    return pooled


def _solved(answers: Iterable[Answers]) -> dict[_Key, Solved]:
    return _pooled(found for one in answers for found in one.solutions)


def _solutions(
    queue: Queue, solved: Mapping[_Key, Solved], simulated: Mapping[_Key, Any], part: str
) -> dict[str, Solution]:
    """Each method's solution of this queue, as far as it has one."""
    solutions: dict[str, Solution] = {}
    for method in METHODS:
        key = method, queue.arrivals.name, queue.rho
        if key in simulated:
            served = METHODS[method].solve(queue)
            assert isinstance(served, Simulated)
            solutions[method] = Simulated(served.queue, **{part: simulated[key]})
        elif key in solved:
            solutions[method] = solved[key]
    return solutions


def _tail_curves(queue: Queue, solutions: Mapping[str, Solution]) -> TailCurves:
    tables = {}
    for name, solution in solutions.items():
        if isinstance(solution, Simulated):
            tables[name] = solution.tail.table((), to_draw=True)
        elif isinstance(solution, Solved) and isinstance(solution.table, Table):
            tables[name] = solution.table
    return TailCurves(Place(queue.arrivals.name, queue.rho), tables)
