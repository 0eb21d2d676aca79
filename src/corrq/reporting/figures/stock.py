"""Figures of the make-to-stock queue."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from corrq.methods import SHUFFLED, SIMULATION
from corrq.reporting.figures.canvas import (
    draw,
    draw_curve,
    finish,
    interval_look,
    panels,
    use_log_scale,
)
from corrq.reporting.shown_methods import PAPERS, main_methods
from corrq.reporting.words.names import arrivals_name
from corrq.reporting.words.numbers import spread
from corrq.study.results import CaseResults

_MOST_PANELS = 12
_TITLE_WIDTH = 23  # characters
_DRAWN = [name for name in main_methods() if name in PAPERS or name == SHUFFLED]


def number_figure(results: CaseResults) -> Figure:
    """P(N = n) for each arrival law and utilization."""
    settings = spread(list({one.place[:2]: one for one in results.stock}.values()), _MOST_PANELS)
    figure, all_axes = panels(len(settings), across=3, height=1.9)
    for axes, curves in zip(all_axes, settings, strict=True):
        by_method, (law, rho, *_) = curves.probabilities, curves.place
        for method in _DRAWN:
            seen = [(n, p) for n, p in enumerate(by_method.get(method, [])) if p > 1e-10]
            draw_curve(axes, method, [n for n, _ in seen], [p for _, p in seen])
        lowest = min(1e-3, *(p for p in by_method[SIMULATION] if p > 1e-10))
        use_log_scale(axes, "y", 1 / lowest)
        axes.set_ylim(lowest / 3, 1.5 * max(map(max, by_method.values())))
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
        axes.set(
            title=_title(law, f"ρ = {rho}"), xlabel="Number in the system, n", ylabel="P(N = n)"
        )
    return finish(figure)


def cost_figure(results: CaseResults) -> Figure:
    """C(S) for each setting, with each method's optimum."""
    settings = sorted(results.stock, key=lambda one: (one.place[0], *one.place[2:0:-1]))
    settings = spread(settings, _MOST_PANELS)
    figure, all_axes = panels(len(settings), across=3, height=1.7)
    for axes, setting in zip(all_axes, settings, strict=True):
        place, curves, tops = setting.place, setting.costs, []
        for method in _DRAWN:
            curve = curves.get(method, [])
            draw_curve(axes, method, range(len(curve)), curve)
            if (level := results.value("base_stock", method, *place)) is not None:
                optimum, *next_up = curve[int(level) : int(level) + 2]
                tops += [2.2 * optimum, *next_up]
                draw(axes, method, [level], [optimum], ls="", ms=5, zorder=5, label="_")
        row = results.row("base_stock", SIMULATION, *place)
        if row and (ends := row.interval):
            limits = axes.get_xlim()
            high = limits[1] if ends.high is None else ends.high
            axes.axvspan(ends.low - 0.5, high + 0.5, linewidth=0, **interval_look(ends))
            axes.set_xlim(limits)
        axes.set_ylim(0, max(tops, default=0) or None)
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
        title = _title(place.arrivals, f"ρ = {place.rho}, b = {place.backorder:g}")
        axes.set(title=title, xlabel="Base stock S", ylabel="Cost C(S)")
    return finish(figure)


def _title(arrivals: str | None, setting: str) -> str:
    """On one line if a panel is wide enough for that, and else on two."""
    law = arrivals_name(arrivals) or ""
    if len(law) + len(setting) <= _TITLE_WIDTH:
        return f"{law}, {setting}"
    return f"{law if len(law) <= _TITLE_WIDTH else f'{law[: _TITLE_WIDTH - 1]}…'}\n{setting}"
