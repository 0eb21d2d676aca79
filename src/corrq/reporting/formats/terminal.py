"""For a terminal: a short account of one case, and a run's verdict."""

import textwrap
from itertools import zip_longest

from corrq.methods import METHODS
from corrq.queueing.queue import LOGGED
from corrq.reporting.tables.case import percentiles_table, waits_table
from corrq.reporting.tables.intervals import for_process, recommendation_table
from corrq.reporting.tables.log import log_tables
from corrq.reporting.tables.table import Column, Entry, Table
from corrq.reporting.words.case import Findings
from corrq.reporting.words.intervals import meaning
from corrq.reporting.words.log import NOT_MODELLED
from corrq.reporting.words.names import arrivals_name
from corrq.reporting.words.verdict import Verdict

_WIDTH, _VERDICT_WIDTH = 88, 96
_METHODS = [name for name in METHODS if name != "pk" and not name.startswith("shuffled_")]
_TOO_SHORT = "!"


def summary(findings: Findings) -> str:
    results, source, of_log = findings.results, findings.source, log_tables(findings.results)
    blocks = [_wrap(f"Warning: {warning}") for warning in findings.warnings]
    paragraphs = [findings.log.as_it_happened] if findings.log else []
    paragraphs += [findings.expectation, *findings.decisions, findings.importance]
    paragraphs += [findings.character, findings.fitted_model]
    paragraphs += [] if of_log else [findings.form]
    paragraphs += [" ".join(source.remarks)] if source and source.remarks else []
    blocks.append("\n".join(map(_wrap, filter(None, paragraphs))))

    tables = {of_log[name].caption: of_log[name] for name in of_log if name != "load"}
    # Beside a log, other arrivals are shown only if the user asked for them.
    asked = [arrivals.name for arrivals in findings.case.arrivals if arrivals.name != LOGGED]
    for law in asked if of_log else results.arrival_laws("mean_wait"):
        heading = f"Mean wait in the queue, {arrivals_name(law)} arrivals:"
        tables[heading] = for_process(waits_table(results, _METHODS, law), results)
        heading = f"Its tail by simulation, {arrivals_name(law)} arrivals:"
        tables[heading] = for_process(percentiles_table(results, "simulation", law), results)
    for law in results.arrival_laws("cost"):
        heading = f"Base stock to hold, {arrivals_name(law)} arrivals, holding cost"
        tables[f"{heading} {results.stock[0].holding:g}:"] = recommendation_table(results, law)
    blocks += [
        f"{heading.partition(' In paren')[0]}\n{_lay_out(t)}" for heading, t in tables.items()
    ]

    notes = ["Shuffled is the same times in random order."]
    notes.append(NOT_MODELLED if of_log else "Approximation is the paper's, with I(ρ).")
    is_dated = source and source.first_day
    notes.append("Times are in seconds." if is_dated else "Times are in the unit of the data.")
    if len(tables) > len(of_log) - bool(of_log):
        notes.append(f"In parentheses: {meaning(row.interval for row in results.rows)}.")
    if any(f"{_TOO_SHORT} " in block for block in blocks[-len(tables) :]):
        notes.append(f"{_TOO_SHORT} marks where the data or the run is too short; see the report.")
    return "\n\n".join([*blocks, _wrap(" ".join(notes))])


def _wrap(text: str) -> str:
    return textwrap.fill(text, _WIDTH, break_on_hyphens=False, break_long_words=False)


def _lay_out(table: Table) -> str:
    columns = [_column_lines(column) for column in table.columns]
    widths = [max(map(len, lines)) for lines in columns]
    rows = zip_longest(*columns)
    return "\n".join(
        "".join(f"  {cell:>{width}}" for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in rows
    )


def _column_lines(column: Column) -> list[str]:
    return [column.label.replace("Percentile ", "p"), *map(_cell, column.entries)]


def _cell(entry: Entry) -> str:
    if entry.row is None or entry.row.method != "simulation":
        return entry.text
    aside = f"({entry.aside})" if entry.aside else ""
    return " ".join(filter(None, [_TOO_SHORT if entry.note else "", entry.text, aside]))


def verdict_text(verdict: Verdict) -> str:
    def wrap(text: str) -> str:
        indent = "  " * text.startswith("- ")
        printable = "".join(character if character.isprintable() else " " for character in text)
        return textwrap.fill(
            printable, _VERDICT_WIDTH, subsequent_indent=indent, break_on_hyphens=False
        )

    return "".join(f"{wrap(text)}\n" for text in verdict.paragraphs())
