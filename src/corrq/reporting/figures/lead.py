"""The figures that open a report."""

import math
import textwrap
from collections.abc import Sequence

from matplotlib.figure import Figure

from corrq.methods import SHUFFLED, SIMULATION, TWO_MOMENTS
from corrq.queueing.quantities import MEAN_WAIT
from corrq.reporting.figures.canvas import draw, finish, panels, remark, styled, use_log_scale
from corrq.reporting.figures.log import traffic_figure
from corrq.reporting.figures.waits import (
    UTILIZATION,
    draw_band,
    draw_errors,
    draw_fit,
    frame_errors,
    points,
    use_signed_log_scale,
)
from corrq.reporting.findings.case import Findings, leading_arrivals
from corrq.reporting.shown_methods import general_methods
from corrq.reporting.words.names import arrivals_name
from corrq.reporting.words.numbers import spread
from corrq.study.results import CaseResults

_MOST_CASES = 9


def overview_figure(cases: Sequence[Findings]) -> Figure:
    """Each case's errors under the last of its arrivals."""
    cases = spread(cases, _MOST_CASES)
    with styled():
        figure, all_axes = panels(
            len(cases), across=2 if len(cases) == 4 else 3, height=1.4, shared=True
        )
        for axes, case in zip(all_axes, cases, strict=True):
            results, law = case.results, case.leading_arrivals
            for method in (name for name in general_methods() if name != TWO_MOMENTS):
                rows = results.values("mean_wait", method, law)
                draw_errors(axes, results, method, rows, markersize=3, linewidth=1)
            frame_errors(axes, results, law)
            names = case.title, f"{arrivals_name(law)} arrivals"
            title = "\n".join(textwrap.shorten(name, 28, placeholder="…") for name in names)
            axes.set(title=title, ylabel="Error (%)")
        extremes = [abs(end) for axes in all_axes for end in axes.dataLim.intervaly]
        top = max(filter(math.isfinite, extremes), default=1.0)
        use_signed_log_scale(all_axes[0], (-top, top), steps=(1, 10, 100))
        return finish(figure)


def fits_figure(cases: Sequence[Findings]) -> Figure:
    """Each case's I(ρ)."""
    cases = spread(cases, _MOST_CASES)
    with styled():
        figure, all_axes = panels(len(cases), across=2 if len(cases) == 4 else 3, height=1.25)
        for axes, case in zip(all_axes, cases, strict=True):
            draw_fit(axes, case.results, "Fitted curve")
            axes.set_title(textwrap.shorten(case.title, 24, placeholder="…"))
        return finish(figure)


def answer_figure(results: CaseResults) -> Figure:
    """The mean wait and a percentile against load, with the user's own arrivals."""
    if results.log:
        return traffic_figure(results)
    law = leading_arrivals(results)
    shown = {MEAN_WAIT.name: MEAN_WAIT.label}
    if results.percentiles:
        one = min(results.percentiles, key=lambda one: abs((one.percent or 0) - 90))
        shown[one.name] = f"{one.long_label} of the wait"
    figure, all_axes = panels(len(shown), across=2, height=2.0)
    for axes, (quantity, label) in zip(all_axes, shown.items(), strict=True):
        ordered, shuffled = (
            [row for row in results.values(quantity, method, law) if row.value]
            for method in (SIMULATION, SHUFFLED)
        )
        draw(axes, SIMULATION, *points(ordered), zorder=4)
        draw(axes, SHUFFLED, *points(shuffled), linestyle="--")
        if values := [row.value or 0 for row in ordered + shuffled]:
            use_log_scale(axes, "y", max(values) / min(values))
            draw_band(axes, ordered)
        else:
            remark(axes, "The wait is zero.")
        axes.set(title=f"{arrivals_name(law)} arrivals", xlabel=UTILIZATION, ylabel=label)
    return finish(figure)
