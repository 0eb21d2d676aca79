"""Figures of a log that has arrival times."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, MultipleLocator

from corrq.methods import SIMULATION
from corrq.queueing.queue import LOGGED
from corrq.reporting.figures.canvas import GREY, TRACE, finish, panels, use_log_scale
from corrq.study.results import CaseResults, Periods

_OBSERVED = "#E69F00"


def log_figure(results: CaseResults) -> Figure:
    """The waits and the load through time, and by hour of the day."""
    course, first_day = results.course, results.source and results.source.first_day
    assert course
    views = [course.timeline, *([course.by_hour] if course.by_hour else [])]
    figure, all_axes = panels(2 * len(views), across=2, height=1.7)
    for periods, waits, load in zip(views, all_axes[::2], all_axes[1::2], strict=True):
        if any(wait is not None for wait in periods.observed):
            _steps(
                waits, periods, periods.observed, color=_OBSERVED, linewidth=2.6, label="Observed"
            )
        _steps(waits, periods, periods.replayed, color="#000000", linewidth=0.8, label="Replayed")
        _steps(load, periods, list(periods.load), color=TRACE, fill=True, alpha=0.6, baseline=0)
        load.axhline(1, color=GREY, linestyle="--", linewidth=0.9, label="All servers busy")
        label = f"{periods.unit.capitalize()}s from {first_day} 00:00"
        label = "Hour of the day" if periods is course.by_hour else label
        for axes, quantity in ((waits, "Mean wait"), (load, "Load")):
            axes.set(xlabel=label if periods.unit else "Time from the first arrival")
            axes.set(ylabel=quantity, ylim=(0, None))
            if periods is course.by_hour:
                axes.set_xlim(0, 24)
                axes.xaxis.set_major_locator(MultipleLocator(6))
    return finish(figure)


def what_if_figure(results: CaseResults) -> Figure:
    figure, (left, right) = panels(2, across=2, height=1.9)
    for axes, key, today, label in (
        (left, "traffic", 1, "Traffic, times today's"),
        (right, "servers", results.servers, "Servers"),
    ):
        places = results.what_ifs(key)
        x = [place.what_if.value for place in places if place.what_if]
        waits = [results.value("mean_wait", SIMULATION, *place) or 0 for place in places]
        axes.plot(x, waits, "o-", color="#000000", label="Replayed")
        axes.axvline(today, color=GREY, linestyle=":", label="Today")
        if min(waits) > 0 and max(waits) > 30 * min(waits):
            use_log_scale(axes, "y", max(waits) / min(waits))
        else:
            axes.set_ylim(0, None)
        axes.set(xlabel=label, ylabel="Mean wait")
    if needed := results.value("servers_needed", SIMULATION, LOGGED):
        right.axvline(needed, color=TRACE, ls="--", label="Fewest for the target")
    right.xaxis.set_major_locator(MaxNLocator(integer=True))
    return finish(figure)


def _steps(axes: Axes, periods: Periods, values: list[float | None], **style: Any) -> None:
    edges = [*periods.starts, periods.starts[-1] + periods.length]
    axes.stairs(np.array(values, dtype=float), edges, **({"baseline": None} | style))
