"""Tables as CSV, Markdown and LaTeX."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from corrq._support.files import csv_text
from corrq.reporting.contents import TABLE_FORMATS
from corrq.reporting.log_tables import log_tables
from corrq.reporting.process import open_end
from corrq.reporting.table import Column, Entry, Table
from corrq.reporting.tables import case_tables
from corrq.study.results import KEYS, CaseResults, Row, Rows

_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "I_x": "$I_x$",
    "S*": "$S^*$",
    "c²": "$c^2$",
    "ρ": r"$\rho$",
    "±": r"$\pm$",
    "−": "$-$",
    "–": "--",
}
_LATEX_SPECIALS = re.compile("|".join(map(re.escape, sorted(_LATEX, key=len, reverse=True))))


def result_files(cases: Iterable[CaseResults]) -> Iterator[tuple[str, str]]:
    """The text of results.csv, of notes.csv and of each case's own tables, by path."""
    rows: list[Row] = []
    for results in cases:
        for row in Rows(results.name, results.rows + results.log_rows):
            rows += [row, *_limits(row)]
        for name, table in (case_tables(results) | log_tables(results)).items():
            for ending in TABLE_FORMATS:
                yield f"tables/{results.name}-{name}.{ending}", table_text(table, ending)
    values = (vars(row) for row in rows if row.value is not None)
    yield "results.csv", csv_text([*KEYS, "value", "half_width"], values)
    yield "notes.csv", csv_text([*KEYS, "note"], (vars(row) for row in rows if row.note))


def _limits(row: Row) -> list[Row]:
    """The rows Q_low and Q_high of a value that has an interval."""
    if (interval := row.interval) is None:
        return []
    note = "The trace drifts, so this is the range over its quarters." * interval.is_range
    blank = replace(row, method="process", half_width=None, note=note)
    high = math.inf if interval.high is None else interval.high
    return [
        replace(blank, quantity=f"{row.quantity}_low", value=interval.low),
        replace(
            blank, quantity=f"{row.quantity}_high", value=high, note=open_end(interval) or note
        ),
    ]


def table_text(table: Table, ending: str) -> str:
    if ending != "csv":
        return {"md": to_markdown, "tex": to_latex}[ending](table)
    columns = csv_columns(table)
    rows = zip(*columns.values(), strict=True)
    return csv_text(list(columns), (dict(zip(columns, row, strict=True)) for row in rows))


def csv_columns(table: Table) -> dict[str, Sequence[object]]:
    """Plain numbers, with half-widths, errors and notes in columns of their own."""
    columns: dict[str, Sequence[object]] = {}
    for column in table.columns:
        columns[column.key] = [_rounded(entry.value, 8) for entry in column.entries]
        beside = {
            "half_width": [_rounded(entry.half_width, 4) for entry in column.entries],
            "error_percent": [_rounded(e.error and 100 * e.error, 4) for e in column.entries],
        }
        limits = [_limits(entry.row) if entry.row else [] for entry in column.entries]
        for end, name in enumerate(("low", "high")):
            beside[name] = [_rounded(pair[end].value, 8) if pair else None for pair in limits]
        for name, values in beside.items():
            if any(value is not None for value in values):
                columns[f"{column.key}_{name}"] = values
    if table.footnotes:
        notes = [dict.fromkeys(entry.note for entry in row if entry.note) for row in table.rows]
        columns["note"] = [" ".join(distinct) for distinct in notes]
    return columns


def to_markdown(table: Table) -> str:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    lines = [
        _markdown(table.caption),
        "",
        line(_markdown(_full_label(column)) for column in table.columns),
        line(":--" if column.is_text else "--:" for column in table.columns),
        *(line(_cell(table, e, _markdown, " [{}]") for e in row) for row in table.rows),
    ]
    for note in [*(f"[{mark}] {n}" for n, mark in table.footnotes.items()), *table.remarks]:
        lines += ["", _markdown(note)]
    return "\n".join(lines) + "\n"


def to_latex(table: Table) -> str:
    """A `table` environment that needs no package."""

    def line(cells: Iterable[str]) -> str:
        return " & ".join(cells) + r" \\"

    groups = [rf"\multicolumn{{{span}}}{{c}}{{{_latex(name)}}}" for name, span in table.groups]
    notes = [rf"$^{{\mathrm{{{mark}}}}}$ {_latex(note)}" for note, mark in table.footnotes.items()]
    notes += map(_latex, table.remarks)
    caption = re.sub(r"^Table \d+\. ", "", table.caption)  # LaTeX gives its own number
    lines = [
        r"\begin{table}[htbp]",
        r"\centering\small",
        rf"\caption{{{_latex(caption)}}}\smallskip",
        rf"\begin{{tabular}}{{{''.join('l' if c.is_text else 'r' for c in table.columns)}}}",
        r"\hline",
        *([line(groups)] if groups else []),
        line(_latex(column.label) for column in table.columns),
        r"\hline",
        *(line(_cell(table, e, _latex, r"$^{{\mathrm{{{}}}}}$") for e in r) for r in table.rows),
        r"\hline",
        r"\end{tabular}",
        *(rf"\par\smallskip{{\footnotesize {note}}}" for note in notes),
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _cell(table: Table, entry: Entry, escape: Callable[[str], str], mark: str) -> str:
    text = escape(f"{entry.text} ({entry.aside})" if entry.aside else entry.text)
    return text + mark.format(table.footnotes[entry.note]) if entry.note else text


def _full_label(column: Column) -> str:
    return f"{column.group}: {column.label}" if column.group else column.label


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_<>|&])", r"\\\1", text)


def _latex(text: str) -> str:
    return _LATEX_SPECIALS.sub(lambda match: _LATEX[match[0]], text)


def _rounded(value: float | str | None, digits: int) -> object:
    return float(f"{value:.{digits}g}") if isinstance(value, float) else value
