"""A table as LaTeX that needs no package, and fits a page of the class `article`."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, takewhile

from corrq.reporting.tables.table import Column, Entry, Table

#: The text width of `article` at 10, 11 and 12 points, in ems of the table's type.
_WIDTH = 41
_GAP, _MARK = 1.0, 1.0  # between columns, and for a footnote's letter
_LINES, _ROWS = 46, 26  # in one float, and in one tabular
_LONGEST_LABEL, _LONGEST_TEXT = 14, 22  # characters on a line
#: Upper bounds on the widths of Computer Modern's characters.
_WIDTHS = (
    dict.fromkeys(".,:;'il", 0.3)
    | dict.fromkeys(" ()[]-fjrst", 0.42)
    | dict.fromkeys("0123456789aceogz", 0.54)
    | dict.fromkeys("bdhknpquvxy", 0.6)
    | dict.fromkeys("MW@", 1.1)
)
_WIDEST = 0.9

_ESCAPES = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[*"},  # after \\ they would be its options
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
_SPECIALS = re.compile("|".join(map(re.escape, sorted(_ESCAPES, key=len, reverse=True))))


def to_latex(table: Table, name: str = "") -> str:
    """A wide table is set in parts that repeat its first columns. A long one is continued.

    Its label is `tab:NAME`.
    """
    floats: list[list[Table]] = [[]]
    for part in _parts(table):
        if floats[-1] and _height([*floats[-1], part]) > _LINES:
            floats.append([])
        floats[-1].append(part)
    caption = table.full_caption  # LaTeX gives its own number
    lines = []
    for parts in floats:
        is_first = parts is floats[0]
        lines += [r"\begin{table}[htbp]", r"\centering\footnotesize\setlength{\tabcolsep}{0.45em}"]
        lines += [] if is_first else [r"\addtocounter{table}{-1}"]
        lines.append(rf"\caption{{{_escape(caption) if is_first else 'Continued.'}}}")
        lines += [rf"\label{{tab:{name}}}"] if is_first and name else []
        for part in parts:
            lines += [r"\par\medskip", *_tabular(part, table.footnotes)]
        notes = [_mark(table.footnotes[note]) + " " + _escape(note) for note in _notes(parts)]
        notes += map(_escape, table.remarks) if parts is floats[-1] else []
        lines += [*(rf"\par\smallskip {note}" for note in notes), r"\end{table}"]
    return "\n".join(lines) + "\n"


def to_tabular(table: Table) -> str:
    """The whole table in one bare `tabular`. Its caption and notes stand above it as comments."""
    notes = (f"[{mark}] {note}" for note, mark in table.footnotes.items())
    comments = [f"% {_escape(text)}" for text in (table.full_caption, *notes, *table.remarks)]
    return "\n".join([*comments, *_tabular(table, table.footnotes)]) + "%\n"


def _parts(table: Table) -> Iterator[Table]:
    index = _index(table.columns)
    blocks: list[list[Column]] = [[]]
    for _, run in groupby(table.columns[len(index) :], lambda column: column.group or column.key):
        together = list(run)
        if blocks[-1] and _width([*index, *blocks[-1], *together]) > _WIDTH:
            blocks.append([])
        blocks[-1] += together
    rows = _ROWS // max(len(_wrapped(e.text, _LONGEST_TEXT)) for c in index for e in c.entries) or 1
    for start in range(0, len(table.rows), rows):
        for block in blocks:
            columns = [replace(c, entries=c.entries[start : start + rows]) for c in index + block]
            yield Table("", columns)


def _index(columns: Sequence[Column]) -> list[Column]:
    """The first columns, which say what a row is, as far as they leave room for the values."""

    def is_setting(column: Column) -> bool:
        return not any(e.row or e.digits or e.is_percent for e in column.entries)

    index = list(takewhile(is_setting, columns))
    while len(index) > 1 and _width(index) > 0.55 * _WIDTH:
        index.pop()
    return index or [columns[0]]


def _width(columns: Iterable[Column]) -> float:
    def measure(lines: Iterable[str]) -> float:
        return max(sum(_WIDTHS.get(character, _WIDEST) for character in line) for line in lines)

    total = 0.0
    for group, run in groupby(columns, lambda column: column.group):
        widths = [
            max(
                measure(_wrapped(column.label, _LONGEST_LABEL)),
                *(measure(_cell_lines(e)) + (_MARK if e.note else 0) for e in column.entries),
            )
            for column in run
        ]
        total += max(sum(widths) + _GAP * len(widths), measure([group]) + _GAP)
    return total


def _height(parts: Sequence[Table]) -> int:
    rows = sum(max(len(_cell_lines(e)) for e in row) for part in parts for row in part.rows)
    return rows + 5 * len(parts) + sum(2 + len(note) // 80 for note in _notes(parts))


def _notes(parts: Iterable[Table]) -> list[str]:
    return list(dict.fromkeys(note for part in parts for note in part.footnotes))


def _tabular(part: Table, marks: dict[str, str]) -> list[str]:
    def line(cells: Iterable[str]) -> str:
        return " & ".join(cells) + r" \\"

    def cell(entry: Entry) -> str:
        return _stack(_cell_lines(entry), "l") + (_mark(marks[entry.note]) if entry.note else "")

    sides = ["l" if column.is_text else "r" for column in part.columns]
    labels = (_wrapped(column.label, _LONGEST_LABEL) for column in part.columns)
    groups = [rf"\multicolumn{{{span}}}{{c}}{{{_escape(name)}}}" for name, span in part.groups]
    return [
        rf"\begin{{tabular}}{{{''.join(sides)}}}",
        r"\hline",
        *([line(groups)] if groups else []),
        line(map(_stack, labels, sides)),
        r"\hline",
        *(line(map(cell, row)) for row in part.rows),
        r"\hline",
        r"\end{tabular}",
    ]


def _cell_lines(entry: Entry) -> list[str]:
    return _wrapped(entry.with_aside, _LONGEST_TEXT)


def _wrapped(text: str, width: int) -> list[str]:
    return [text] if len(text) <= width else textwrap.wrap(text, width) or [""]


def _stack(lines: Sequence[str], side: str) -> str:
    text = r"\\ ".join(map(_escape, lines))
    return (
        text
        if len(lines) == 1
        else rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}"
    )


def _mark(letters: str) -> str:
    return rf"$^{{\mathrm{{{letters}}}}}$"


def _escape(text: str) -> str:
    """A character that plain LaTeX would stop at is given by its code."""
    escaped = _SPECIALS.sub(lambda match: _ESCAPES[match[0]], " ".join(text.split()))
    return re.sub(r"[^ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ]", lambda match: f"U+{ord(match[0]):04X}", escaped)
