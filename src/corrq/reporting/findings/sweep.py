"""The little of each point that a sweep's tables and figures show."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from corrq.methods import EXACT, METHODS, RENEWAL, SHUFFLED, SIMULATION
from corrq.queueing.quantities import ABANDONMENT, LOSS, MEAN_WAIT, quantity_named
from corrq.reporting.findings.accuracy import Miss, relative_error, truth_for, worst_error
from corrq.reporting.findings.case import leading_arrivals
from corrq.reporting.findings.order import order_finding
from corrq.reporting.findings.replay import ReplayCheck, check_replay
from corrq.reporting.findings.sizing import leading_load
from corrq.study.config.arrivals import Arrivals, logged
from corrq.study.config.sweeps import steps_of
from corrq.study.rows import ESTIMATE, Place, Row, Rows
from corrq.study.sweeps.points import Point
from corrq.study.sweeps.solving import SolvedPoint

#: The first that differs among the points places them on an axis.
_STATISTICS = ("limit_dispersion", "lag1", "scv", "mean")
_QUANTITIES = (
    *("mean", "mean_wait", "max_utilization", "base_stock", "cost", "incurred_cost"),
    *("loss_probability", "abandon_probability", "capacity_needed"),
    *("base_stock_lost_sales", "cost_lost_sales", "incurred_cost_lost_sales"),
)
LOADS = ("low", "middle", "high")
_NONE = math.nan, math.nan, math.nan


@dataclass(frozen=True)
class PointSummary:
    """Under its leading arrivals, and for stock at its highest utilization and cost."""

    point: Point
    results: Rows
    #: At a "low", "middle", "high" and "leading" utilization, for the "target", and for stock.
    places: dict[str, Place]
    service: dict[str, float]  # statistics, by quantity
    arrivals: dict[str, float]
    worst: dict[tuple[str, str], Miss | None]  # by quantity and method, over all its queues
    is_unsettled: bool
    replay: ReplayCheck | None
    warnings: list[str]

    @classmethod
    def of(cls, solved: SolvedPoint) -> "PointSummary":
        case, results = solved.point.case, solved.results
        own = _leading(solved)
        loads = sorted({row.rho for row in results.values("mean_wait", SIMULATION) if row.rho})
        # A log that is only replayed is shown as it happened.
        chosen = [loads[0], loads[(len(loads) - 1) // 2], loads[-1]] if loads else [None] * 3
        places = {name: Place(own.name, rho) for name, rho in zip(LOADS, chosen, strict=True)}
        places["target"] = Place(own.name)
        places["leading"] = Place(own.name, leading_load(loads) if loads else None)
        if (stock := case.stock) and stock.backorder:
            places["stock"] = Place(
                stock.arrivals[-1].name, stock.utilizations[-1], stock.backorder[-1]
            )
        if stock and stock.lost_sale:
            rho = leading_load(stock.utilizations)
            places["lost_sales"] = Place(stock.arrivals[-1].name, rho, stock.lost_sale[-1])
        kept = {Place(), *places.values()}
        rows = [row for row in results.rows if row.quantity in _QUANTITIES and row.place in kept]
        return cls(
            solved.point,
            Rows(results.name, rows),
            places,
            _statistics(results, None),
            {"scv": own.law.scv} if own.law else _statistics(results, own.name),
            _worst(solved),
            any(row.is_unsettled for row in results.rows if row.quantity in _QUANTITIES),
            check_replay(results, case.server_count, solved.log) if case.steps.replay_log else None,
            solved.warnings,
        )

    def row(self, quantity: str, method: str, place: str) -> Row | None:
        if place not in self.places:
            return None
        return self.results.row(quantity, method, *self.places[place])


def _leading(solved: SolvedPoint) -> Arrivals:
    """As in a case's report, unless it is the other arrivals that the sweep varies."""
    case = solved.point.case
    laws = case.wait_arrivals or [logged()]
    for first, *rest in map(steps_of, solved.point.values):
        if first == "arrivals":
            is_one_entry = rest and int(rest[0]) < len(case.arrivals)
            return case.arrivals[int(rest[0])] if is_one_entry else laws[-1]
    name = leading_arrivals(solved.results)
    return next(law for law in laws if law.name == name)


def _worst(solved: SolvedPoint) -> dict[tuple[str, str], Miss | None]:
    order = order_finding(solved.results, solved.order)
    return {
        (quantity, method): worst_error(solved.results, order, quantity, method)
        for quantity in ("mean_wait", "incurred_cost", "incurred_cost_lost_sales")
        for method in (SHUFFLED, RENEWAL)
    }


def doubtful_replays(points: Iterable[PointSummary], servers: int) -> list[ReplayCheck]:
    """For each log that no point's replay agrees with, the check nearest to the case's servers.

    On other servers than the log had, a replay is meant to differ from it.
    """
    checks: dict[str, list[ReplayCheck]] = {}
    for one in points:
        if one.replay:
            checks.setdefault(one.point.case.service.model_dump_json(), []).append(one.replay)
    return [
        min(of_log, key=lambda check: abs(check.servers - servers))
        for of_log in checks.values()
        if all(check.is_doubtful for check in of_log)
    ]


def _statistics(results: Rows, arrivals: str | None) -> dict[str, float]:
    """The model's where it gives them, and else the trace's."""
    return {
        quantity: value
        for quantity in _STATISTICS
        for method in (ESTIMATE, EXACT)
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
    "waits": [Measure(MEAN_WAIT.label, "mean_wait", place) for place in LOADS],
    "errors": [
        Measure("Error in the mean wait (%)", "mean_wait", place, is_error=True) for place in LOADS
    ],
    "stock": [
        Measure("Base stock S*", "base_stock", "stock"),
        Measure("Cost C(S*)", "cost", "stock"),
    ],
    "excess": [Measure("Cost above the optimum (%)", "incurred_cost", "stock", is_error=True)],
    "target": [Measure(quantity_named("max_utilization").label, "max_utilization", "target")],
    "loss": [Measure(LOSS.label, LOSS.name, "leading")],
    "abandonment": [Measure(ABANDONMENT.label, ABANDONMENT.name, "leading")],
    "capacity": [Measure(quantity_named("capacity_needed").label, "capacity_needed", "leading")],
    "lost_sales": [
        Measure("Base stock S*", "base_stock_lost_sales", "lost_sales"),
        Measure("Cost C(S*)", "cost_lost_sales", "lost_sales"),
    ],
}
