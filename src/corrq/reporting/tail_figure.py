"""The figure of P(wait > t)."""

from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from corrq.reporting.canvas import draw, finish, interval_look, panels, remark, use_log_scale
from corrq.reporting.errors import where
from corrq.study.results import CaseResults

_LOWEST = 1e-3  # of the probability of waiting
_LINES: dict[str, dict[str, Any]] = {
    "exact": {"linewidth": 3.5},
    "simulation": {"linewidth": 1.0, "zorder": 4},
    "spitzer": {"linestyle": "--", "linewidth": 2, "zorder": 3},
}


def tail_figure(results: CaseResults) -> Figure:
    """For each kind of arrivals, at a middle utilization and at the highest."""
    loads = sorted({curves.place.rho or 0 for curves in results.tails})
    shown = [c for c in results.tails if c.place.rho in (loads[(len(loads) - 1) // 2], loads[-1])]
    figure, all_axes = panels(len(shown), across=2, height=1.7)
    for axes, curves in zip(all_axes, shown, strict=True):
        axes.set(title=where(curves.place), xlabel="t", ylabel="P(wait > t)")
        tails = {name: tail for name, tail in curves.tails.items() if tail.survivals[0] > 0}
        if not tails:
            remark(axes, "No customer waits.")
            continue
        for method, tail in tails.items():
            line = _LINES.get(method, {})
            draw(axes, method, tail.times.tolist(), tail.survivals.tolist(), marker="", **line)
        top = max(tail.survivals[0] for tail in tails.values())
        end = max(tail.percentile(100 * (1 - _LOWEST * top)) for tail in tails.values())
        for one in results.percentiles:
            row = results.row(one.name, "simulation", *curves.place)
            if row and (ends := row.interval):
                span = [ends.low, 2 * end if ends.high is None else ends.high]
                look = interval_look(ends) | {"linewidth": 5, "solid_capstyle": "butt"}
                axes.plot(span, [1 - (one.percent or 0) / 100] * 2, **look)
        use_log_scale(axes, "y", 1 / _LOWEST)
        axes.set(xlim=(0, 1.03 * end), ylim=(_LOWEST * top, 1.3 * top))
        axes.xaxis.set_major_locator(MaxNLocator(5))
    return finish(figure)
