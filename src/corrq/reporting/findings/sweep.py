"""The little of each point that a sweep's tables and figures show."""

import math
from dataclasses import dataclass

from corrq.methods import METHODS
from corrq.reporting.findings.accuracy import Miss, relative_error, truth_for, worst_miss
from corrq.reporting.findings.order import MATTERS
from corrq.study.rows import Place, Row, Rows
from corrq.study.sweeps.points import Point
from corrq.study.sweeps.solving import SolvedPoint

_STATISTICS = {"limit_dispersion": "I_x", "lag1": "Lag-1", "scv": "c²", "mean": "Mean"}
_QUANTITIES = ("mean", "mean_wait", "max_utilization", "base_stock", "cost", "incurred_cost")
_LEFT_OUT = ("pk", "zhou_gans", "shuffled_service", "shuffled_arrivals")
SHOWN_METHODS = [name for name in METHODS if name not in _LEFT_OUT]
LOADS = ("low", "middle", "high")
_NONE = math.nan, math.nan, math.nan


@dataclass(frozen=True)
class PointSummary:
    """Under the last of the case's arrivals, and for stock at its highest utilization and cost."""

    point: Point
    results: Rows
    #: At a "low", "middle" and "high" utilization, for the "target", and perhaps for "stock".
    places: dict[str, Place]
    service: dict[str, float]  # statistics, by label
    arrivals: dict[str, float]
    worst: dict[tuple[str, str], Miss | None]  # by quantity and method, over all its queues
    is_unsettled: bool
    warnings: list[str]

    @classmethod
    def of(cls, solved: SolvedPoint) -> "PointSummary":
        case, results = solved.point.case, solved.results
        own = case.wait_arrivals[-1]
        loads = sorted({row.rho for row in results.values("mean_wait", "simulation") if row.rho})
        places = {
            "low": Place(own.name, loads[0]),
            "middle": Place(own.name, loads[(len(loads) - 1) // 2]),
            "high": Place(own.name, loads[-1]),
            "target": Place(own.name),
        }
        if (stock := case.stock) and stock.backorder:
            places["stock"] = Place(
                stock.arrivals[-1].name, stock.utilizations[-1], stock.backorder[-1]
            )
        kept = {Place(), *places.values()}
        rows = [row for row in results.rows if row.quantity in _QUANTITIES and row.place in kept]
        return cls(
            solved.point,
            Rows(results.name, rows),
            places,
            _statistics(results, None),
            {"c²": own.law.scv} if own.law else _statistics(results, own.name),
            _worst(solved),
            any(row.is_unsettled for row in results.rows if row.quantity in _QUANTITIES),
            solved.warnings,
        )

    def row(self, quantity: str, method: str, place: str) -> Row | None:
        if place not in self.places:
            return None
        return self.results.row(quantity, method, *self.places[place])


def _worst(solved: SolvedPoint) -> dict[tuple[str, str], Miss | None]:
    """Shuffling counts only if its effect is beyond chance, and interpolation not at its points."""
    results = solved.results
    matters = any(
        e.is_beyond_chance and e.size > MATTERS and not e.is_unsettled and e.place.rho
        for e in solved.order
    )
    fitted = "poisson" if results.row("fit_parameter", "interpolate") else None
    found = {}
    for quantity in ("mean_wait", "incurred_cost"):
        rows = results.values(quantity, "renewal")
        rows = [row for row in rows if (quantity, row.arrivals) != ("mean_wait", fitted)]
        shuffled = results.values(quantity, "shuffled") if matters else []
        found[quantity, "renewal"] = worst_miss(results, rows)
        found[quantity, "shuffled"] = worst_miss(results, shuffled)
    return found


def _statistics(results: Rows, arrivals: str | None) -> dict[str, float]:
    """The model's where it gives them, and else the trace's."""
    return {
        label: value
        for quantity, label in _STATISTICS.items()
        for method in ("estimate", "exact")
        if (value := results.value(quantity, method, arrivals)) is not None
    }


@dataclass(frozen=True)
class Measure:
    label: str
    quantity: str
    place: str  # a key of `PointSummary.places`
    is_error: bool = False

    def at(self, shown: PointSummary, method: str) -> tuple[float, float, float]:
        """The value and the ends of its interval. What is missing is NaN."""
        row = shown.row(self.quantity, method, self.place)
        if row is None or row.value is None:
            return _NONE
        if not self.is_error:
            if ends := row.interval:
                return row.value, ends.low, math.inf if ends.high is None else ends.high
            width = math.nan if row.half_width is None else row.half_width
            return row.value, max(row.value - width, 0 * width), row.value + width
        truth = truth_for(shown.results, row)
        error = relative_error(shown.results, row, truth)
        if error is None or truth is None or not truth.value or METHODS[method].is_reference:
            return _NONE
        width = math.nan
        if self.quantity == "mean_wait" and (truth.half_width or row.half_width):
            width = math.hypot((1 + error) * (truth.half_width or 0), row.half_width or 0)
        width /= truth.value
        return 100 * error, 100 * (error - width), 100 * (error + width)


MEASURES = {
    "waits": [Measure("Mean wait", "mean_wait", place) for place in LOADS],
    "errors": [
        Measure("Error in the mean wait (%)", "mean_wait", place, is_error=True) for place in LOADS
    ],
    "stock": [
        Measure("Base stock S*", "base_stock", "stock"),
        Measure("Cost C(S*)", "cost", "stock"),
    ],
    "excess": [Measure("Cost above the optimum (%)", "incurred_cost", "stock", is_error=True)],
    "target": [Measure("Highest utilization", "max_utilization", "target")],
}
