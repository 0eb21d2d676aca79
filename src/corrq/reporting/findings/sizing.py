"""The decisions of a queue that loses customers, and what ignoring the order would have cost."""

from collections.abc import Iterable
from dataclasses import dataclass

from corrq.methods import SHUFFLED, SIMULATION
from corrq.queueing.quantities import ABANDONMENT, LOSS
from corrq.reporting.findings.accuracy import truth_for
from corrq.study.rows import Row, Rows


@dataclass(frozen=True)
class Unserved:
    """The share of the customers who are lost, or who give up."""

    best: Row
    shuffled: Row | None


@dataclass(frozen=True)
class Choice:
    """A capacity or a base stock, beside the one that the same times in random order would get."""

    best: Row  # without a value, if no queue has an answer
    outcome: Row | None  # its real loss or cost
    shuffled: Row | None
    shuffled_outcome: Row | None
    refused: Row | None  # the first queue that has no answer

    @property
    def differs(self) -> bool:
        """Whether the two choices are further apart than a simulation can tell."""
        if not self.shuffled or self.shuffled.value is None or self.best.value is None:
            return False
        noise = (self.best.half_width or 0) + (self.shuffled.half_width or 0)
        return abs(self.best.value - self.shuffled.value) > noise


def leading_load(loads: Iterable[float]) -> float:
    """The highest below 1, where the order of the times matters most, or else the lowest."""
    loads = sorted(loads)
    return max((rho for rho in loads if rho < 1), default=loads[0])


def unserved(results: Rows, arrivals: str) -> list[Unserved]:
    found = (_leading(_best_rows(results, one.name, arrivals)) for one in (LOSS, ABANDONMENT))
    return [Unserved(row, results.row(row.quantity, SHUFFLED, *row.place)) for row in found if row]


def capacity_choice(results: Rows, arrivals: str) -> Choice | None:
    return _choice(results, _best_rows(results, "capacity_needed", arrivals), "incurred_loss")


def lost_sales_choice(results: Rows) -> Choice | None:
    """Under the last of the stock's arrivals, at the highest cost."""
    if not (laws := results.arrival_laws("base_stock_lost_sales")):
        return None
    rows = _best_rows(results, "base_stock_lost_sales", laws[-1])
    dearest = [row for row in rows if row.backorder == rows[-1].backorder]
    return _choice(results, dearest, "incurred_cost_lost_sales")


def _choice(results: Rows, rows: list[Row], outcome: str) -> Choice | None:
    if not rows:
        return None
    best = _leading(rows) or rows[0]
    return Choice(
        best,
        results.row(outcome, best.method, *best.place),
        results.row(best.quantity, SHUFFLED, *best.place),
        results.row(outcome, SHUFFLED, *best.place),
        next((row for row in rows if row.value is None), None),
    )


def _best_rows(results: Rows, quantity: str, arrivals: str) -> list[Row]:
    wanted = quantity, SIMULATION, arrivals
    rows = [row for row in results if (row.quantity, row.method, row.arrivals) == wanted]
    return [truth_for(results, row) or row for row in rows]


def _leading(rows: list[Row]) -> Row | None:
    """A log as it happened, or else the leading load among those that the data support."""
    by_load = {row.rho: row for row in rows if row.value is not None}
    if None in by_load or not by_load:
        return by_load.get(None)
    bounded = [
        r.rho or 0 for r in by_load.values() if not r.interval or r.interval.high is not None
    ]
    bounded = [rho for rho in bounded if not by_load[rho].cautions] or bounded[:1]
    return by_load[leading_load(bounded) if bounded else min(filter(None, by_load))]
