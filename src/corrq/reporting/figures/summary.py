"""A case in one row of panels."""

from matplotlib.figure import Figure

from corrq.methods import METHODS, RENEWAL, SHUFFLED, SIMULATION
from corrq.queueing.quantities import MEAN_WAIT
from corrq.reporting.figures.canvas import TRACE, draw, panels, remark, use_log_scale
from corrq.reporting.figures.trace import draw_autocorrelation
from corrq.reporting.figures.waits import UTILIZATION, points
from corrq.reporting.findings.case import leading_arrivals
from corrq.reporting.words.names import arrivals_name
from corrq.study.results import CaseResults

_VALUES = 150  # of the trace


def summary_figure(results: CaseResults) -> Figure:
    """Its trace, its autocorrelation, and what that does to the wait."""
    figure, (trace, lags, waits) = panels(3, across=3, height=1.3, top=0.3)
    values = results.service.views[0].ordered[:_VALUES]
    trace.plot(range(1, len(values) + 1), values, color=TRACE, linewidth=0.7)
    trace.set(title="The first times", xlabel="Customer", ylabel="Service time", ylim=(0, None))
    draw_autocorrelation(lags, results.service)
    lags.set_title("Their memory")

    law, found = leading_arrivals(results), []
    for method in (SHUFFLED, RENEWAL, SIMULATION):
        rows = [row for row in results.values(MEAN_WAIT.name, method, law) if row.value]
        draw(waits, method, *points(rows), ls=METHODS[method].dashes, lw=1, ms=2.5)
        found += [row.value or 0 for row in rows]
    if found:
        span = max(found) / min(found)
        use_log_scale(waits, "y", span)
        waits.set_ylim(top=waits.get_ylim()[1] * span**0.3)  # room for the legend
        waits.legend(loc="upper left", fontsize="small", labelspacing=0.2, borderaxespad=0.1)
    else:
        remark(waits, "No customer waits.")
    waits.set(title=f"{arrivals_name(law)} arrivals", xlabel=UTILIZATION, ylabel=MEAN_WAIT.label)
    return figure
