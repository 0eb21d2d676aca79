"""Each figure that a case can have, by its name in `corrq.reporting.contents`."""

from collections.abc import Callable

from matplotlib.figure import Figure

from corrq.reporting import stock_figures, trace_figures, wait_figures
from corrq.reporting.canvas import styled
from corrq.study.results import CaseResults

FIGURES: dict[str, Callable[[CaseResults], Figure]] = {
    "trace": trace_figures.trace_figure,
    "autocorrelation": trace_figures.autocorrelation_figure,
    "dispersion": trace_figures.dispersion_figure,
    "fit": wait_figures.fit_figure,
    "waits": wait_figures.waits_figure,
    "errors": wait_figures.errors_figure,
    "number": stock_figures.number_figure,
    "cost": stock_figures.cost_figure,
}


def draw_figure(name: str, results: CaseResults) -> Figure:
    with styled():
        return FIGURES[name](results)
