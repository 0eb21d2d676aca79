"""Read one column from the rows of a table."""

import re
from collections.abc import Iterable

import numpy as np

from corrq._support.errors import CorrqError
from corrq.data.cells import is_name, is_number
from corrq.data.columns import choose_column, doubt_about_choice, label, menu
from corrq.data.durations import Collector, Durations
from corrq.data.labels import named_figures
from corrq.data.layout import LAST_POSITION, Layout, column_of
from corrq.data.notation import CLOCK_CONVERTED, Notation, prevailing_mark
from corrq.data.options import SET_COLUMN, Mark, Options
from corrq.data.picker import Picker
from corrq.data.remarks import Remarks, quoted
from corrq.data.rows import Batch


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
    _remark_on_top(layout, index, remarks)
    if spaced:
        _remark_on_thousands(layout, index, remarks)
    hint = prevailing_mark(cell for row in layout.data[:100] for cell in row.cells)
    notation = Notation(options.decimal, remarks, nearby=hint, usual=usual_mark)
    picker = Picker(layout, index, spaced, remarks)
    collector = Collector(label(layout.names, index), options.drop_invalid, remarks)
    with_clock = without_clock = False
    for batch in batches:
        cells, places, labels, row_faults = picker.pick(batch)
        clocks = remarks.count(CLOCK_CONVERTED)
        values, faults = notation.parse(cells, places)
        clocks = remarks.count(CLOCK_CONVERTED) - clocks
        with_clock |= clocks > 0
        without_clock |= bool(np.count_nonzero(~np.isnan(values)) > clocks)
        collector.add(values, places, faults | row_faults, named_figures(labels))
    picker.end_table()
    if with_clock and without_clock:
        remarks.add("The plain numbers among the h:mm:ss durations were taken to be seconds")
    return collector.finish()


def _choose(layout: Layout, options: Options, remarks: Remarks) -> int:
    numeric = [index for index in layout.numeric if index < len(layout.names)]
    if options.column is None and len(numeric) > 1 and _has_row_labels(layout):
        remarks.add("The unnamed first column was taken for row numbers")
        numeric = numeric[1:]
    if options.column is None and len(numeric) == 1:
        rows = [row.cells for row in layout.data]
        columns = [column_of(rows, index) for index in range(len(layout.names))]
        if doubt := doubt_about_choice(layout.names, columns, numeric[0]):
            remarks.add(doubt)
    try:
        return choose_column(layout.names, numeric, options.column)
    except CorrqError as error:
        if layout.header:
            raise
        cells = layout.data[0].cells
        message = f"{error} The first row holds {menu(cells, range(len(cells)))}."
        if layout.titles:
            place = f"{remarks.unit} {layout.titles[-1].place}"
            message += (
                f" The text at {place} is not a header, as it lacks one name for each column."
            )
        raise CorrqError(message) from None


def _has_row_labels(layout: Layout) -> bool:
    unnamed = layout.header is not None and layout.names[0] in ("", "Unnamed: 0")
    return (
        unnamed and layout.numeric[0] == 0 and all(r.cells[0].isdigit() for r in layout.data[:20])
    )


def _remark_on_top(layout: Layout, index: int, remarks: Remarks) -> None:
    for title in layout.titles:
        text = quoted(" ".join(layout.titles[0].cells))
        remarks.add(f"Text above the table, starting {text}, was skipped as a title", title.place)
    if layout.header and layout.titles and len(layout.names) == 1:
        remarks.add(f"{quoted(layout.names[0])} was read as the header", layout.header.place)
    if layout.header is None:
        place, cells = layout.data[0]
        has_text = any(is_name(cells[i]) for i in layout.numeric if i < len(cells))
        counts_up = cells == list(map(str, range(len(cells))))  # As pandas names columns.
        column = column_of([row.cells for row in layout.data], index)
        odd = _starts_with_odd_number(column)
        if odd and int(column[0]) > LAST_POSITION:
            remarks.add(
                f"{quoted(column[0])} was read as a value: if it is the header, {SET_COLUMN} to it",
                place,
            )
        elif odd or has_text or (counts_up and all(row.cells != cells for row in layout.data[1:])):
            remarks.add("The first row was read as data, though it may be a header", place)


def _remark_on_thousands(layout: Layout, index: int, remarks: Remarks) -> None:
    """A cell such as 039 beside the column suggests that a space splits its numbers."""
    for place, cells in layout.data:
        for text in (" ".join(cells[start : start + 2]) for start in (index, max(index - 1, 0))):
            if re.fullmatch(r"[1-9]\d{0,2} 0\d\d(?:[.,]\d+)?", text):
                remedy = "if it is one number, separate the columns with semicolons"
                remarks.add(f"{quoted(text)} was read as two cells: {remedy}", place)
                return


def _starts_with_odd_number(column: list[str]) -> bool:
    """Is the first cell a whole number that is unlike the rest, or could be a year?"""
    first, rest = column[0], [cell for cell in column[1:] if is_number(cell)]
    if not first.isdecimal() or len(first) > 18 or first in rest:
        return False
    whole = [cell for cell in rest if cell.isdecimal()]
    longest = max(map(len, whole), default=0)
    return len(whole) <= len(rest) / 100 or len(first) > longest + 1 or 1990 <= int(first) <= 2100
