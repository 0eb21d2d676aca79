"""Our results, laid out as in the paper's ten tables."""

from dataclasses import replace

from corrq.paper.layouts import LAYOUTS
from corrq.reporting.table import Table
from corrq.reporting.tables import stock_table, waits_table
from corrq.results import CaseResults


def paper_table(number: int, results: CaseResults) -> Table:
    layout = LAYOUTS[number]
    reference, *others = layout.columns
    if not layout.is_stock and not results.values("mean_wait", reference, layout.arrivals):
        reference = "simulation"  # a changed model may have no exact solution
    build = stock_table if layout.is_stock else waits_table
    table = build(results, [reference, *others], layout.arrivals, against=reference)

    columns = table.columns
    if not layout.is_stock and results.moments()[1] == 1:
        queue = "M/M/1" if layout.arrivals == "poisson" else "GI/M/1"
        columns = [replace(c, label=queue) if c.key == "independent" else c for c in columns]
    return replace(table, columns=columns, caption=f"Table {number}. {table.caption}")
