"""How far each method is from the truth: the exact value if there is one, else the simulated."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from corrq.methods import EXACT, RENEWAL, SHUFFLED, SIMULATION, TWO_MOMENTS
from corrq.queueing.quantities import quantity_named
from corrq.reporting.findings.order import OrderFinding, negligible_wait
from corrq.study.rows import Row, Rows

#: No error is stated against a simulated value whose half-width is above this share of it.
_TOO_NOISY = 0.25
_OPTIMA = {"incurred_cost": "cost", "incurred_cost_lost_sales": "cost_lost_sales"}


@dataclass(frozen=True)
class Miss:
    """A method's value, the truth, and the relative error."""

    row: Row
    truth: Row
    error: float


def relative_error(results: Rows, row: Row, truth: Row | None) -> float | None:
    if row.value is None or truth is None or not truth.value:
        return None
    if row.value == 0 and _is_negligible(results, truth):  # below what the method resolves
        return None
    if (truth.half_width or 0) > _TOO_NOISY * truth.value:
        return None
    return row.value / truth.value - 1


def truth_for(results: Rows, row: Row) -> Row | None:
    """The best value of what this row predicts. An incurred cost is set against the optimum."""
    quantity = _OPTIMA.get(row.quantity, row.quantity)
    known = (results.row(quantity, method, *row.place) for method in (EXACT, SIMULATION))
    return next((row for row in known if row and row.value is not None), None)


def misses(results: Rows, rows: Iterable[Row]) -> list[Miss]:
    """The errors of those rows that have one."""
    pairs = [(row, truth_for(results, row)) for row in rows]
    return [
        Miss(row, truth, error)
        for row, truth in pairs
        if truth and (error := relative_error(results, row, truth)) is not None
    ]


def worst_miss(results: Rows, rows: Iterable[Row]) -> Miss | None:
    """The largest error, leaving out negligible waits and runs that are too short to judge by."""
    counted = [
        miss
        for miss in misses(results, rows)
        if not (miss.row.is_unsettled or miss.truth.is_unsettled)
        and not _is_negligible(results, miss.truth)
    ]
    return largest(counted)


def worst_error(
    results: Rows, order: OrderFinding, quantity: str, method: str, arrivals: str | None = None
) -> Miss | None:
    """A method's largest error, where an error says something about the method."""
    rows = results.values(quantity, method, arrivals)
    if (quantity, method) == ("mean_wait", RENEWAL) and is_interpolated(results):
        rows = [row for row in rows if row.arrivals != "poisson"]
    if method == SHUFFLED and not order.matters:  # any difference is then chance
        return None
    if method == TWO_MOMENTS and not order.matters:
        # A short trace differs from independent times just by being served in a cycle.
        rows = [row for row in rows if (truth := truth_for(results, row)) and not truth.cautions]
    return worst_miss(results, rows)


def largest(found: Iterable[Miss | None]) -> Miss | None:
    return max(filter(None, found), key=lambda miss: abs(miss.error), default=None)


def is_bounded(row: Row) -> bool:
    """Whether the data give an upper limit for the process behind them."""
    return row.interval is not None and row.interval.high is not None


def best_supported(rows: Sequence[Row]) -> Row | None:
    """Of rows by rising load, the last that the data support, or else the first bounded."""
    bounded = list(filter(is_bounded, rows))
    return next((row for row in bounded[::-1] if not row.cautions), bounded[0] if bounded else None)


def is_interpolated(results: Rows) -> bool:
    """Then the approximation returns the Poisson waits that it was given."""
    return results.row("fit_parameter", "interpolate") is not None


def _is_negligible(results: Rows, truth: Row) -> bool:
    is_time = quantity_named(truth.quantity).unit == "time"
    return is_time and (truth.value or 0) < negligible_wait(results)
