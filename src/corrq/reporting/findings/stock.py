"""The base stock to hold for measured times, and what it costs if they mislead."""

import numpy as np

from corrq.methods import SIMULATION
from corrq.reporting.findings.accuracy import best_supported
from corrq.study.results import StockCurves
from corrq.study.rows import Row, Rows


def stock_to_hold(results: Rows) -> Row | None:
    """Under the last arrivals, at the highest utilization that the data support."""
    laws = results.arrival_laws("cost")
    levels = results.values("base_stock", SIMULATION, laws[-1]) if laws else []
    cheapest = [row for row in levels if row.backorder == levels[0].backorder]
    return best_supported(cheapest)


def costs_at_ends(curves: StockCurves, level: Row, cost: Row) -> tuple[float | None, float | None]:
    """At an end, the trace's number in the system is stretched to give that end's S*."""
    assert level.interval
    assert cost.interval
    curve, held = curves.costs[SIMULATION], level.value or 0

    def at(best_level: float | None, best_cost: float | None) -> float | None:
        if best_level is None or best_cost is None:
            return None
        stretched = (held + 0.5) ** 2 / (best_level + 0.5) - 0.5
        paid = float(np.interp(stretched, range(len(curve)), curve))
        paid += curves.holding * max(stretched - len(curve) + 1, 0)
        return best_cost * paid / cost.value if cost.value else best_cost

    return at(level.interval.low, cost.interval.low), at(level.interval.high, cost.interval.high)
