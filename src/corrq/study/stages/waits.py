"""The rows that a solution gives for the wait."""

from collections.abc import Callable, Iterator, Sequence

from corrq._support.errors import OutOfScope, Unavailable
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Solution
from corrq.statistics.intervals import half_width
from corrq.study.results import Row, percentile_name


def mean_wait_row(queue: Queue, method: str, solution: Solution) -> Row | None:
    return _answer(Row.at(queue, "mean_wait", method), solution, lambda one: one.mean_wait)


def tail_rows(
    queue: Queue, method: str, solution: Solution, percentiles: Sequence[float]
) -> Iterator[Row]:
    blank = Row.at(queue, "delay_probability", method)
    if row := _answer(blank, solution, lambda one: one.delay_probability):
        yield row
    for percent in percentiles:
        blank = Row.at(queue, percentile_name(percent), method)
        if row := _answer(blank, solution, _percentile(percent), percent):
            short = queue.percentile_caution(percent) if row.value is not None else ""
            yield row.having(row.value, row.half_width, f"{row.note} {short}".strip())


def _percentile(percent: float) -> Callable[[Solution], float]:
    return lambda solution: solution.tail.percentile(percent)


def _answer(
    row: Row, solution: Solution, ask: Callable[[Solution], float], percent: float | None = None
) -> Row | None:
    try:
        value = ask(solution)
    except OutOfScope:
        return None
    except Unavailable as reason:
        return row.skipped(reason)
    width = half_width([ask(one) for one in solution.replications()])
    return row.having(value, width).cautioned(solution.caution(percent))
