"""For a terminal: a short account of one case, and a run's verdict."""

import textwrap
from itertools import zip_longest

from corrq.methods import SHUFFLED, SIMULATION
from corrq.reporting.findings.case import Findings
from corrq.reporting.shown_methods import main_methods
from corrq.reporting.tables.case import percentiles_table, waits_table
from corrq.reporting.tables.intervals import for_process, recommendation_table
from corrq.reporting.tables.log import short_tables
from corrq.reporting.tables.sizing import sizing_tables
from corrq.reporting.tables.table import Column, Entry, Table
from corrq.reporting.words.case import (
    as_it_happened,
    decisions,
    expectation,
    fitted_model,
    form,
    importance,
    replayed_on,
    warnings,
)
from corrq.reporting.words.character import character
from corrq.reporting.words.intervals import meaning
from corrq.reporting.words.log import NOT_MODELLED
from corrq.reporting.words.names import arrivals_name
from corrq.reporting.words.sizing import sizing
from corrq.reporting.words.verdict import Verdict

_WIDTH, _VERDICT_WIDTH = 88, 96
_TOO_SHORT = "!"


def summary(findings: Findings) -> str:
    results, source, has_log = findings.results, findings.source, findings.case.has_log
    blocks = [_wrap(f"Warning: {warning}") for warning in warnings(findings)]
    paragraphs = [*as_it_happened(findings), *sizing(findings)]
    if has_log:  # what happened and what to do come first, each in a paragraph of its own
        blocks += map(_wrap, [*paragraphs, *decisions(findings)])
        paragraphs = [replayed_on(findings), expectation(findings)]
    else:
        paragraphs += [*decisions(findings), expectation(findings)]
    paragraphs += [importance(findings), character(results.service), fitted_model(findings)]
    paragraphs += [] if has_log else [form(findings)]
    paragraphs += [" ".join(source.remarks)] if source else []
    blocks.append("\n".join(map(_wrap, filter(None, paragraphs))))

    of_log = {_wrap(table.caption): table for table in short_tables(results)}
    by_load = _tables_by_load(findings)
    tables = of_log | by_load
    blocks += [f"{heading}\n{_lay_out(table)}" for heading, table in tables.items()]

    is_shuffled = by_load or any(c.key == SHUFFLED for x in tables.values() for c in x.columns)
    notes = ["Shuffled is the same times in random order."] if is_shuffled else []
    notes.append(NOT_MODELLED if has_log else "Approximation is the paper's, with I(ρ).")
    in_seconds = source and source.is_in_seconds
    notes.append("Times are in seconds." if in_seconds else "Times are in the unit of the data.")
    if by_load:
        notes.append(f"In parentheses: {meaning(row.interval for row in results.rows)}.")
    if any(_is_marked(entry) for table in tables.values() for row in table.rows for entry in row):
        notes.append(f"{_TOO_SHORT} marks where the data or the run is too short; see the report.")
    return "\n\n".join([*blocks, _wrap(" ".join(notes))])


def _tables_by_load(findings: Findings) -> dict[str, Table]:
    """By their headings."""
    results = findings.results
    of_sizing = sizing_tables(results, [SIMULATION, SHUFFLED]) if sizing(findings) else {}
    tables = {table.caption: table for table in of_sizing.values()}
    for law in findings.asked_arrivals("mean_wait"):
        heading = f"Mean wait in the queue, {arrivals_name(law)} arrivals:"
        tables[heading] = for_process(waits_table(results, main_methods(), law), results)
        heading = f"Its tail by simulation, {arrivals_name(law)} arrivals:"
        tables[heading] = for_process(percentiles_table(results, law), results)
    for law in results.arrival_laws("cost") if findings.shows_stock else ():
        heading = f"Base stock to hold, {arrivals_name(law)} arrivals, holding cost"
        tables[f"{heading} {results.stock[0].holding:g}:"] = recommendation_table(results, law)
    return tables


def _wrap(text: str) -> str:
    return textwrap.fill(text, _WIDTH, break_on_hyphens=False, break_long_words=False)


def _lay_out(table: Table) -> str:
    columns = [
        [column.group, *_column_lines(column)] if table.groups else _column_lines(column)
        for column in table.columns
    ]
    widths = [max(map(len, lines)) for lines in columns]
    rows = zip_longest(*columns)
    return "\n".join(
        "".join(f"  {cell:>{width}}" for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in rows
    )


def _column_lines(column: Column) -> list[str]:
    return [column.short_label or column.label, *map(_cell, column.entries)]


def _is_marked(entry: Entry) -> bool:
    return bool(entry.row and entry.row.method == SIMULATION and (entry.cautions or entry.reason))


def _cell(entry: Entry) -> str:
    if entry.row is None or entry.row.method != SIMULATION:
        return entry.text
    aside = f"({entry.aside})" if entry.aside else ""
    return " ".join(filter(None, [_TOO_SHORT if _is_marked(entry) else "", entry.text, aside]))


def verdict_text(verdict: Verdict) -> str:
    def wrap(text: str, is_item: bool) -> str:
        bullet, indent = ("- ", "  ") if is_item else ("", "")
        printable = "".join(character if character.isprintable() else " " for character in text)
        return textwrap.fill(
            bullet + printable, _VERDICT_WIDTH, subsequent_indent=indent, break_on_hyphens=False
        )

    return "".join(f"{wrap(*paragraph)}\n" for paragraph in verdict.paragraphs())
