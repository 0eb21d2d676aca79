"""Figures of service or interarrival times themselves."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from corrq.methods import EXACT, METHODS, PK, SHUFFLED, TWO_MOMENTS
from corrq.reporting.figures.canvas import (
    GREY,
    HALF,
    TRACE,
    draw,
    finish,
    panels,
    remark,
    use_log_scale,
)
from corrq.study.results import Description


def trace_figure(stream: Description) -> Figure:
    """The first values, and for a measured trace the whole of it, where a drift would show."""
    views = stream.views
    figure, all_axes = panels(2 * len(views), across=2, height=1.8)
    for view, left, right in zip(views, all_axes[::2], all_axes[1::2], strict=True):
        right.sharey(left)
        block, count = view.block, len(view.ordered)
        customers = range(block, block * count + 1, block)
        quantity = "Time" if block == 1 else f"Mean of {block:,} times"
        for axes, values, colour, label in (
            (left, view.ordered, TRACE, "In order"),
            (right, view.shuffled, METHODS[SHUFFLED].colour, "The same values, shuffled"),
        ):
            axes.plot(customers, values, color=colour, linewidth=0.8, label=label)
            axes.set(xlabel="Customer", ylabel=quantity)
            axes.xaxis.set_major_locator(MaxNLocator(4))
        left.set_ylim(0, 1.05 * max(view.ordered + view.shuffled) or 1)
    return finish(figure)


def autocorrelation_figure(stream: Description) -> Figure:
    figure, (axes,) = panels(1, height=1.9, width=HALF)
    draw_autocorrelation(axes, stream)
    return finish(figure)


def draw_autocorrelation(axes: Axes, stream: Description) -> None:
    estimate, model = stream.statistics.estimate, stream.statistics.exact
    estimated = estimate.autocorrelation
    exact = model.autocorrelation[: len(estimated)].tolist() if model else []
    axes.axhline(0, color=GREY, linewidth=0.8)
    if estimated:
        noise = 1.96 / math.sqrt(estimate.count)
        colour = METHODS[TWO_MOMENTS].colour
        axes.axhspan(-noise, noise, color=colour, alpha=0.25, lw=0, label="If independent (95%)")
    else:
        remark(axes, "The times are constant.")
    draw(axes, EXACT, range(1, len(exact) + 1), exact, marker="", linewidth=2)
    _draw_estimates(axes, range(1, len(estimated) + 1), estimated, line="")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set(xlabel="Lag (customers)", ylabel="Autocorrelation")


def dispersion_figure(stream: Description) -> Figure:
    figure, (axes,) = panels(1, height=1.9, width=HALF)
    estimate, model = stream.statistics.estimate, stream.statistics.exact
    count, lengths, curve = estimate.count, estimate.block_lengths, estimate.dispersion_curve
    exact = model.dispersion_curve[: lengths[-1]].tolist() if model else []
    _, scv, limit = stream.statistics.moments

    noise = [
        1.96 * value * math.sqrt(4 / 3 * b / count) for b, value in zip(lengths, curve, strict=True)
    ]
    low, high = ([v + sign * e for v, e in zip(curve, noise, strict=True)] for sign in (-1, 1))
    axes.fill_between(lengths, low, high, color=TRACE, alpha=0.15, lw=0)
    axes.axhline(scv, color=METHODS[TWO_MOMENTS].colour, ls="--", label="c²")
    if limit is not None:
        axes.axhline(limit, color=METHODS[PK].colour, ls="--", label="I_x")
    if not (model or estimate.long_memory) and (ends := estimate.limit_dispersion_interval):
        axes.axhspan(*ends, lw=0, color=METHODS[PK].colour, alpha=0.15, label="Its 95% interval")
    draw(axes, EXACT, range(1, len(exact) + 1), exact, marker="", linewidth=2)
    _draw_estimates(axes, lengths, curve, line="" if exact else "-")
    use_log_scale(axes, "x", lengths[-1])
    if lengths[-1] > 20_000:
        axes.xaxis.set_major_locator(LogLocator(base=100))
    axes.set(xlabel="Block length (customers)", ylabel="Index of dispersion", ylim=(0, None))
    return finish(figure)


def _draw_estimates(axes: Axes, x: Sequence[int], y: Sequence[float], line: str) -> None:
    if y:
        axes.plot(x, y, marker="o", ls=line, color=TRACE, markersize=3, label="From the trace")
