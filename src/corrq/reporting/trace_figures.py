"""Figures of the service times themselves."""

import math

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from corrq.reporting.canvas import GREY, draw, finish, panels, remark, use_log_scale
from corrq.reporting.methods import METHODS
from corrq.study.results import CaseResults


def trace_figure(results: CaseResults) -> Figure:
    """The first values, and for a measured trace the whole of it, where a drift would show."""
    views = results.details["views"]
    figure, all_axes = panels(2 * len(views), across=2, height=1.8)
    for view, left, right in zip(views, all_axes[::2], all_axes[1::2], strict=True):
        right.sharey(left)
        block, count = view["block"], len(view["ordered"])
        customers = range(block, block * count + 1, block)
        quantity = "Service time" if block == 1 else f"Mean of {block:,} times"
        for axes, key, method, label in (
            (left, "ordered", "estimate", "In order"),
            (right, "shuffled", "independent", "The same values, shuffled"),
        ):
            draw(axes, method, customers, view[key], marker="", linewidth=0.8, label=label)
            axes.set(xlabel="Customer", ylabel=quantity)
            axes.xaxis.set_major_locator(MaxNLocator(4))
        left.set_ylim(0, 1.05 * max(view["ordered"] + view["shuffled"]) or 1)
    return finish(figure)


def autocorrelation_figure(results: CaseResults) -> Figure:
    figure, (axes,) = panels(1, height=1.9)
    estimated = results.details["autocorrelation"]
    exact = results.details.get("exact_autocorrelation", [])[: len(estimated)]
    axes.axhline(0, color=GREY, linewidth=0.8)
    if estimated:
        noise = 1.96 / math.sqrt(results.details["count"])
        colour = METHODS["independent"].colour
        axes.axhspan(
            -noise, noise, color=colour, alpha=0.25, lw=0, label="95% range if independent"
        )
    else:
        remark(axes, "Constant times have no autocorrelation.")
    draw(axes, "exact", range(1, len(exact) + 1), exact, marker="", linewidth=2)
    draw(axes, "estimate", range(1, len(estimated) + 1), estimated, linestyle="", markersize=3)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="Lag (customers)", ylabel="Autocorrelation")
    return finish(figure)


def dispersion_figure(results: CaseResults) -> Figure:
    figure, (axes,) = panels(1, height=2.0)
    count = results.details["count"]
    lengths, curve = results.details["block_lengths"], results.details["dispersion_curve"]
    exact = results.details.get("exact_dispersion_curve", [])[: lengths[-1]]
    scv, limit = results.moments()[1], results.statistic("limit_dispersion")

    noise = [
        1.96 * value * math.sqrt(4 / 3 * b / count) for b, value in zip(lengths, curve, strict=True)
    ]
    low, high = ([v + sign * e for v, e in zip(curve, noise, strict=True)] for sign in (-1, 1))
    axes.fill_between(lengths, low, high, color=METHODS["estimate"].colour, alpha=0.15, lw=0)
    axes.axhline(scv, color=METHODS["independent"].colour, ls="--", label="c², as if independent")
    if limit is not None:
        axes.axhline(limit, color=METHODS["pk"].colour, ls="--", label="I_x")
    draw(axes, "exact", range(1, len(exact) + 1), exact, marker="", linewidth=2)
    draw(axes, "estimate", lengths, curve, linestyle="" if exact else "-", markersize=3)
    use_log_scale(axes, "x", lengths[-1])
    axes.set(xlabel="Block length (customers)", ylabel="Index of dispersion", ylim=(0, None))
    return finish(figure)
