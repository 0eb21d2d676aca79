"""Figures across a sweep's points."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from corrq._support.arrays import Floats
from corrq.methods import METHODS
from corrq.reporting.figures.canvas import (
    GREY,
    WIDTH,
    draw_curve,
    finish,
    panels,
    remark,
    styled,
    subscripted,
    use_log_scale,
)
from corrq.reporting.findings.sweep import LOADS, MEASURES, Measure, PointSummary
from corrq.reporting.shown_methods import main_methods
from corrq.reporting.words.numbers import hundredths, spread
from corrq.reporting.words.sweep_axes import Axis, Projection, is_heat_map

_MOST_PANELS = 6
_MOST_MARKERS = 25


def sweep_figure(kind: str, projection: Projection) -> Figure:
    measures = MEASURES[kind]
    if measures[0].place in LOADS:  # as many utilizations as there are, and as there is room for
        distinct = {projection.shown[0].places[it.place]: it for it in measures}
        measures = list(distinct.values())[len(projection.spanned) - 4 :]
    with styled():
        if is_heat_map(kind, projection):
            return _heat_maps(measures[-1], projection)
        return _lines(measures, projection)


def _lines(measures: Sequence[Measure], projection: Projection) -> Figure:
    """A panel for each measure, and for each of some levels of a second axis."""
    x, *others = projection.spanned
    drawn = projection.drawn
    groups = {"": drawn}
    for axis in others:
        levels = sorted({axis.level_of[one.point.number] for one in drawn})
        groups = {
            axis.naming(level): [one for one in drawn if axis.level_of[one.point.number] == level]
            for level in spread(levels, _MOST_PANELS // len(measures))
        }
    across = (2 if len(groups) == 4 else min(len(groups), 3)) if others else len(measures)
    figure, all_axes = panels(len(measures) * len(groups), across, height=1.8 if others else 2.2)
    for row, measure in enumerate(measures):
        its_axes = all_axes[row * len(groups) :][: len(groups)]
        found, where = [], projection.where(measure.place, is_short=across > 2)
        for axes in its_axes[1:]:
            axes.sharey(its_axes[0])
        for axes, (name, shown) in zip(its_axes, groups.items(), strict=True):
            found += _draw_methods(axes, measure, x, shown)
            axes.set(
                title="\n".join(filter(None, [where, subscripted(name)])), ylabel=measure.label
            )
            _frame(axes, x)
        for axes in its_axes:
            if measure.is_error:
                axes.axhline(0, color=GREY, linewidth=0.8, zorder=1)
            elif found and min(found) > 0 and max(found) > 30 * min(found):
                use_log_scale(axes, "y", max(found) / min(found))
    return finish(figure)


def _draw_methods(
    axes: Axes, measure: Measure, x: Axis, shown: Sequence[PointSummary]
) -> list[float]:
    """A point without a value leaves a gap. Returns the values."""
    shown = sorted(shown, key=lambda one: x.level_of[one.point.number])
    places = [(x.positions or range(len(x.texts)))[x.level_of[s.point.number]] for s in shown]
    found: list[float] = []
    for method in main_methods():
        value, low, high = np.array([measure.at(one, method) for one in shown]).T
        if not (has := np.isfinite(value)).any():
            continue
        found += value[has].tolist()
        line: dict[str, Any] = {"marker": METHODS[method].marker, "markersize": 3.5}
        line |= {} if x.is_path else {"linestyle": ""}
        # Among many points, only one that no line reaches keeps its marker.
        alone = has & ~np.append(has[1:], False) & ~np.append(False, has[:-1])
        is_dense = x.is_path and len(shown) > _MOST_MARKERS
        draw_curve(
            axes, method, places, value.tolist(), markevery=alone if is_dense else has, **line
        )
        high = np.where(np.isinf(high), 1.5 * np.nanmax(value), high)
        look: dict[str, Any] = {"color": METHODS[method].colour, "alpha": 0.2}
        if x.is_path:
            axes.fill_between(places, low, high, linewidth=0, **look)
        else:
            axes.vlines(places, low, high, linewidth=5, **look)
    if not found:
        remark(axes, "No point has\na value here.")
    return found


def _frame(axes: Axes, x: Axis) -> None:
    axes.set_xlabel(subscripted(x.label))
    if x.positions is None:
        _name_ticks(axes, "x", x, most=6)
        axes.set_xlim(-0.5, len(x.texts) - 0.5)
    elif x.positions[0] > 0 and x.positions[-1] > 20 * x.positions[0]:
        use_log_scale(axes, "x", x.positions[-1] / x.positions[0])
    else:
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=all(p % 1 == 0 for p in x.positions)))


def _heat_maps(measure: Measure, projection: Projection) -> Figure:
    """A panel for each method, on one scale of colour."""
    x, y = projection.spanned
    maps: dict[str, Floats] = {}
    for method in main_methods():
        values = np.full((len(y.texts), len(x.texts)), np.nan)
        for one in projection.drawn:
            point = one.point.number
            values[y.level_of[point], x.level_of[point]] = measure.at(one, method)[0]
        if np.isfinite(values).any():
            maps[method] = values
    if not maps:
        return _lines([measure], projection)
    top = max(1.0, *(float(np.nanmax(np.abs(values))) for values in maps.values()))
    is_signed = measure.quantity != "incurred_cost"
    scale = Normalize(-top if is_signed else 0, top)
    colours = "RdBu_r" if is_signed else "Oranges"
    figure, all_axes = panels(len(maps), across=2, height=1.8)
    for axes, (method, values) in zip(all_axes, maps.items(), strict=True):
        edges = [np.arange(size + 1) - 0.5 for size in values.shape[::-1]]
        cells = axes.pcolormesh(
            *edges, values, norm=scale, cmap=colours, rasterized=values.size > 400
        )
        axes.set(title=METHODS[method].label, facecolor="#DDDDDD")
        axes.set(xlabel=subscripted(x.label), ylabel=subscripted(y.label))
        axes.grid(False)
        _name_ticks(axes, "x", x, most=6)
        _name_ticks(axes, "y", y, most=8)
        if max(values.shape) <= 8:
            for row, column in np.argwhere(np.isfinite(values)):
                value = values[row, column]
                text = hundredths(value / 100, signed=is_signed)
                ink = "white" if abs(value) > 0.6 * top else "black"
                axes.text(column, row, text, ha="center", va="center", size=7, color=ink)
    height = figure.get_figheight()
    bar = figure.add_axes((0.6, 1 - 0.22 / height, 2.5 / WIDTH, 0.1 / height))
    figure.colorbar(cells, bar, orientation="horizontal")
    figure.text(0.58, 1 - 0.22 / height, measure.label, ha="right")
    return figure


def _name_ticks(axes: Axes, which: Literal["x", "y"], axis: Axis, most: int) -> None:
    levels = spread(range(len(axis.texts)), most)
    texts = [axis.texts[level] for level in levels]
    is_crowded = which == "x" and len(texts) * max(map(len, texts)) > 30
    look = {"size": 6.5, "rotation": 12} if is_crowded else {}
    getattr(axes, f"{which}axis").set_ticks(levels, texts, **look)
