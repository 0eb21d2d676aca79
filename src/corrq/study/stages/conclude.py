"""The last stage: pool the replications, fit I(ρ), solve the light methods, and choose stock."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from corrq.methods import METHODS, methods_of
from corrq.methods.renewal.fit import curve_of
from corrq.methods.simulation import Simulated
from corrq.queueing.quantities import ABANDONMENT, LOSS, MEAN_WAIT, applying
from corrq.queueing.queue import Queue
from corrq.queueing.times import Times, statistics_of
from corrq.study.config.questions import Questions
from corrq.study.results import CaseResults, Description, OrderEffect, TailCurves
from corrq.study.rows import Bounded, Outcome, Place, Rows, with_intervals
from corrq.study.stages.answer import Answers, limit_row, order_effect
from corrq.study.stages.estimate import description_rows
from corrq.study.stages.fit import fit, tried_on
from corrq.study.stages.fit_model import ModelFit
from corrq.study.stages.replay import Replay
from corrq.study.stages.simulate import SimulatedLimits, SimulatedStock, SimulatedWaits, served_by
from corrq.study.stages.sizing import Sizing
from corrq.study.stages.solve import solve
from corrq.study.stages.stock import Stocked, choose_stock

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """What the earlier stages found for a case. Replications come in their order."""

    service: Description
    arrivals: list[Description]  # of those that are a process
    waits: SimulatedWaits
    stock: SimulatedStock
    limits: SimulatedLimits
    solved: list[Answers]
    replay: Replay | None
    sizing: Sizing | None
    intervals: list[Bounded]
    model: ModelFit | None


def conclude(service: Times, questions: Questions, evidence: Evidence) -> CaseResults:
    results, stocked = conclude_queues(service, questions, evidence)
    rows, curves = choose_stock(stocked, questions.costs, evidence.intervals)
    fitted = results.fit and tried_on(
        questions.waits.queues(*_described(service, questions, evidence)), results.fit
    )
    return replace(results, rows=results.rows + rows, stock=curves, fit=fitted)


def conclude_queues(
    service: Times, questions: Questions, evidence: Evidence
) -> tuple[CaseResults, list[Stocked]]:
    """All that a sweep needs, short of what depends on the costs."""
    case, (service, streams) = service.name, _described(service, questions, evidence)
    sizing = evidence.sizing or Sizing([], None)
    if sizing.curve:  # with a capacity, the case's own waits give none
        service = service.knowing(curve_of, sizing.curve)
    rows = list(description_rows(case, evidence.service))
    rows += [row for one in evidence.arrivals for row in description_rows(case, one, True)]

    queues, stock = (grid.queues(service, streams) for grid in (questions.waits, questions.stock))
    simulated, order = _simulated(queues, stock, questions, evidence)
    of_model = [evidence.model.answers] if evidence.model else []
    answers = Answers.joined([simulated, *evidence.solved, *of_model])

    fitted = None
    if questions.has_fit:
        fitted, of_fit = fit(service, Rows(case, answers.rows), questions)
        service = service.knowing(curve_of, fitted.forms[fitted.form].curve)
        rows += of_fit
    queues, stock = (grid.queues(service, streams) for grid in (questions.waits, questions.stock))
    asked = queues, stock, questions.percentiles, questions.target
    answers = Answers.joined([answers, *(solve(method, *asked) for method in methods_of("light"))])

    replay = evidence.replay or Replay([], [], None)
    rows += with_intervals(replay.among(answers.rows + sizing.rows), evidence.intervals)
    tails, numbers = _by_place(answers.tails), _by_place(answers.numbers)
    tails |= {one.place: {one.method: one.value} for one in replay.tails}
    results = CaseResults(
        case,
        rows,
        servers=questions.waits.servers,
        capacity=questions.waits.capacity,
        loss_target=questions.loss_target,
        service=evidence.service,
        arrivals=evidence.arrivals,
        fit=fitted,
        order=order + replay.order,
        tails=[TailCurves(place, by_method) for place, by_method in tails.items()],
        stock=[],
        log=replay.log,
        model=evidence.model.found if evidence.model else None,
    )
    return results, [Stocked(case, place, by_method) for place, by_method in numbers.items()]


def _described(
    service: Times, questions: Questions, evidence: Evidence
) -> tuple[Times, dict[str, Times]]:
    """The service times, and the arrivals that are a process, with what was estimated of them."""
    laws = {law.name: law for law in questions.arrivals}
    streams = {
        one.name: laws[one.name]
        .times(service.sampling)
        .knowing(statistics_of, one.statistics)
        .knowing(curve_of, one.curve)
        for one in evidence.arrivals
    }
    return service.knowing(statistics_of, evidence.service.statistics), streams


def _simulated(
    queues: Sequence[Queue], stock: Sequence[Queue], questions: Questions, evidence: Evidence
) -> tuple[Answers, list[OrderEffect]]:
    answers, order = Answers(), []
    waits, occupancies = _by_place(evidence.waits), _by_place(evidence.stock)
    for queue in queues:
        runs = waits[Place.of(queue)]
        solutions = {name: Simulated(one, runs[name]) for name, one in served_by(queue).items()}
        for name, solution in solutions.items():
            answers.add_waits(queue, name, solution, questions.quantities)
        judged = applying([MEAN_WAIT, LOSS, ABANDONMENT], queue.features)
        order += [order_effect(queue, solutions, quantity) for quantity in judged]
    by_arrivals = {Place(queue.arrivals.name): queue for queue in queues}
    for place, limits in _by_place(evidence.limits).items():
        answers.rows.extend(limit_row(by_arrivals[place], name, limits[name]) for name in limits)
    for queue in stock:
        for name, served in served_by(queue).items():
            solution = Simulated(served, occupancies=occupancies[Place.of(queue)][name])
            answers.add_number(queue, name, solution)
    return answers, order


def _by_place(outcomes: Iterable[Outcome[T]]) -> dict[Place, dict[str, T]]:
    """Then by method, in the registry's order. What several jobs gave for one queue adds up."""
    found: dict[Place, dict[str, Any]] = {}
    for one in outcomes:
        known = found.setdefault(one.place, {})
        known[one.method] = known[one.method] + one.value if one.method in known else one.value
    return {
        place: {name: known[name] for name in METHODS if name in known}
        for place, known in found.items()
    }
