"""A table of results, apart from any file format."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from corrq.reporting.words import numbers
from corrq.statistics.run_length import Cautions, as_note
from corrq.study.rows import Row


@dataclass(frozen=True)
class Entry:
    """A number with its half-width or its relative error, or a piece of text."""

    value: float | str | None = None
    half_width: float | None = None
    error: float | None = None
    cautions: Cautions = ()
    reason: str = ""  # why there is no value
    row: Row | None = None  # where it came from
    is_percent: bool = False
    digits: int | None = None  # where fewer than usual mean something
    shown: tuple[str, str] | None = None  # the text and the aside, where they are not the usual

    @classmethod
    def of(cls, row: Row | None, error: float | None = None) -> "Entry":
        if row is None:
            return cls()
        return cls(row.value, row.half_width, error, row.cautions, row.reason, row)

    @property
    def note(self) -> str:
        return f"Skipped because {self.reason}." if self.reason else as_note(self.cautions)

    @property
    def text(self) -> str:
        if self.shown:
            return self.shown[0]
        if self.value is None:
            return "–"
        if isinstance(self.value, str):
            return self.value
        if self.is_percent:
            return numbers.percent(self.value, signed=False)
        if self.digits:
            return numbers.number(self.value, self.digits)
        if self.row is None:
            return numbers.setting(self.value)
        return numbers.measured(self.value, self.half_width)[0]

    @property
    def aside(self) -> str:
        """What the paper puts in parentheses."""
        if self.shown:
            return self.shown[1]
        if isinstance(self.value, float | int) and self.half_width is not None:
            return numbers.measured(self.value, self.half_width)[1]
        return "" if self.error is None else numbers.percent(self.error)

    @property
    def with_aside(self) -> str:
        return f"{self.text} ({self.aside})" if self.aside else self.text


@dataclass(frozen=True)
class Column:
    key: str  # its name in a CSV file
    label: str
    entries: Sequence[Entry]
    group: str = ""
    short_label: str = ""  # for a terminal, if the label is too long there

    @property
    def is_empty(self) -> bool:
        return all(entry.value is None for entry in self.entries)

    @property
    def is_text(self) -> bool:
        return any(isinstance(entry.value, str) for entry in self.entries)


@dataclass(frozen=True)
class Table:
    caption: str
    columns: Sequence[Column]
    remarks: Sequence[str] = ()
    asides: str = ""  # what stands in parentheses
    number: int | None = None  # in the paper

    @property
    def full_caption(self) -> str:
        return f"{self.caption} In parentheses: {self.asides}." if self.asides else self.caption

    def without_empty_columns(self) -> "Table":
        """A column with no value becomes a remark that says why, if it has a reason."""
        reasons = _reasons(column for column in self.columns if column.is_empty)
        kept = [column for column in self.columns if not column.is_empty]
        return replace(self, columns=kept, remarks=[*self.remarks, *reasons])

    @property
    def gaps(self) -> list[str]:
        """Why some values are missing."""
        return _reasons(self.columns)

    @property
    def rows(self) -> list[tuple[Entry, ...]]:
        return list(zip(*(column.entries for column in self.columns), strict=True))

    @property
    def groups(self) -> list[tuple[str, int]]:
        """The upper row of headings with their spans, or nothing if no column is in a group."""
        spans = [(name, len(list(run))) for name, run in groupby(c.group for c in self.columns)]
        return spans if any(name for name, _ in spans) else []

    @cached_property
    def footnotes(self) -> dict[str, str]:
        """The mark of each distinct note: a, b, ... z, aa, ab, ..."""
        notes = dict.fromkeys(entry.note for row in self.rows for entry in row if entry.note)
        return {note: letters(position) for position, note in enumerate(notes)}


def _reasons(columns: Iterable[Column]) -> list[str]:
    labels: dict[str, dict[str, None]] = {}
    for column in columns:
        for reason in (entry.reason for entry in column.entries if entry.reason):
            labels.setdefault(reason, {})[column.group or column.label] = None
    return [f"{', '.join(names)}: skipped because {reason}." for reason, names in labels.items()]


def letters(position: int) -> str:
    rest, last = divmod(position, 26)
    return (letters(rest - 1) if rest else "") + chr(ord("a") + last)
