"""The rows that a solution gives for the wait."""

from collections.abc import Callable, Iterator

from corrq._support.errors import OutOfScope, Unavailable
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Solution
from corrq.statistics.intervals import half_width
from corrq.study.results import Row


def wait_rows(queue: Queue, method: str, solution: Solution) -> Iterator[Row]:
    yield from _answer(Row.at(queue, "mean_wait", method), solution, lambda one: one.mean_wait)


def _answer(row: Row, solution: Solution, ask: Callable[[Solution], float]) -> Iterator[Row]:
    try:
        value = ask(solution)
    except OutOfScope:
        return
    except Unavailable as reason:
        yield row.skipped(reason)
    else:
        width = half_width([ask(one) for one in solution.replications()])
        yield row.having(value, width).cautioned(solution.caution())
