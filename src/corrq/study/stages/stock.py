"""Section 3: S* and C(S*) by each method, and what each method's level would really cost."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from corrq._support.errors import Unavailable
from corrq.methods import EXACT, SIMULATION
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.solution import Declined, Solution
from corrq.queueing.stock import Costs, cost_at, cost_curve, optimal_base_stock
from corrq.statistics.intervals import half_width, half_widths
from corrq.statistics.run_length import Caution, Cautions
from corrq.study.results import StockCurves
from corrq.study.rows import Bounded, Place, Row, with_intervals

_UNSEEN_TAIL = Caution(
    "unseen tail",
    "The run is too short to see the tail at this level, which may be too low.",
    is_unsettled=True,
)
_FEWEST_SHORT = 5  # replications that ran out of stock, for their tail to mean something


@dataclass(frozen=True)
class NumberInSystem:
    """As one method finds it."""

    occupancy: Occupancy
    replications: list[Occupancy]
    cautions: Cautions

    @classmethod
    def of(cls, solution: Solution) -> "NumberInSystem":
        return cls(solution.occupancy, list(solution.occupancies), solution.cautions())


@dataclass(frozen=True)
class Stocked:
    """All that the choice of stock needs to know of one queue, at any costs."""

    case: str
    place: Place
    numbers: dict[str, NumberInSystem | Declined]  # by method


@dataclass(frozen=True)
class BestStock:
    rows: list[Row]
    curves: list[StockCurves]


def choose_stock(
    queues: Iterable[Stocked], all_costs: Sequence[Costs], intervals: Sequence[Bounded]
) -> BestStock:
    """The level of Eq. 10, which minimizes the cost of Eq. 9, in each queue at each cost."""
    best = BestStock([], [])
    for queue in queues:
        for costs in all_costs:
            rows, curves = _decide(queue, costs)
            best.rows.extend(with_intervals(rows, intervals, costs.holding))
            best.curves.append(curves)
    return best


def _decide(queue: Stocked, costs: Costs) -> tuple[list[Row], StockCurves]:
    """One setting. A level's incurred cost is that in the exact queue, or else the simulated."""
    place = queue.place._replace(backorder=costs.backorder)
    rows, numbers, levels = [], {}, {}

    def blank(quantity: str, method: str) -> Row:
        return Row.at(queue.case, place, quantity, method)

    for method, number in queue.numbers.items():
        try:
            if isinstance(number, Declined):
                raise Unavailable(number.reason)
            numbers[method] = number
            levels[method] = optimal_base_stock(number.occupancy, costs)
        except Unavailable as reason:
            rows += [blank(name, method).skipped(reason) for name in ("base_stock", "cost")]

    truth = numbers[EXACT if EXACT in levels else SIMULATION].occupancy
    shown, regrets = 2 * max(levels.values(), default=0) + 8, {}
    for method, level in levels.items():
        occupancy = numbers[method].occupancy
        cost, width, cautions = cost_at(occupancy, costs, level), None, numbers[method].cautions
        if runs := [one.extended(len(occupancy.excess)) for one in numbers[method].replications]:
            each = np.array([cost_curve(run, costs)[:shown] for run in runs])
            width = half_width(each[:, level])
            if (widths := half_widths(each - each[:, [level]])) is not None:
                regrets[method] = widths.tolist()
            short = sum(run.excess[level] > 0 for run in runs)
            if short < min(_FEWEST_SHORT, len(runs)) and (width is None or width > 1e-9 * cost):
                cautions += (_UNSEEN_TAIL,)
        incurred = blank("incurred_cost", method).having(cost_at(truth, costs, level))
        rows += [
            blank("base_stock", method).having(level).cautioned(cautions),
            blank("cost", method).having(cost, width).cautioned(cautions),
            incurred.cautioned(numbers[method].cautions),
        ]

    return rows, StockCurves(
        place,
        costs.holding,
        {method: n.occupancy.probabilities[:shown].tolist() for method, n in numbers.items()},
        {method: cost_curve(n.occupancy, costs)[:shown].tolist() for method, n in numbers.items()},
        regrets,
    )
