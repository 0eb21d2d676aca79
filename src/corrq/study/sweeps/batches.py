"""Share a sweep's points among jobs, so that one more point disturbs only one of them."""

import hashlib
import math
from collections.abc import Iterable
from dataclasses import dataclass

from corrq.data.traces import Sampling
from corrq.queueing.stock import Costs
from corrq.study.config.model import Case
from corrq.study.sweeps.points import Point

_JOB_SECONDS = 15  # of work, against about one that a job takes to start
_FEWEST_BITS, _MOST_BITS = 2, 9  # a small sweep still uses several cores, a large one 512 jobs
_MANY_BITS = 5  # with so many jobs to share out, each may be twice as long, which saves starts


@dataclass(frozen=True)
class Task:
    """The queues of all points that differ only in their costs."""

    key: str
    case: Case
    costs: list[Costs]  # for measured times alone, whose intervals depend on them


@dataclass(frozen=True)
class Shared:
    """What all points have in common. Their random numbers are those of the sweep's case."""

    sampling: Sampling
    sample: Sampling
    utilizations: list[float]
    percentiles: list[float]
    without: list[str]


def task_key(case: Case) -> str:
    return hashlib.sha256(_without_costs(case).model_dump_json().encode()).hexdigest()[:32]


def point_seconds(values: int) -> float:
    """About how long one point takes with this many service times."""
    return 0.5 + values / 1e6


def batches_of(points: Iterable[Point], values: int, most: int | None) -> dict[str, list[Task]]:
    """A batch holds the tasks whose hashes begin with the bits of its name, and splits when full.

    `most` is the user's limit on the tasks in a batch.
    """
    size = most or math.ceil(_JOB_SECONDS / point_seconds(values))
    fewest_bits, most_bits = (0, 128) if most else (_FEWEST_BITS, _MOST_BITS)

    def split(bits: str, tasks: list[Task]) -> dict[str, list[Task]]:
        room = 2 * size if not most and len(bits) >= _MANY_BITS else size
        if len(bits) >= most_bits or (len(tasks) <= room and len(bits) >= fewest_bits):
            return {f"b{bits}": tasks} if tasks else {}
        halves: tuple[list[Task], list[Task]] = [], []
        for task in tasks:
            halves[int(task.key, 16) >> len(bits) & 1].append(task)
        return split(f"{bits}0", halves[0]) | split(f"{bits}1", halves[1])

    return split("", _tasks(points))


def _tasks(points: Iterable[Point]) -> list[Task]:
    cases: dict[str, list[Case]] = {}
    for point in points:
        cases.setdefault(task_key(point.case), []).append(point.case)
    tasks = []
    for key, alike in sorted(cases.items()):
        costs = {it for case in alike if case.traces for it in case.questions([], []).costs}
        ordered = sorted(costs, key=lambda it: (it.holding, it.backorder))
        tasks.append(Task(key, _without_costs(alike[0]), ordered))
    return tasks


def _without_costs(case: Case) -> Case:
    """Lost sales are searched for at their own costs, so they keep theirs."""
    costs: dict[str, object] = {"holding": 1.0} if not case.has_lost_sales else {}
    costs |= {"backorder": [1.0]} if case.steps.optimize_stock else {}
    stock = case.stock and case.stock.model_copy(update=costs)
    return case.model_copy(update={"title": None, "stock": stock})
