"""Figures of a log that has arrival times."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, MultipleLocator

from corrq.data.jobs import NO_DATES
from corrq.methods import SIMULATION
from corrq.queueing.quantities import MEAN_WAIT
from corrq.queueing.queue import LOGGED
from corrq.queueing.roster import EVERY_DAY
from corrq.queueing.solution import Quantity
from corrq.reporting.figures.canvas import (
    GREY,
    TRACE,
    finish,
    interval_look,
    panels,
    remark,
    use_log_scale,
)
from corrq.study.results import CaseResults, Periods
from corrq.study.rows import ERLANG_C, OBSERVED

_OBSERVED = "#E69F00"
_ALARM = "#B00020"
_MOST_TRAFFIC = 1.5  # that is drawn, so that today's stays in view
_PLANS: dict[str, dict[str, Any]] = {
    OBSERVED: {"color": _OBSERVED, "linewidth": 2.6, "label": "Today"},
    ERLANG_C: {"color": "#0072B2", "linestyle": ":", "linewidth": 1.4, "label": "Erlang C"},
    SIMULATION: {"color": "#000000", "linewidth": 1.3, "label": "Needed for the target"},
}


def log_figure(results: CaseResults) -> Figure:
    """The waits and the load through time, and by hour of the day."""
    log, first_day = results.log, results.source and results.source.first_day
    assert log
    views = [log.timeline, *([log.by_hour] if log.by_hour else [])]
    figure, all_axes = panels(2 * len(views), across=2, height=1.7)
    for periods, waits, load in zip(views, all_axes[::2], all_axes[1::2], strict=True):
        if any(wait is not None for wait in periods.observed):
            _steps(
                waits, periods, periods.observed, color=_OBSERVED, linewidth=2.6, label="Observed"
            )
        _steps(waits, periods, periods.replayed, color="#000000", linewidth=0.8, label="Replayed")
        _steps(load, periods, list(periods.load), color=TRACE, fill=True, alpha=0.6, baseline=0)
        load.axhline(1, color=GREY, linestyle="--", linewidth=0.9, label="All servers busy")
        start = "the first midnight" if first_day in NO_DATES else f"{first_day} 00:00"
        label = f"{periods.unit.capitalize()}s from {start}"
        label = "Hour of the day" if periods is log.by_hour else label
        for axes, quantity in ((waits, "Mean wait"), (load, "Load")):
            axes.set(xlabel=label if periods.unit else "Time from the first arrival")
            axes.set(ylabel=quantity, ylim=(0, None))
            if periods is log.by_hour:
                axes.set_xlim(0, 24)
                axes.xaxis.set_major_locator(MultipleLocator(6))
    return finish(figure)


def traffic_figure(results: CaseResults) -> Figure:
    """The mean wait near today's traffic, and the share in target or else a percentile."""
    shown = {one.name: one for one in results.quantities}
    high = sorted(results.percentiles, key=lambda one: abs((one.percent or 0) - 90))
    second = [shown["within_target"]] if "within_target" in shown else high[:1]
    figure, all_axes = panels(1 + len(second), across=2, height=1.9)
    for axes, quantity in zip(all_axes, [MEAN_WAIT, *second], strict=True):
        _draw_what_ifs(axes, results, "traffic", quantity)
    return _finish(figure, results)


def what_if_figure(results: CaseResults) -> Figure:
    figure, (left, right) = panels(2, across=2, height=1.9)
    _draw_what_ifs(left, results, "traffic", MEAN_WAIT)
    _draw_what_ifs(right, results, "added", MEAN_WAIT)
    if needed := results.value("servers_needed", SIMULATION, LOGGED):
        right.axvline(needed, color=TRACE, ls="--", label="Fewest for the target")
    right.xaxis.set_major_locator(MaxNLocator(integer=True))
    return _finish(figure, results)


def schedule_figure(results: CaseResults) -> Figure:
    """For each kind of day."""
    staffing = results.log and results.log.staffing
    if not staffing:
        figure, (axes,) = panels(1, height=0.6)
        remark(axes, "The log has no hours of the day to staff.")
        axes.set_axis_off()
        return figure
    days = [day for day in staffing.days if any(day.servers[SIMULATION])]
    hours = [hour for hour in range(24) if any(day.servers[SIMULATION][hour] for day in days)]
    figure, all_axes = panels(len(days), across=2 if len(days) == 4 else 3, height=1.9, shared=True)
    for axes, day in zip(all_axes, days, strict=True):
        axes.stairs(day.load, color=TRACE, fill=True, alpha=0.3, label="Load")
        for method, style in _PLANS.items():
            axes.stairs(day.servers[method], **style)
        title = "Every day" if day.days == EVERY_DAY else day.days
        axes.set(title=title, xlabel="Hour of the day", ylabel="Servers")
        axes.set_xlim(max(hours[0] - 1, 0), min(hours[-1] + 2, 24))
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 3, 6]))
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    all_axes[0].set_ylim(0, 1.08 * max(max(x) for day in days for x in day.servers.values()))
    return _finish(figure, results)


def _draw_what_ifs(axes: Axes, results: CaseResults, key: str, quantity: Quantity) -> None:
    assert results.log
    is_counted = key == "added" and results.log.setup.servers == "constant"
    shift = results.servers if is_counted else 0
    scale = 100 if quantity.unit == "share" else 1
    rows = {
        place.what_if.value + shift: row
        for place in results.what_ifs(key)
        if place.what_if and (key == "added" or place.what_if.value <= _MOST_TRAFFIC)
        if (row := results.row(quantity.name, SIMULATION, *place))
    }
    values = [scale * (row.value or 0) for row in rows.values()]
    axes.plot(list(rows), values, "o-", color="#000000", label="Replayed")
    today = 1 if key == "traffic" else shift
    axes.axvline(today, color=GREY, linestyle=":", label="Today")
    if (observed := results.value(quantity.name, OBSERVED, LOGGED)) is not None:
        axes.plot(today, scale * observed, "D", color=_OBSERVED, ms=6, label="Observed", zorder=3)
    if scale == 1 and min(values) > 0 and max(values) > 30 * min(values):
        use_log_scale(axes, "y", max(values) / min(values))
        axes.set_ylim(min(values) / 2, 2 * max(*values, observed or 0))
    else:
        axes.set_ylim(0, 100 if scale > 1 else 1.3 * max(*values, observed or 0) or 1)
    top = axes.get_ylim()[1]
    if ends := {x: row.interval for x, row in rows.items() if row.interval}:
        lows = [scale * one.low for one in ends.values()]
        highs = [top if one.high is None else scale * one.high for one in ends.values()]
        look = interval_look(next(iter(ends.values())))
        axes.fill_between(list(ends), lows, highs, linewidth=0, **look)
    labels = {"traffic": "Traffic, times today's", "added": "Servers added to each period"}
    axes.set(xlabel="Servers" if is_counted else labels[key])
    axes.set(ylabel=f"{quantity.label} (%)" if scale > 1 else quantity.label)


def _finish(figure: Figure, results: CaseResults) -> Figure:
    """A figure is also a file of its own, which no warning stands beside."""
    if results.value("replay_agrees", SIMULATION, LOGGED) == 0:
        text = "The replay disagrees with the log, so this predicts nothing about it."
        box = {"facecolor": "white", "edgecolor": _ALARM}
        figure.text(0.5, 0.5, text, ha="center", color=_ALARM, bbox=box)
    return finish(figure)


def _steps(axes: Axes, periods: Periods, values: list[float | None], **style: Any) -> None:
    edges = [*periods.starts, periods.starts[-1] + periods.length]
    axes.stairs(np.array(values, dtype=float), edges, **({"baseline": None} | style))
