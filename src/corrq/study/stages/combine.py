"""Put together what the steps have found for a case, for its tables and figures."""

from collections.abc import Sequence
from dataclasses import dataclass

from corrq.methods.simulation import Simulated
from corrq.queueing.quantities import ABANDONMENT, LOSS, MEAN_WAIT, applying
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Declined, Quantity
from corrq.statistics.fitted import FittedModel
from corrq.study.case_times import CaseTimes
from corrq.study.config.questions import Questions
from corrq.study.results import CaseResults, Description, Fit, OrderEffect, TailCurves
from corrq.study.rows import Bounded, Place, by_place, with_intervals
from corrq.study.stages.answer import Answers, limit_row, order_effect
from corrq.study.stages.estimate import description_rows
from corrq.study.stages.replay import Replay
from corrq.study.stages.simulate import SimulatedLimits, SimulatedWaits, served_by
from corrq.study.stages.sizing import Sizing
from corrq.study.stages.stock import BestStock


@dataclass(frozen=True, kw_only=True)
class StepResults:
    """Those of a step that does not apply are empty or None. Replications come in their order."""

    service: Description
    arrivals: list[Description]  # of those that are a process
    waits: SimulatedWaits
    limits: SimulatedLimits
    solved: list[Answers]  # by every method that does not simulate
    replay: Replay | None
    sizing: Sizing | None
    intervals: list[Bounded]
    model: FittedModel | Declined | None
    fit: Fit | None
    stock: BestStock | None = None


def combine(times: CaseTimes, questions: Questions, found: StepResults) -> CaseResults:
    case, queues = times.service.name, times.queues(questions.waits)
    simulated, order = _pooled(queues, questions.quantities, found.waits, found.limits)
    answers = Answers.joined([simulated, *found.solved])
    replay, stock = found.replay or Replay([], [], None), found.stock or BestStock([], [])
    sized = found.sizing.rows if found.sizing else []

    rows = list(description_rows(case, found.service))
    for arrivals in found.arrivals:
        rows += description_rows(case, arrivals, is_arrivals=True)
    if found.fit:
        rows += found.fit.rows
    rows += with_intervals(replay.among(answers.rows + sized), found.intervals)
    tails = by_place(answers.tails) | {one.place: {one.method: one.value} for one in replay.tails}
    return CaseResults(
        case,
        rows + stock.rows,
        servers=questions.waits.servers,
        capacity=questions.waits.capacity,
        loss_target=questions.loss_target,
        service=found.service,
        arrivals=found.arrivals,
        fit=found.fit,
        order=order + replay.order,
        tails=[TailCurves(place, by_method) for place, by_method in tails.items()],
        stock=stock.curves,
        log=replay.log,
        model=found.model,
    )


def _pooled(
    queues: Sequence[QueueingSystem],
    quantities: Sequence[Quantity],
    waits: SimulatedWaits,
    limits: SimulatedLimits,
) -> tuple[Answers, list[OrderEffect]]:
    """The answers of all replications together, and how much the order of the times matters."""
    answers, order, replications = Answers(), [], by_place(waits)
    for queue in queues:
        runs = replications[Place.of(queue)]
        solutions = {name: Simulated(one, runs[name]) for name, one in served_by(queue).items()}
        for name, solution in solutions.items():
            answers.add_waits(queue, name, solution, quantities)
        judged = applying([MEAN_WAIT, LOSS, ABANDONMENT], queue.features)
        order += [order_effect(queue, solutions, quantity) for quantity in judged]
    by_arrivals = {Place(queue.arrivals.name): queue for queue in queues}
    for place, by_method in by_place(limits).items():
        for name, loads in by_method.items():
            answers.rows.append(limit_row(by_arrivals[place], name, loads))
    return answers, order
