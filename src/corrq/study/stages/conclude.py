"""The last stage: pool the replications, fit I(ρ), solve the light methods, and choose stock."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from corrq.methods import METHODS, methods_of
from corrq.methods.simulation import Simulated
from corrq.queueing.queue import Queue, Times
from corrq.queueing.solution import Solution, Solved
from corrq.queueing.stock import Costs
from corrq.study.config.model import Questions
from corrq.study.results import CaseResults, Description, Found, OrderEffect, Source
from corrq.study.stages.estimate import statistics_rows
from corrq.study.stages.fit import fit
from corrq.study.stages.order import order_effects
from corrq.study.stages.simulate import SimulatedStock, SimulatedWaits
from corrq.study.stages.solve import Solutions, solve
from corrq.study.stages.stock import decide
from corrq.study.stages.waits import wait_rows

_Key = tuple[str, str, float]  # method, arrivals and ρ


@dataclass(frozen=True)
class Evidence:
    """What the earlier stages found for a case. Replications come in their order."""

    service: Description
    waits: SimulatedWaits
    stock: SimulatedStock
    solved: Solutions
    source: Source | None = None


def conclude(service: Times, questions: Questions, evidence: Evidence) -> CaseResults:
    service = replace(service, known=evidence.service.statistics)
    simulated, solved = _pooled(evidence.waits), _pooled(evidence.solved)

    queues = questions.waits.queues(service)
    poisson = [queue for queue in queues if queue.arrivals.name == "poisson"]
    known = {queue: _solutions(queue, solved, simulated, "waits") for queue in poisson}
    to: Literal["simulation", "exact"] = "simulation"
    if questions.fit_to == "exact" and all(_has_wait(one.get("exact")) for one in known.values()):
        to = "exact"
    fitted, rows = fit(queues, {q: known[q][to] for q in poisson}, to, questions.fit)
    rows[:0] = statistics_rows(service.name, evidence.service)

    service = replace(service, variability=fitted.forms[fitted.form].curve)
    queues, stocked = questions.waits.queues(service), questions.stock.queues(service)
    for method in methods_of("light"):
        solved |= _pooled(solve(method, queues, stocked))
    order: list[OrderEffect] = []
    for queue in queues:
        solutions = _solutions(queue, solved, simulated, "waits")
        rows += [row for name in solutions for row in wait_rows(queue, name, solutions[name])]
        order += order_effects(queue, solutions)

    simulated, stock = _pooled(evidence.stock), []
    for queue in stocked:
        solutions = _solutions(queue, solved, simulated, "occupancies")
        for backorder in questions.backorder:
            decided, curves = decide(queue, solutions, Costs(questions.holding, backorder))
            rows += decided
            stock.append(curves)
    return CaseResults(service.name, rows, evidence.service, fitted, order, stock, evidence.source)


def _pooled(parts: Iterable[Found[Any]]) -> dict[_Key, Any]:
    """What several jobs found for one queue adds up."""
    pooled: dict[_Key, Any] = {}
    for found in parts:
        key = found.method, found.arrivals, found.rho
        pooled[key] = pooled[key] + found.value if key in pooled else found.value
    return pooled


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


def _has_wait(solution: Solution | None) -> bool:
    return isinstance(solution, Solved) and isinstance(solution.wait, float)
