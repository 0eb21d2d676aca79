"""Figures of I(ρ), the mean waits, their errors, and the tail."""

from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from corrq.methods import EXACT, METHODS, PK, RENEWAL, SIMULATION, TWO_MOMENTS
from corrq.queueing.quantities import MEAN_WAIT
from corrq.reporting.figures.canvas import (
    GREY,
    HALF,
    TRACE,
    draw,
    draw_curve,
    finish,
    interval_look,
    panels,
    remark,
    use_log_scale,
)
from corrq.reporting.findings.accuracy import misses, truth_for
from corrq.reporting.shown_methods import PAPERS, general_methods
from corrq.reporting.words.names import arrivals_name, label_of, where
from corrq.reporting.words.numbers import setting
from corrq.study.results import CaseResults
from corrq.study.rows import Row

_DASHES = {"anchored": "--", "power": "-.", "log": ":", "interpolate": (0, (6, 2, 1, 2, 1, 2))}
_JUDGED = [name for name in PAPERS if not METHODS[name].is_reference]
UTILIZATION = "Utilization ρ"
_ERROR = "Error in the mean wait (%)"
_LOWEST = 1e-3  # of the probability of waiting


def fit_figure(results: CaseResults) -> Figure:
    """With the forms that were not used, too."""
    assert results.fit
    legend_rows = 2 + len(results.fit.forms) // 2  # in two columns, with the points, c² and I_x
    figure, (axes,) = panels(1, height=2.2, width=HALF, top=0.2 * (legend_rows + 1))
    for form, fitted in results.fit.forms.items():
        if form != results.fit.form:
            axes.plot(
                *fitted.outline, color=GREY, linewidth=0.9, ls=_DASHES.get(form, "-"), label=form
            )
    draw_fit(axes, results, results.fit.form)
    return finish(figure)


def draw_fit(axes: Axes, results: CaseResults, label: str) -> None:
    """I(ρ): the implied points and the fitted curve, between c² and I_x."""
    assert results.fit
    scv, (loads, fitted) = results.scv, results.fit.forms[results.fit.form].outline
    draw(axes, RENEWAL, loads, fitted, marker="", lw=2, label=label, zorder=3)
    implied = results.values("dispersion", "implied")
    _draw_with_intervals(axes, SIMULATION, implied, "Implied by Eq. 1")
    draw(axes, TWO_MOMENTS, [0], [scv], ls="", ms=7, clip_on=False, zorder=4, label="c²")
    heights = [scv, *(row.value or 0 for row in implied), *fitted[9:]]
    if (limit := results.statistic("limit_dispersion")) is not None:
        draw(axes, PK, [1], [limit], ls="", ms=7, clip_on=False, zorder=4, label="I_x")
    margin = 0.12 * (max(heights) - min(heights)) or 0.1 * max(heights) or 0.1
    axes.set(xlim=(0, 1), ylim=(min(heights) - margin, max(heights) + margin))
    axes.set(xlabel=UTILIZATION, ylabel=label_of("dispersion"))


def waits_figure(results: CaseResults) -> Figure:
    """For each arrival law, the waits and the errors of the paper's methods and a user's own."""
    laws = results.arrival_laws("mean_wait")
    figure, all_axes = panels(2 * len(laws), across=2, height=1.9)
    for law, waits, errors in zip(laws, all_axes[::2], all_axes[1::2], strict=True):
        shown = {
            method: [row for row in results.values("mean_wait", method, law) if row.value]
            for method in [*PAPERS, *METHODS.sources]
        }
        _draw_with_intervals(waits, SIMULATION, shown[SIMULATION])
        draw(waits, EXACT, *points(shown[EXACT]), marker="", linewidth=2.5)
        for method in [*_JUDGED, *METHODS.sources]:
            draw(waits, method, *points(shown[method]), linewidth=0.9, markersize=3)
            draw_errors(errors, results, method, results.values("mean_wait", method, law))
        if values := [row.value or 0 for rows in shown.values() for row in rows]:
            use_log_scale(waits, "y", max(values) / min(values))
            draw_band(waits, shown[SIMULATION])
        else:
            remark(waits, "No customer waits.")
        waits.set(
            title=f"{arrivals_name(law)} arrivals", xlabel=UTILIZATION, ylabel=MEAN_WAIT.label
        )
        frame_errors(errors, results, law)
        low, high = errors.get_ylim()
        errors.set_ylim(min(low, -1), max(high, 1))  # or rounding error would fill the panel
    return finish(figure)


def errors_figure(results: CaseResults) -> Figure:
    """For each arrival law, the errors of the approximation beside those of the new ones."""
    laws, fit = results.arrival_laws("mean_wait"), results.fit
    figure, all_axes = panels(len(laws), across=2, height=2.2)
    for law, axes in zip(laws, all_axes, strict=True):
        for name in (name for name, method in METHODS.items() if not method.is_papers):
            draw_errors(axes, results, name, results.values("mean_wait", name, law))
        if fit:
            rows = results.values("mean_wait", RENEWAL, law)
            draw_errors(axes, results, RENEWAL, rows, label=f"Approximation, {fit.form}")
        if (
            fit
            and (anchored := fit.forms.get("anchored"))
            and anchored.waits != fit.forms[fit.form].waits
        ):
            rows = [row for row in anchored.waits if row.arrivals == law]
            look = {"ls": "--", "markerfacecolor": "white", "label": "Approximation, anchored"}
            draw_errors(axes, results, RENEWAL, rows, **look)
        frame_errors(axes, results, law)
        use_signed_log_scale(axes, axes.dataLim.intervaly)
        axes.set_title(f"{arrivals_name(law)} arrivals")
    return finish(figure)


def arrivals_figure(results: CaseResults) -> Figure:
    """For each arrival process, I_a(ρ), and the errors with it and with the order ignored."""
    streams = [one for one in results.arrivals if one.name in results.arrival_laws("mean_wait")]
    figure, all_axes = panels(2 * len(streams), across=2, height=1.9)
    for stream, left, right in zip(streams, all_axes[::2], all_axes[1::2], strict=True):
        assert stream.curve
        _, scv, limit = stream.statistics.moments
        left.plot(*stream.curve.outline(), color=TRACE, label="Iₐ(ρ)")
        left.plot(stream.curve.utilizations, stream.curve.implied, "o", color=TRACE)
        left.axhline(scv, color=GREY, linestyle=":", label="c²")
        if limit is not None:
            left.axhline(limit, color=GREY, linestyle="--", label="I_x")
        left.set(title=f"{arrivals_name(stream.name)} arrivals", xlim=(0, 1), ylim=(0, None))
        left.set(xlabel=UTILIZATION, ylabel="Variability of the gaps")
        for method in general_methods():
            draw_errors(right, results, method, results.values("mean_wait", method, stream.name))
        frame_errors(right, results, stream.name)
    return finish(figure)


def points(rows: Sequence[Row]) -> tuple[list[Any], list[Any]]:
    return [row.rho for row in rows], [row.value for row in rows]


def _draw_with_intervals(axes: Axes, method: str, rows: Sequence[Row], label: str = "") -> None:
    look = METHODS[method]
    draw(axes, method, *points(rows), linestyle="", zorder=4, label=label or look.label)
    if any(widths := [row.half_width or 0 for row in rows]):
        axes.errorbar(*points(rows), yerr=widths, fmt="none", ecolor=look.colour, linewidth=0.8)


def draw_band(axes: Axes, rows: Sequence[Row]) -> None:
    """The interval for the process. An open one runs off the top."""
    found = {row.rho or 0: row.interval for row in rows if row.interval}
    if not found:
        return
    bottom, top = axes.get_ylim()
    top = max(2 * top, *(1.2 * (interval.high or 0) for interval in found.values()))
    lows, highs = zip(
        *((max(x.low, bottom / 4), x.high or 2 * top) for x in found.values()), strict=True
    )
    look = interval_look(next(iter(found.values())))
    axes.fill_between(list(found), lows, highs, linewidth=4 if len(found) == 1 else 0, **look)
    axes.set_ylim(min(bottom, 0.9 * min(lows)), top)


def draw_errors(
    axes: Axes, results: CaseResults, method: str, rows: Sequence[Row], **changes: Any
) -> None:
    found = misses(results, rows)
    draw(axes, method, [m.row.rho for m in found], [100 * m.error for m in found], **changes)


def frame_errors(axes: Axes, results: CaseResults, law: str) -> None:
    """Labels, the zero line, and the band within which the truth itself is uncertain."""
    if not axes.lines:
        remark(axes, "No wait is large enough\nto state an error.")
    truths = [truth_for(results, row) for row in results.values("mean_wait", SIMULATION, law)]
    band = {
        t.rho: 100 * t.half_width / t.value
        for t in truths
        if t and t.rho and t.value and t.half_width
    }
    if band:
        widths = [min(width, 25) for width in band.values()]
        low, label = [-width for width in widths], "Simulation's noise (95%)"
        axes.fill_between(list(band), low, widths, color="#000000", alpha=0.12, lw=0, label=label)
    axes.axhline(0, color=GREY, linewidth=0.8, zorder=1)
    axes.set(xlabel=UTILIZATION, ylabel=_ERROR)


def use_signed_log_scale(
    axes: Axes, extent: Iterable[float], steps: Sequence[int] = (1, 3, 10, 30, 100, 300)
) -> None:
    """Linear within ±1% and logarithmic outside, so that 1% and 50% can both be read."""
    low, high = extent
    axes.set_yscale("symlog", linthresh=1, linscale=0.6)
    axes.set_ylim(min(1.4 * low, -3.5), max(1.4 * high, 3.5))
    steps = steps if high < 500 else [10**power for power in range(16)]
    axes.yaxis.set_major_locator(FixedLocator([*(-step for step in steps), 0, *steps]))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: setting(value)))
    axes.yaxis.set_minor_locator(NullLocator())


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
            draw_curve(axes, method, tail.times.tolist(), tail.survivals.tolist())
        top = max(tail.survivals[0] for tail in tails.values())
        end = max(tail.percentile(100 * (1 - _LOWEST * top)) for tail in tails.values())
        for one in results.percentiles:
            row = results.row(one.name, SIMULATION, *curves.place)
            if row and (ends := row.interval):
                span = [ends.low, 2 * end if ends.high is None else ends.high]
                look = interval_look(ends) | {"linewidth": 5, "solid_capstyle": "butt"}
                axes.plot(span, [1 - (one.percent or 0) / 100] * 2, **look)
        use_log_scale(axes, "y", 1 / _LOWEST)
        axes.set(xlim=(0, 1.03 * end), ylim=(_LOWEST * top, 1.3 * top))
        axes.xaxis.set_major_locator(MaxNLocator(5))
    return finish(figure)
