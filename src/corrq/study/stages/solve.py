"""One method that draws no random numbers, on all of a case's queues."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from corrq.methods import Method
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Solved, attempt
from corrq.queueing.target import Target
from corrq.study.results import Found, Limits


@dataclass(frozen=True)
class Answers:
    solutions: list[Found[Solved]]
    limits: Limits


def solve(
    method: Method,
    waits: Sequence[Queue],
    stock: Sequence[Queue],
    percentiles: Sequence[float],
    target: Target | None,
) -> Answers:
    of_waits, of_stock = ({(q.arrivals.name, q.rho): q for q in group} for group in (waits, stock))
    solutions, limits = [], []
    for key, queue in (of_waits | of_stock).items():
        wanted = percentiles if key in of_waits else None
        solved = Solved.of(partial(method.solve, queue), wanted, stock=key in of_stock)
        solutions.append(Found(method.name, *key, solved))
    # A method that has no tail for these arrivals has said why already.
    with_tail = {found.arrivals for found in solutions if found.value.table is not None}
    for name, queue in {q.arrivals.name: q for q in waits if q.arrivals.name in with_tail}.items():
        if target and (limit := attempt(partial(_limit, method, queue, target))):
            limits.append(Found(method.name, name, None, limit))
    return Answers(solutions, limits)


def _limit(method: Method, queue: Queue, target: Target) -> list[float]:
    def late(rho: float) -> float:
        solution = method.solve(replace(queue, rho=rho))
        return (
            solution.tail.survival(target.within) if target.within else solution.delay_probability
        )

    return [target.highest_utilization(late)]
