"""Section 3: S* and C(S*) by each method, and what each method's level would really cost."""

from collections.abc import Mapping

import numpy as np

from corrq._support.errors import OutOfScope, Unavailable
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Solution
from corrq.queueing.stock import Costs, cost_at, cost_curve, optimal_base_stock
from corrq.statistics.intervals import half_width, half_widths
from corrq.study.results import Place, Row, StockCurves

_UNSEEN_TAIL = "The run is too short to see the tail at this level, which may be too low."
_FEWEST_SHORT = 5  # replications that ran out of stock, for their tail to mean something


def decide(
    queue: Queue, solutions: Mapping[str, Solution], costs: Costs
) -> tuple[list[Row], StockCurves]:
    """One setting. A level's incurred cost is that in the exact queue, or else the simulated."""
    rows, occupancies, levels = [], {}, {}

    def blank(quantity: str, method: str) -> Row:
        return Row.at(queue, quantity, method, costs.backorder)

    for method, solution in solutions.items():
        try:
            occupancies[method] = solution.occupancy
            levels[method] = optimal_base_stock(occupancies[method], costs)
        except OutOfScope:
            continue
        except Unavailable as reason:
            rows += [blank(name, method).skipped(reason) for name in ("base_stock", "cost")]

    truth = occupancies["exact" if "exact" in levels else "simulation"]
    shown, regrets = 2 * max(levels.values(), default=0) + 8, {}
    for method, level in levels.items():
        occupancy, caution = occupancies[method], solutions[method].caution()
        cost, width, note = cost_at(occupancy, costs, level), None, ""
        length = len(occupancy.excess)
        if runs := [one.occupancy.extended(length) for one in solutions[method].replications()]:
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
        rows += [row.cautioned(caution) for row in found]

    return rows, StockCurves(
        Place(queue.arrivals.name, queue.rho, costs.backorder),
        costs.holding,
        {method: n.probabilities[:shown].tolist() for method, n in occupancies.items()},
        {method: cost_curve(n, costs)[:shown].tolist() for method, n in occupancies.items()},
        regrets,
    )
