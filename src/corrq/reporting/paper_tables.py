"""Our results, laid out as in the paper's ten tables."""

from dataclasses import replace

from corrq.models import Process
from corrq.paper.inputs import CALIBRATED, is_papers_model
from corrq.paper.layouts import LAYOUTS
from corrq.reporting.table import Table
from corrq.reporting.tables import stock_table, waits_table
from corrq.study.results import CaseResults


def paper_table(number: int, results: CaseResults, service: Process | None) -> Table:
    """`service` is the case's model, which may no longer be the paper's."""
    layout = LAYOUTS[number]
    reference, *others = layout.columns
    if not layout.is_stock and not results.values("mean_wait", reference, layout.arrivals):
        reference = "simulation"  # a changed model may have no exact solution
    build = stock_table if layout.is_stock else waits_table
    table = build(results, [reference, *others], layout.arrivals, against=reference)

    columns = table.columns
    if not layout.is_stock and results.scv == 1:
        queue = "M/M/1" if layout.arrivals == "poisson" else "GI/M/1"
        columns = [replace(c, label=queue) if c.key == "independent" else c for c in columns]
    remarks = list(table.remarks)
    if not is_papers_model(layout.case, service):
        remarks.append("The layout is the paper's, but the service process is not.")
    elif layout.case == CALIBRATED:
        remarks.append("The time to failure is calibrated: the printed one cannot give this table.")
    return Table(f"Table {number}. {table.caption}", columns, remarks)
