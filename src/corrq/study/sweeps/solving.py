"""Solve a sweep's queues, and then choose each point's stock."""

import gc
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from corrq._support.errors import CorrqError
from corrq.study.case import Data, Experiment, solve_case
from corrq.study.config.services import MeasuredTrace
from corrq.study.replay.default_servers import needs_observed
from corrq.study.results import LogResults, OrderEffect
from corrq.study.rows import Bounded, Row, Rows
from corrq.study.sources import Measured, read_one
from corrq.study.stages.combine import combine
from corrq.study.stages.stock import Stocked, choose_stock
from corrq.study.sweeps.batches import Shared, Task, task_key
from corrq.study.sweeps.points import Point


@dataclass(frozen=True)
class SolvedTask:
    key: str
    rows: list[Row]  # all but those of stock
    order: list[OrderEffect]
    stocked: list[Stocked]
    intervals: list[Bounded]  # of stock
    log: LogResults | None
    warnings: list[str]


@dataclass(frozen=True)
class SolvedPoint:
    point: Point
    results: Rows
    order: list[OrderEffect]
    log: LogResults | None
    warnings: list[str]


def solve_tasks(tasks: Sequence[Task], shared: Shared) -> list[SolvedTask]:
    @lru_cache(maxsize=2)
    def read(settings: str) -> Measured:
        trace = MeasuredTrace.model_validate_json(settings)
        return read_one(Path(trace.path), trace)

    solved = []
    for task in tasks:
        try:
            data = {name: read(it.model_dump_json()) for name, it in task.case.traces.items()}
        except CorrqError as error:
            raise CorrqError(f"in a sweep of {shared.sampling.case}: {error}") from None
        solved.append(_solve(task, shared, data))
        gc.collect(1)  # times and their shuffle refer to each other, and hold whole traces
    return solved


def _solve(task: Task, shared: Shared, data: Data) -> SolvedTask:
    case = task.case
    if case.may_observe_servers and needs_observed(data[None].jobs):
        case = case.with_observed_servers()
    questions = case.questions(shared.utilizations, shared.percentiles)
    experiment = Experiment(case, questions, shared.sampling, shared.sample)
    times, found, stocked = solve_case(experiment, data, task.costs, without=shared.without)
    results = combine(times, questions, found)
    of_stock = [one for one in found.intervals if one.holding is not None]
    warnings = [text for one in data.values() for text in one.source.warnings]
    return SolvedTask(
        task.key, results.rows, results.order, stocked, of_stock, results.log, warnings
    )


def solve_points(
    name: str, points: Iterable[Point], solved: Iterable[SolvedTask]
) -> Iterator[SolvedPoint]:
    """In the order of `solved`, of which only one is held at a time. `name` is the case's."""
    waiting: dict[str, list[Point]] = {}
    for point in points:
        waiting.setdefault(task_key(point.case), []).append(point)
    for task in solved:
        for point in waiting[task.key]:
            costs = point.case.questions([], []).costs
            stock = choose_stock(task.stocked, costs, task.intervals)
            results = Rows(name, task.rows + stock.rows)
            yield SolvedPoint(point, results, task.order, task.log, task.warnings)
