"""One method that draws no random numbers, on all of a case's queues."""

from collections.abc import Sequence
from functools import partial

from corrq.methods import Method
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Solved
from corrq.study.results import Found

Solutions = list[Found[Solved]]


def solve(method: Method, waits: Sequence[Queue], stock: Sequence[Queue]) -> Solutions:
    of_waits, of_stock = ({(q.arrivals.name, q.rho): q for q in group} for group in (waits, stock))
    return [
        Found(
            method.name,
            *key,
            Solved.of(partial(method.solve, queue), waits=key in of_waits, stock=key in of_stock),
        )
        for key, queue in (of_waits | of_stock).items()
    ]
