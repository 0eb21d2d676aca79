"""How far our value of a cell may lie from the paper's, by the noise and rounding of both inputs.

The paper computes from its own simulations and its rounded statistics, and we from ours. Each
input gets a range here, and the ends of that range are carried through to the cell.
"""

import math
from collections.abc import Iterator, Sequence

from corrq.methods import EXACT, RENEWAL, TWO_MOMENTS, ZHOU_GANS
from corrq.paper.inputs import CALIBRATED, CALIBRATION, PRINTED
from corrq.paper.published import Cell, last_digit
from corrq.paper.recompute import printed_variability, recompute, wait_behind, with_variability
from corrq.statistics.curves import Curve
from corrq.study.results import CaseResults


def simulated_allowance(cell: Cell, our_half_width: float) -> float:
    """Twice the combined half-width. The paper prints a half-width under 0.005 as 0."""
    printed = float(cell.value)
    theirs = float(cell.half_width) or min(0.005, 0.02 * printed)
    least = CALIBRATION * printed if cell.case == CALIBRATED else 0.0
    return max(2 * math.hypot(theirs, our_half_width), least)


def expected_range(
    cell: Cell, cells: Sequence[Cell], ours: CaseResults, limit: float | None = None
) -> tuple[float, float]:
    """The least and most that a computed cell should be, with the paper's I_x or with `limit`."""
    printed = PRINTED[cell.case]
    if cell.method == "implied":
        return _implied_range(cell, cells, ours)
    if cell.method in (EXACT, ZHOU_GANS):  # these take nothing but the model
        value, _ = recompute(cell, cells)
        return value, value
    if cell.method == RENEWAL:
        ends = [curve(float(cell.rho)) for curve in refitted_curves(cells, ours, limit)]
    else:
        ends = [printed_variability(cell)]
    slack = printed.scv_rounding if cell.method == TWO_MOMENTS else printed.limit_rounding
    if cell.case == CALIBRATED:
        slack = CALIBRATION * (1 + max(ends))
    values = [with_variability(cell, max(i, 0.0)) for i in (min(ends) - slack, max(ends) + slack)]
    return min(values), max(values)


def refitted_curves(cells: Sequence[Cell], ours: CaseResults, limit: float | None) -> list[Curve]:
    """The paper's form through the low ends of its points' ranges, and through the high ends.

    Both sides use the same random numbers at every utilization, so the points err together.
    """
    printed, points = PRINTED[ours.name], _implied_cells(ours.name, cells)
    utilizations = [float(point.rho) for point in points]
    return [
        Curve(printed.form, 1.0, limit or printed.limit_dispersion, utilizations, end).fitted()
        for end in zip(*(_implied_range(point, cells, ours) for point in points), strict=True)
    ]


def replayed_curves(case: str, cells: Sequence[Cell]) -> Iterator[Curve]:
    """The paper's form through its printed points, at the ends of their rounding and of I_x's."""
    printed, points = PRINTED[case], _implied_cells(case, cells)
    utilizations = [float(point.rho) for point in points]
    for sign in (-1, 1):
        implied = [float(point.value) + sign * last_digit(point.value) / 2 for point in points]
        limit = printed.limit_dispersion - sign * printed.limit_rounding
        yield Curve(printed.form, 1.0, limit, utilizations, implied).fitted()


def _implied_cells(case: str, cells: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in cells if (cell.case, cell.method) == (case, "implied")]


def _implied_range(cell: Cell, cells: Sequence[Cell], ours: CaseResults) -> tuple[float, float]:
    """By Eq. 1, 1 + I(ρ) is in proportion to the wait."""
    (value, rounding), wait = recompute(cell, cells), wait_behind(cell, cells)
    assert ours.fit
    our_wait = ours.row("mean_wait", ours.fit.fitted_to, *cell.place)
    our_width = (our_wait.half_width or 0.0) if our_wait else 0.0
    if wait.is_simulated:
        allowed = simulated_allowance(wait, our_width)
    else:
        allowed = 2 * our_width + last_digit(wait.value)
    reach = (1 + value) * allowed / float(wait.value) + rounding
    return value - reach, value + reach
