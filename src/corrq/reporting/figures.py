"""Each figure that a case can have, by its name in `corrq.reporting.contents`."""

from collections.abc import Callable

from matplotlib.figure import Figure

from corrq.reporting import log_figures, stock_figures, tail_figure, trace_figures, wait_figures
from corrq.reporting.canvas import styled
from corrq.reporting.lead_figures import answer_figure
from corrq.study.results import CaseResults, Description

_OF_STREAM: dict[str, Callable[[Description], Figure]] = {
    "trace": trace_figures.trace_figure,
    "autocorrelation": trace_figures.autocorrelation_figure,
    "dispersion": trace_figures.dispersion_figure,
}
_OF_CASE: dict[str, Callable[[CaseResults], Figure]] = {
    "answer": answer_figure,
    "fit": wait_figures.fit_figure,
    "waits": wait_figures.waits_figure,
    "errors": wait_figures.errors_figure,
    "arrivals": wait_figures.arrivals_figure,
    "tail": tail_figure.tail_figure,
    "log": log_figures.log_figure,
    "what_if": log_figures.what_if_figure,
    "number": stock_figures.number_figure,
    "cost": stock_figures.cost_figure,
}


def draw_figure(name: str, results: CaseResults) -> Figure:
    kind, _, arrivals = name.partition(".")
    stream = next((one for one in results.arrivals if one.name == arrivals), results.service)
    with styled():
        return _OF_STREAM[kind](stream) if kind in _OF_STREAM else _OF_CASE[kind](results)
