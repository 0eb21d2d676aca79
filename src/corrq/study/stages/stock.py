"""Section 3: S* and C(S*) by each method, and what each method's level would really cost."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from corrq._support.errors import Unavailable
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Declined, Solution, attempt
from corrq.queueing.stock import Costs, cost_at, cost_curve, optimal_base_stock
from corrq.statistics.intervals import half_width, half_widths
from corrq.statistics.run_length import Caution
from corrq.study.results import Bounded, Place, Row, StockCurves

_UNSEEN_TAIL = "The run is too short to see the tail at this level, which may be too low."
_FEWEST_SHORT = 5  # replications that ran out of stock, for their tail to mean something


@dataclass(frozen=True)
class NumberInSystem:
    """As one method finds it."""

    occupancy: Occupancy
    replications: list[Occupancy]
    caution: Caution


@dataclass(frozen=True)
class Stocked:
    """All that the choice of stock needs to know of one queue, at any costs."""

    case: str
    place: Place
    numbers: dict[str, NumberInSystem | Declined]  # by method

    @classmethod
    def of(cls, queue: Queue, solutions: Mapping[str, Solution]) -> "Stocked":
        def number(solution: Solution) -> NumberInSystem:
            occupancy = solution.occupancy
            runs = [run.occupancy for run in solution.replications()]
            return NumberInSystem(occupancy, runs, solution.caution())

        found = {method: attempt(partial(number, one)) for method, one in solutions.items()}
        numbers = {method: one for method, one in found.items() if one}
        return cls(queue.service.name, Place(queue.arrivals.name, queue.rho), numbers)


def choose_stock(
    queues: Iterable[Stocked], all_costs: Sequence[Costs], intervals: Iterable[Bounded]
) -> tuple[list[Row], list[StockCurves]]:
    ends = {(one.quantity, one.place, one.holding): one.interval for one in intervals}
    rows, curves = [], []
    for queue, costs in ((queue, costs) for queue in queues for costs in all_costs):
        decided, drawn = _decide(queue, costs)
        curves.append(drawn)
        for row in decided:
            interval = ends.get((row.quantity, row.place, costs.holding))
            rows.append(row.bounded(interval) if row.method == "simulation" else row)
    return rows, curves


def _decide(queue: Stocked, costs: Costs) -> tuple[list[Row], StockCurves]:
    """One setting. A level's incurred cost is that in the exact queue, or else the simulated."""
    place = queue.place._replace(backorder=costs.backorder)
    rows, numbers, levels = [], {}, {}

    def blank(quantity: str, method: str) -> Row:
        return Row(case=queue.case, quantity=quantity, method=method, **place._asdict())

    for method, number in queue.numbers.items():
        try:
            if isinstance(number, Declined):
                raise Unavailable(number.reason)
            numbers[method] = number
            levels[method] = optimal_base_stock(number.occupancy, costs)
        except Unavailable as reason:
            rows += [blank(name, method).skipped(reason) for name in ("base_stock", "cost")]

    truth = numbers["exact" if "exact" in levels else "simulation"].occupancy
    shown, regrets = 2 * max(levels.values(), default=0) + 8, {}
    for method, level in levels.items():
        occupancy = numbers[method].occupancy
        cost, width, note = cost_at(occupancy, costs, level), None, ""
        if runs := [one.extended(len(occupancy.excess)) for one in numbers[method].replications]:
            each = np.array([cost_curve(run, costs)[:shown] for run in runs])
            width = half_width(each[:, level])
            if (widths := half_widths(each - each[:, [level]])) is not None:
                regrets[method] = widths.tolist()
            short = sum(run.excess[level] > 0 for run in runs)
            if short < min(_FEWEST_SHORT, len(runs)) and (width is None or width > 1e-9 * cost):
                note = _UNSEEN_TAIL
        found = [
            blank("base_stock", method).having(level, note=note),
            blank("cost", method).having(cost, width, note),
            blank("incurred_cost", method).having(cost_at(truth, costs, level)),
        ]
        rows += [row.cautioned(numbers[method].caution) for row in found]

    return rows, StockCurves(
        place,
        costs.holding,
        {method: n.occupancy.probabilities[:shown].tolist() for method, n in numbers.items()},
        {method: cost_curve(n.occupancy, costs)[:shown].tolist() for method, n in numbers.items()},
        regrets,
    )
