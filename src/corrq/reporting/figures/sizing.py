"""Figures of a queue through its capacities."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from corrq.methods import SIMULATION
from corrq.queueing.quantities import LOSS
from corrq.reporting.figures.canvas import (
    GREY,
    draw,
    draw_curve,
    finish,
    interval_look,
    panels,
    remark,
    use_log_scale,
)
from corrq.reporting.findings.case import leading_arrivals
from corrq.reporting.shown_methods import main_methods
from corrq.reporting.words.names import arrivals_name
from corrq.reporting.words.numbers import setting, spread
from corrq.study.results import CaseResults
from corrq.study.rows import Place, Rows

_MOST_PANELS = 6
_BELOW_TARGET = 20  # the factor by which a panel reaches below the loss in question


def loss_figure(results: CaseResults) -> Figure:
    """The share lost against the capacity, at some of the loads."""
    law, target = leading_arrivals(results), results.loss_target
    places = [place for place in _places(results, LOSS.name) if place.arrivals == law]
    places = spread(places, 3)
    figure, all_axes = panels(max(len(places), 1), across=3, height=1.9)
    if not places:
        remark(all_axes[0], "No method follows this queue\nthrough its capacities.")
    for axes, place in zip(all_axes, places, strict=False):
        curves = _curves(results, LOSS.name, place)
        own = results.value(LOSS.name, SIMULATION, *place)
        top = max(loss for curve in curves.values() for loss in curve.values()) or 1
        bottom = min(x for x in (target, own, top) if x) / _BELOW_TARGET
        for method, curve in curves.items():
            seen = {capacity: loss for capacity, loss in curve.items() if loss}
            draw_curve(axes, method, list(seen), list(seen.values()))
            if target and (chosen := results.value("capacity_needed", method, *place)):
                draw(axes, method, [chosen], [target], ls="", ms=5, zorder=6, label="_")
        if target:
            axes.axhline(target, color=GREY, linestyle="--", linewidth=0.9, label="Target")
        if results.capacity:
            axes.axvline(results.capacity, color=GREY, linestyle=":", label="Its capacity")
        shown = [k for curve in curves.values() for k, loss in curve.items() if loss >= bottom]
        use_log_scale(axes, "y", top / bottom)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{100 * value:g}"))
        right = 1.1 * max(*shown, results.capacity or 0, 2)
        axes.set(xlim=(0, right), ylim=(bottom, 1.3 * top), ylabel="Share lost (%)")
        _frame(axes, results, "capacity_needed", place, "Capacity")
    return finish(figure)


def lost_sales_figure(results: CaseResults) -> Figure:
    """Each method's own cost against the base stock, with its optimum."""
    places = spread(_places(results, "cost_lost_sales"), _MOST_PANELS)
    figure, all_axes = panels(len(places), across=3, height=1.9)
    for axes, place in zip(all_axes, places, strict=True):
        levels, costs = [3.0], [0.0]
        for method, curve in _curves(results, "cost_lost_sales", place).items():
            draw_curve(axes, method, list(curve), list(curve.values()))
            levels.append(results.value("base_stock_lost_sales", method, *place) or 0)
            costs.append(results.value("cost_lost_sales", method, *place) or 0)
            draw(axes, method, levels[-1:], costs[-1:], ls="", ms=5, zorder=6, label="_")
        axes.set(xlim=(0, 2.2 * max(levels)), ylim=(0, 2 * max(costs) or 1), ylabel="Cost C(S)")
        _frame(axes, results, "base_stock_lost_sales", place, "Base stock S")
    return finish(figure)


def _places(results: Rows, quantity: str) -> list[Place]:
    rows = (row for row in results.rows if row.quantity == quantity and row.what_if)
    places = dict.fromkeys(row.place._replace(what_if=None) for row in rows)
    return sorted(places, key=lambda place: (place.backorder or 0, place.rho or 0))


def _curves(results: Rows, quantity: str, place: Place) -> dict[str, dict[float, float]]:
    """By method, and then by capacity."""
    curves: dict[str, dict[float, float]] = {}
    for row in (
        row for row in results.rows if row.quantity == quantity and row.method in main_methods()
    ):
        if row.what_if and row.what_if.key == "capacity" and row.place[:3] == place[:3]:
            curves.setdefault(row.method, {})[row.what_if.value] = row.value or 0
    return curves


def _frame(axes: Axes, results: Rows, chosen: str, place: Place, label: str) -> None:
    row = results.row(chosen, SIMULATION, *place)
    if row and (ends := row.interval):
        high = axes.get_xlim()[1] if ends.high is None else ends.high
        axes.axvspan(ends.low - 0.5, high + 0.5, linewidth=0, **interval_look(ends))
    title = (
        f"{arrivals_name(place.arrivals)}, ρ = {setting(place.rho)}" if place.rho else "As logged"
    )
    if place.backorder is not None:
        title += f"\nA lost sale costs {setting(place.backorder)}"
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    axes.set(title=title, xlabel=label)
