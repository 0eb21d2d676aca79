"""Figures of the service times themselves."""

import math

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from corrq.reporting.canvas import GREY, draw, finish, panels, use_log_scale
from corrq.reporting.methods import METHODS
from corrq.results import CaseResults


def trace_figure(results: CaseResults) -> Figure:
    figure, (left, right) = panels(2, across=2, height=1.8)
    right.sharey(left)
    for axes, key, method, label in (
        (left, "stretch", "estimate", "In order"),
        (right, "shuffled", "independent", "The same values, shuffled"),
    ):
        times = results.details[key]
        draw(axes, method, range(1, len(times) + 1), times, marker="", linewidth=0.8, label=label)
        axes.set(xlabel="Customer", ylabel="Service time")
    left.set_ylim(0, 1.05 * max(results.details["stretch"]) or 1)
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
        message = "Constant times have no autocorrelation."
        axes.text(0.5, 0.7, message, ha="center", transform=axes.transAxes)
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
