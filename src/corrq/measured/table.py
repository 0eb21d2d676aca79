"""Read one column from the rows of a table, and check that each row is a row of data."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from corrq.errors import CorrqError
from corrq.measured.cells import is_missing, is_name
from corrq.measured.columns import choose_column, folded, label
from corrq.measured.durations import Collector, Durations
from corrq.measured.layout import Layout
from corrq.measured.notation import CLOCK_CONVERTED, Notation, prevailing_mark
from corrq.measured.options import Mark, Options
from corrq.measured.remarks import Remarks, quoted
from corrq.measured.rows import Batch

_SUMMARY_WORDS = (
    "total",
    "sum",
    "gesamt",
    "mean",
    "average",
    "avg",
    "median",
    "min",
    "max",
    "count",
)
_SUMMARY = re.compile(rf"(?:\S+ total|total \S+|subtotal|summe|{'|'.join(_SUMMARY_WORDS)}) ?:?")


def read_table(
    layout: Layout,
    batches: Iterable[Batch],
    options: Options,
    remarks: Remarks,
    *,
    spaced: bool = False,
    usual_mark: Mark | None = None,
) -> Durations:
    """Read `batches`, the rows from the first row of data on."""
    index = _choose(layout, options, remarks)
    _remark_on_top(layout, remarks)
    hint = prevailing_mark(cell for row in layout.data[:100] for cell in row.cells)
    notation = Notation(options.decimal, remarks, nearby=hint, usual=usual_mark)
    picker = _Picker(layout, index, spaced, remarks)
    collector = Collector(label(layout.names, index), options.drop_invalid, remarks)
    with_clock = without_clock = False
    for batch in batches:
        cells, places, row_faults = picker.pick(batch)
        clocks = remarks.count(CLOCK_CONVERTED)
        values, faults = notation.parse(cells, places)
        clocks = remarks.count(CLOCK_CONVERTED) - clocks
        with_clock |= clocks > 0
        without_clock |= bool(np.count_nonzero(~np.isnan(values)) > clocks)
        collector.add(values, places, faults | row_faults)
    if with_clock and without_clock:
        remarks.add("The plain numbers among the h:mm:ss durations were taken to be seconds")
    return collector.finish()


def _choose(layout: Layout, options: Options, remarks: Remarks) -> int:
    numeric = [index for index in layout.numeric if index < len(layout.names)]
    if options.column is None and len(numeric) > 1 and _has_row_labels(layout):
        remarks.add("The unnamed first column was taken for row numbers")
        numeric = numeric[1:]
    if options.column is None and len(numeric) == 1 and _has_empty_column(layout):
        name = quoted(label(layout.names, numeric[0]))
        remarks.add(f"{name} was read as the only numeric column, though another starts empty")
    try:
        return choose_column(layout.names, numeric, options.column)
    except CorrqError as error:
        if layout.header or not layout.titles:
            raise
        place = f"{remarks.unit} {layout.titles[-1].place}"
        raise CorrqError(
            f"{error} The text at {place} is not a header, as it lacks one name for each column."
        ) from None


def _has_empty_column(layout: Layout) -> bool:
    filled = {i for row in layout.data for i, cell in enumerate(row.cells) if not is_missing(cell)}
    return any(name and index not in filled for index, name in enumerate(layout.names))


def _has_row_labels(layout: Layout) -> bool:
    unnamed = layout.header is not None and layout.names[0] in ("", "Unnamed: 0")
    return (
        unnamed and layout.numeric[0] == 0 and all(r.cells[0].isdigit() for r in layout.data[:20])
    )


def _remark_on_top(layout: Layout, remarks: Remarks) -> None:
    for title in layout.titles:
        text = quoted(" ".join(layout.titles[0].cells))
        remarks.add(f"Text above the table, starting {text}, was skipped as a title", title.place)
    if layout.header and layout.titles and len(layout.names) == 1:
        remarks.add(f"{quoted(layout.names[0])} was read as the header", layout.header.place)
    if layout.header is None:
        place, cells = layout.data[0]
        has_text = any(is_name(cells[i]) for i in layout.numeric if i < len(cells))
        counts_up = cells == list(map(str, range(len(cells))))  # As pandas names columns.
        if has_text or (counts_up and all(row.cells != cells for row in layout.data[1:])):
            remarks.add("The first row was read as data, though it may be a header", place)


class _Picker:
    """Pick the cells of one column, and find the rows that are not data."""

    def __init__(self, layout: Layout, index: int, spaced: bool, remarks: Remarks) -> None:
        self._index = index
        self._remarks = remarks
        self._width = len(layout.names)
        # A row may omit text at its end, unless white space leaves no trace of which cell is gone.
        self._least = (
            self._width if spaced else min(max(index, *layout.numeric, 0) + 1, self._width)
        )
        self._header = [folded(name) for name in layout.names] if layout.header else None
        # A label such as "total" that keeps recurring is a category of the data.
        labels = Counter(self._label(row.cells) for row in layout.data)
        self._categories = {name for name, n in labels.items() if n > 2 and name != "subtotal"}
        for name in sorted(filter(_SUMMARY.fullmatch, self._categories)):
            remarks.add(f"Rows labelled {quoted(name)} recur, and were read as measurements")

    def pick(self, batch: Batch) -> tuple[list[str], Sequence[int], dict[int, str]]:
        """Return the cells, their places and, by index, the faults of rows."""
        if batch.widths.count(self._width) == len(batch.widths):
            cells = batch.cells[self._index :: self._width]
            if not self._may_hold_header(cells) and not self._may_hold_summary(batch):
                return cells, batch.places, {}
        cells, places, faults = [], [], {}
        for place, row in batch.rows():
            if self._is_header(row):
                self._remarks.add("The header was skipped where it is repeated", place)
                continue
            if fault := self._fault(row):
                faults[len(cells)] = fault
            cells.append("" if fault else row[self._index])
            places.append(place)
        return cells, places, faults

    def _may_hold_header(self, cells: list[str]) -> bool:
        name = self._header[self._index] if self._header else ""
        return bool(name) and name.split()[0] in "".join(cells).casefold()

    def _may_hold_summary(self, batch: Batch) -> bool:
        if self._width == 1:
            return False
        labels = batch.cells[int(self._index == 0) :: self._width]
        text = "".join(labels).lower()
        # Looking for one letter first is much quicker where the labels are numbers or dates.
        return "" in labels or any(word[0] in text and word in text for word in _SUMMARY_WORDS)

    def _is_header(self, row: list[str]) -> bool:
        if not self._header or len(row) != self._width:
            return False
        same_name = folded(row[self._index]) == self._header[self._index]
        return (
            same_name
            and list(map(folded, row)) == self._header
            and is_name(row[self._index].strip())
        )

    def _label(self, row: list[str]) -> str:
        others = (cell.strip() for index, cell in enumerate(row) if index != self._index)
        return next(filter(None, others), "").lower()

    def _fault(self, row: list[str]) -> str | None:
        if len(row) < self._least or "".join(row[self._width :]).strip():
            text = quoted(" ".join(row))
            return f"the row {text} has {len(row)} field(s) where the table has {self._width}"
        name = self._label(row) if self._width > 1 else ""
        if _SUMMARY.fullmatch(name) and name not in self._categories:
            return f"the row labelled {quoted(name)} is a summary, not a measurement"
        return None
