"""Each figure that a case can have, by its name in `corrq.reporting.contents`."""

from collections.abc import Callable

from matplotlib.figure import Figure

from corrq.reporting.figures import log, sizing, stock, trace, waits
from corrq.reporting.figures.canvas import Style, styled
from corrq.reporting.figures.lead import answer_figure
from corrq.reporting.figures.summary import summary_figure
from corrq.study.results import CaseResults, Description

_OF_STREAM: dict[str, Callable[[Description], Figure]] = {
    "trace": trace.trace_figure,
    "autocorrelation": trace.autocorrelation_figure,
    "dispersion": trace.dispersion_figure,
}
_OF_CASE: dict[str, Callable[[CaseResults], Figure]] = {
    "answer": answer_figure,
    "summary": summary_figure,
    "fit": waits.fit_figure,
    "waits": waits.waits_figure,
    "errors": waits.errors_figure,
    "arrivals": waits.arrivals_figure,
    "tail": waits.tail_figure,
    "log": log.log_figure,
    "what_if": log.what_if_figure,
    "schedule": log.schedule_figure,
    "number": stock.number_figure,
    "cost": stock.cost_figure,
    "loss": sizing.loss_figure,
    "lost_sales": sizing.lost_sales_figure,
}


def draw_figure(name: str, results: CaseResults, style: Style | None = None) -> Figure:
    kind, _, arrivals = name.partition(".")
    stream = next((one for one in results.arrivals if one.name == arrivals), results.service)
    with styled(style):
        return _OF_STREAM[kind](stream) if kind in _OF_STREAM else _OF_CASE[kind](results)
