"""One method that draws no random numbers, on all of a case's queues."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from corrq.methods import Method
from corrq.queueing.quantities import asked
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import attempt
from corrq.queueing.target import Target
from corrq.study.rows import Place
from corrq.study.stages.answer import Answers, limit_row


def solve(
    method: Method,
    waits: Sequence[QueueingSystem],
    stock: Sequence[QueueingSystem],
    percentiles: Sequence[float],
    target: Target | None,
) -> Answers:
    answers = Answers()
    of_waits, of_stock = ({Place.of(queue): queue for queue in group} for group in (waits, stock))
    for place, queue in (of_waits | of_stock).items():  # a queue in both is solved once
        if solution := attempt(partial(method.solve, queue)):
            if place in of_waits:
                answers.add_waits(queue, method.name, solution, asked(percentiles, target))
            if place in of_stock:
                answers.add_number(queue, method.name, solution)
    # A method that has no tail for these arrivals has said why already.
    with_tail = {row.arrivals for row in answers.rows if row.quantity == "delay_probability"}
    for queue in {q.arrivals.name: q for q in waits if q.arrivals.name in with_tail}.values():
        if target and (limit := attempt(partial(_limit, method, queue, target))):
            answers.rows.append(limit_row(queue, method.name, limit))
    return answers


def _limit(method: Method, queue: QueueingSystem, target: Target) -> list[float]:
    def late(rho: float) -> float:
        return method.solve(replace(queue, rho=rho)).late(target.within)

    return [target.highest_utilization(late, queue.customers_can_leave)]
