"""A short account of one case, for a terminal."""

import textwrap
from itertools import zip_longest

from corrq.reporting.findings import Findings
from corrq.reporting.table import Column, Entry, Table
from corrq.reporting.tables import percentiles_table, stock_table, waits_table

_WIDTH = 88
_TOO_SHORT = "!"


def summary(findings: Findings) -> str:
    results, source = findings.results, findings.source
    paragraphs = [*findings.decisions, findings.importance, findings.character, findings.form]
    if source and source.remarks:
        paragraphs.append(" ".join(source.remarks))
    blocks = ["\n".join(_wrap(paragraph) for paragraph in paragraphs)]

    for law in results.arrival_laws("mean_wait"):
        table = waits_table(results, arrivals=law)
        blocks.append(f"Mean wait in the queue, {law} arrivals:\n{_lay_out(table)}")
        table = percentiles_table(results, "simulation", law)
        blocks.append(f"Its tail, by simulation:\n{_lay_out(table)}")
    for law in results.arrival_laws("cost"):
        heading = f"Base stock S* and its cost, {law} arrivals, holding cost"
        table = stock_table(results, arrivals=law)
        blocks.append(f"{heading} {results.stock[0].holding:g}:\n{_lay_out(table)}")

    notes = [
        "Shuffled is the same times in random order, and Approximation is the paper's method.",
        "Times are in the unit of the data.",
    ]
    if source:
        notes.append("± covers the randomness of arrivals only, not that of the trace.")
    if findings.cautions:
        notes.append(f"{_TOO_SHORT} marks where the trace or the run is too short; see the report.")
    return "\n\n".join([*blocks, _wrap(" ".join(notes))])


def _wrap(text: str) -> str:
    return textwrap.fill(text, _WIDTH)


def _lay_out(table: Table) -> str:
    columns = [_column_lines(column) for column in table.columns]
    widths = [max(map(len, lines)) for lines in columns]
    rows = zip_longest(*columns)
    return "\n".join(
        "".join(f"  {cell:>{width}}" for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in rows
    )


def _column_lines(column: Column) -> list[str]:
    """A cost's column takes its method's name, and its level's column stays S*."""
    heading = column.group if column.key.endswith("_cost") else column.label
    cells = [_simulated(entry) if _is_simulated(entry) else entry.text for entry in column.entries]
    return [heading, *cells]


def _is_simulated(entry: Entry) -> bool:
    row = entry.row
    return row is not None and row.method == "simulation" and row.quantity != "base_stock"


def _simulated(entry: Entry) -> str:
    return " ".join(filter(None, [_TOO_SHORT if entry.note else "", entry.text, entry.aside]))
