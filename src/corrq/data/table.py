"""The table that every format becomes: named Arrow columns, read in batches of rows."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from corrq.data.options import Mark

SAMPLE_ROWS = 1000
EMPTY_ROW = "the row is empty"  # A fault.

TableKind = Literal["text", "records", "frame", "array"]  # A sheet counts as text.
Array: TypeAlias = NDArray[Any]
Cells: TypeAlias = pa.Array  # Text, or whatever type the source gives.


class TextRow(NamedTuple):
    place: int
    cells: list[str]


@dataclass
class RowBatch:
    """Some rows, with an account of the lines among them that are not rows."""

    places: Array
    columns: dict[int, Cells]
    faults: dict[int, str] = field(default_factory=dict)  # Why a row is malformed, by place.
    skipped: dict[str, list[int]] = field(default_factory=dict)  # Places, by remark.
    derived: dict[str, Array] = field(default_factory=dict)  # Worked out before rows were filtered.

    @classmethod
    def of(cls, rows: Sequence[TextRow], indices: Sequence[int], faults: dict[int, str]) -> Self:
        texts = {i: column_of([row.cells for row in rows], i) for i in indices}
        columns = {i: pa.array(cells, pa.string()) for i, cells in texts.items()}
        return cls(np.array([row.place for row in rows], np.int32), columns, faults)

    def take(self, rows: Array) -> "RowBatch":
        columns = {index: cells.take(rows) for index, cells in self.columns.items()}
        derived = {role: values[rows] for role, values in self.derived.items()}
        return RowBatch(self.places[rows], columns, derived=derived)

    def joined(self, indices: Sequence[int]) -> Cells:
        """Return one column, or a date and a time from several as one text."""
        if len(indices) == 1:
            return self.columns[indices[0]]
        date, *rest = (as_text(self.columns[index]) for index in indices)
        date = pc.replace_substring_regex(date, r"[ T]00:00:00(\.0*)?$", "")
        joined = pc.binary_join_element_wise(date, *rest, " ")
        return pc.if_else(pc.equal(rest[0], ""), "", joined)


@dataclass
class InputTable(ABC):
    names: list[str]  # One for each column, empty where it has none.
    sample: list[list[str]]  # The first cells of each column, as stripped text.
    numeric: list[int]  # The columns that could hold the durations.
    kind: TableKind = "text"
    usual_mark: Mark | None = "."  # The decimal mark that is usual in this kind of file.
    numbered: bool = False  # Columns are labelled with numbers, as pandas allows.
    nested: set[int] = field(default_factory=set)  # These keep their position, and read as empty.
    plain: dict[int, pa.DataType] = field(default_factory=dict)  # What may come ready parsed.

    @abstractmethod
    def batches(self, indices: Sequence[int]) -> Iterator[RowBatch]:
        """Read these columns, from the top."""

    def label(self, index: int) -> str:
        return self.names[index] or f"column {index + 1}"


def column_of(rows: Sequence[list[str]], index: int) -> list[str]:
    return [row[index] if index < len(row) else "" for row in rows]


def as_text(cells: Cells) -> Cells:
    """Return stripped text, which is empty for a missing value. A duration is in seconds."""
    if pa.types.is_duration(cells.type):
        cells = pa.array(as_numpy(cells) / np.timedelta64(1, "s"), from_pandas=True)
    return pc.utf8_trim_whitespace(cells.cast(pa.string()).fill_null(""))


def as_numpy(cells: Cells) -> Array:
    return cells.to_numpy(zero_copy_only=False)


def content(text: Cells) -> bytes:
    """Return all the text in one piece, which is far quicker to search than cell by cell."""
    if not len(text):
        return b""
    offsets = np.frombuffer(text.buffers()[1], np.int32)[text.offset :]
    return text.buffers()[2][offsets[0] : offsets[len(text)]].to_pybytes()


def each_distinct(text: Cells, convert: Callable[[str], Any], dtype: Any) -> Array:
    """Convert text in Python, once for each distinct cell."""
    coded = text.dictionary_encode()
    return np.array(list(map(convert, coded.dictionary.to_pylist())), dtype)[coded.indices]
