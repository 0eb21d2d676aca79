"""Pick the cells of one column from the rows of a table, and find the rows that are not data."""

from collections.abc import Sequence
from typing import NamedTuple

from corrq.data.cells import is_name
from corrq.data.columns import folded
from corrq.data.labels import label_of
from corrq.data.layout import Layout
from corrq.data.remarks import Remarks, quoted
from corrq.data.rows import SKIPPED_EMPTY, Batch


class Picked(NamedTuple):
    cells: list[str]
    places: Sequence[int]
    labels: list[str]
    faults: dict[int, str]  # By index.


class Picker:
    def __init__(self, layout: Layout, index: int, spaced: bool, remarks: Remarks) -> None:
        self._index = index
        self._remarks = remarks
        self._width = len(layout.names)
        # A row may omit text at its end, unless white space leaves no trace of which cell is gone.
        self._least = (
            self._width if spaced else min(max(index, *layout.numeric, 0) + 1, self._width)
        )
        self._header = [folded(name) for name in layout.names] if layout.header else None
        self._empty: list[int] = []  # Rows of bare separators are missing values if data follow.

    def pick(self, batch: Batch) -> Picked:
        if not self._empty and batch.widths.count(self._width) == len(batch.widths):
            cells = batch.cells[self._index :: self._width]
            if not self._may_hold_header(cells):
                return Picked(cells, batch.places, self._labels(batch), {})
        cells, places, labels, faults = [], [], [], {}
        for place, row in batch.rows():
            if not row:
                self._empty.append(place)
            elif self._is_header(row):
                self.end_table()
                self._remarks.add("The header was skipped where it is repeated", place)
            else:
                while self._empty:
                    cells.append("")
                    labels.append("")
                    places.append(self._empty.pop(0))
                if fault := self._fault(row):
                    faults[len(cells)] = fault
                cells.append("" if fault else row[self._index])
                labels.append(label_of(row, self._index))
                places.append(place)
        return Picked(cells, places, labels, faults)

    def end_table(self) -> None:
        for place in self._empty:
            self._remarks.add(SKIPPED_EMPTY, place)
        self._empty.clear()

    def _labels(self, batch: Batch) -> list[str]:
        if self._width == 1:
            return []
        labels = batch.cells[int(self._index == 0) :: self._width]
        if self._index > 1 and "" in labels:
            return [label_of(row.cells, self._index) for row in batch.rows()]
        return labels

    def _may_hold_header(self, cells: list[str]) -> bool:
        name = self._header[self._index] if self._header else ""
        return is_name(name) and name.split()[0] in "".join(cells).casefold()

    def _is_header(self, row: list[str]) -> bool:
        if not self._header or len(row) != self._width:
            return False
        same_name = folded(row[self._index]) == self._header[self._index]
        return (
            same_name
            and list(map(folded, row)) == self._header
            and is_name(row[self._index].strip())
        )

    def _fault(self, row: list[str]) -> str | None:
        if len(row) < self._least or "".join(row[self._width :]).strip():
            text = quoted(" ".join(row))
            return f"the row {text} has {len(row)} field(s) where the table has {self._width}"
        return None
