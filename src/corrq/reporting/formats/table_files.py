"""Tables as CSV, Markdown and LaTeX."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from corrq._support.files import as_bytes, csv_text, replacing
from corrq.reporting.formats.latex import to_latex, to_tabular
from corrq.reporting.tables.case import case_tables
from corrq.reporting.tables.log import log_tables
from corrq.reporting.tables.table import Column, Entry, Table
from corrq.reporting.words.intervals import WIDENED, open_end
from corrq.statistics.run_length import Caution
from corrq.study.results import CaseResults
from corrq.study.rows import KEYS, Row, Rows
from corrq.study.sweeps.solving import SolvedPoint

VALUE_COLUMNS = (*KEYS, "value", "half_width")
_RANGE = Caution("range", "The trace drifts, so this is the range over its quarters.")
_WIDENED = Caution("long memory", WIDENED)


def value_files(cases: Iterable[CaseResults]) -> dict[str, str]:
    """results.csv and notes.csv."""
    rows: list[Row] = []
    groups: dict[str, str] = {}
    for results in cases:
        if results.source and results.source.group is not None:
            groups[results.name] = results.source.group
        rows += with_limits(results)
    values, notes = values_and_notes(rows, {}, groups)
    return {"results.csv": values, "notes.csv": notes}


def own_table_files(results: CaseResults, title: str) -> dict[str, str]:
    """A case's own tables, by their paths in the results."""
    files: dict[str, str] = {}
    for name, table in (case_tables(results) | log_tables(results)).items():
        files |= table_files(f"{results.name}-{name}", table, title)
    return files


def values_and_notes(
    rows: Sequence[Row], before: Mapping[str, str], groups: Mapping[str, str] | None = None
) -> tuple[str, str]:
    """The text of results.csv and of notes.csv, with these columns in front.

    `groups` has the value of `by` for each case that stands for one, which gets a last column.
    """
    after = {name: {"group": _as_text(group)} for name, group in (groups or {}).items()}
    records = [{**before, **vars(r), "note": r.note, **after.get(r.case, {})} for r in rows]
    values = (record for record in records if record["value"] is not None)
    notes = (record for record in records if record["note"])
    last = ["group"] if groups else []
    return (
        csv_text([*before, *VALUE_COLUMNS, *last], values),
        csv_text([*before, *KEYS, "note", *last], notes),
    )


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    is_formula = cell.startswith(("=", "+", "-", "@")) and not re.fullmatch(r"[+-][\d.]+", cell)
    return f"'{cell}" if is_formula else cell


def table_files(stem: str, table: Table, title: str = "") -> dict[str, str]:
    """In each format, by its path in the results. Apart from a page, a caption needs the title."""
    table = replace(table, caption=f"{title}. {table.caption}") if title else table
    columns = csv_columns(table)
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return {
        f"tables/{stem}.csv": csv_text(list(columns), rows),
        f"tables/{stem}.md": to_markdown(table),
        f"tables/{stem}.tex": to_latex(table, stem),
        f"tables/{stem}.tabular": to_tabular(table),
    }


def with_limits(results: Rows) -> list[Row]:
    """The rows in the order of results.csv, each followed by the ends of its interval."""
    return [each for row in results for each in (row, *_limits(row))]


def _limits(row: Row) -> list[Row]:
    """The rows Q_low and Q_high of a value that has an interval."""
    if (interval := row.interval) is None:
        return []
    applies = {_RANGE: interval.is_range, _WIDENED: interval.has_long_memory}
    cautions = tuple(caution for caution in applies if applies[caution])
    blank = replace(row, method="process", half_width=None, cautions=cautions)
    why_open = (Caution("open interval", open_end(interval)),) if interval.high is None else ()
    high = math.inf if interval.high is None else interval.high
    return [
        replace(blank, quantity=f"{row.quantity}_low", value=interval.low),
        replace(
            blank, quantity=f"{row.quantity}_high", value=high, cautions=why_open or blank.cautions
        ),
    ]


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

    number = f"Table {table.number}. " if table.number else ""
    lines = [
        _markdown(number + table.full_caption),
        "",
        line(_markdown(_full_label(column)) for column in table.columns),
        line(":--" if column.is_text else "--:" for column in table.columns),
        *(line(_cell(table, e) for e in row) for row in table.rows),
    ]
    for note in [*(f"[{mark}] {n}" for n, mark in table.footnotes.items()), *table.remarks]:
        lines += ["", _markdown(note)]
    return "\n".join(lines) + "\n"


def _cell(table: Table, entry: Entry) -> str:
    return _markdown(entry.with_aside) + (f" [{table.footnotes[entry.note]}]" if entry.note else "")


def _full_label(column: Column) -> str:
    return f"{column.group}: {column.label}" if column.group else column.label


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_<>|&]|(?<=\])\(|^#)", r"\\\1", " ".join(text.split()))


def _rounded(value: float | str | None, digits: int) -> object:
    return float(f"{value:.{digits}g}") if isinstance(value, float) else value


class SweepFiles:
    """sweeps/NAME.csv and NAME.notes.csv. Points come in any order, and go in the sweep's."""

    def __init__(self, keys: Sequence[str]) -> None:
        # The key `arrivals` would have the name of a column of results.csv.
        self._keys = [f"case.{key}" if key in VALUE_COLUMNS else key for key in keys]
        self._lines: dict[int, list[bytes]] = {}

    def add(self, solved: SolvedPoint) -> None:
        varied = dict(zip(self._keys, solved.point.values.values(), strict=True))
        texts = values_and_notes(with_limits(solved.results), varied)
        self._lines[solved.point.number] = [as_bytes(text.partition("\n")[2]) for text in texts]

    def write(self, values: Path, notes: Path) -> None:
        headers = values_and_notes([], dict.fromkeys(self._keys, ""))
        for part, path in enumerate((values, notes)):
            with replacing(path) as stream:
                stream.write(as_bytes(headers[part]))
                stream.writelines(self._lines[number][part] for number in sorted(self._lines))
