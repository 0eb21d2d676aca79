"""Our results, laid out as in the paper's ten tables."""

from dataclasses import replace

from corrq.methods import SIMULATION, TWO_MOMENTS
from corrq.models import Process
from corrq.paper.inputs import CALIBRATED, is_papers_model
from corrq.paper.layouts import LAYOUTS, Layout
from corrq.reporting.tables.case import stock_table, waits_table
from corrq.reporting.tables.table import Table
from corrq.reporting.words.names import arrivals_name
from corrq.reporting.words.numbers import setting
from corrq.study.results import CaseResults


def paper_table(number: int, results: CaseResults, model: Process | None) -> Table:
    """The case's model may no longer be the paper's."""
    layout = LAYOUTS[number]
    reference, *others = layout.columns
    if not layout.is_stock and not results.values("mean_wait", reference, layout.arrivals):
        reference = SIMULATION  # a changed model may have no exact solution
    build = stock_table if layout.is_stock else waits_table
    table = build(results, [reference, *others], layout.arrivals, against=reference)

    columns = table.columns
    if not layout.is_stock and results.scv == 1:
        queue = "M/M/1" if layout.arrivals == "poisson" else "GI/M/1"
        labels = {TWO_MOMENTS: f"Two moments ({queue})"}
        columns = [replace(c, label=labels.get(c.key, c.label)) for c in columns]
    remarks, is_papers = list(table.remarks), is_papers_model(layout.case, model)
    if not is_papers:
        remarks.append("The layout is the paper's, but the service process is not.")
    elif layout.case == CALIBRATED:
        remarks.append("The time to failure is calibrated: the printed one cannot give this table.")
    return Table(_subject(layout, results, is_papers), columns, remarks, table.asides, number)


def _subject(layout: Layout, results: CaseResults, is_papers: bool) -> str:
    """What the table is for, the queue in Kendall's notation, and its parameters."""
    arrivals = "M" if layout.arrivals == "poisson" else "GI"
    queue = f"the {arrivals}/{layout.notation if is_papers else 'G'}/1"
    mean, _, limit = results.service.statistics.moments
    service = f"{layout.service if is_papers else 'service times'} of rate {1 / mean:.5g}"
    service += "" if limit is None else f" and I_x = {limit:.5g}"
    gaps = f"{arrivals_name(layout.arrivals)} interarrival times"
    if layout.is_stock:
        costs = f"holding cost {setting(results.stock[0].holding)} and backorder cost b"
        return f"S* and C(S*) in {queue} make-to-stock system, for {service}, {gaps}, {costs}."
    if layout.arrivals == "poisson":
        return f"Mean waits and the I(ρ) that they imply in {queue} queue, for {service}."
    return f"Mean waits in {queue} queue, for {gaps} and {service}."
