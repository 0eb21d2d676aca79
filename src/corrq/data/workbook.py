"""Read durations from a spreadsheet workbook."""

import datetime as dt
import io
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import dropwhile, islice
from typing import TYPE_CHECKING

from corrq._support.errors import CorrqError
from corrq.data.columns import as_position, find, folded, menu
from corrq.data.comments import Comments
from corrq.data.durations import Durations
from corrq.data.layout import Layout, find_layout
from corrq.data.options import SET_SHEET, Options
from corrq.data.remarks import Remarks, quoted
from corrq.data.rows import (
    COMMENT_MARKS,
    SAMPLE_ROWS,
    SKIPPED_BLANK,
    Batch,
    Row,
)
from corrq.data.table import read_table
from corrq.data.xlsx import check_extent, has_error_cells

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

# A duration of a day or more in a cell formatted h:mm:ss is stored as a date just after this one.
_DAY_ZERO = dt.datetime(1899, 12, 31)
_LONGEST_AS_DATE = dt.timedelta(days=59)  # Excel's calendar goes wrong on day 60.
_SEPARATOR = "\0"  # No cell holds it.


def read_workbook(content: bytes, options: Options) -> Durations:
    remarks = Remarks("row")
    with _explained():
        sheet = _choose_sheet(_sheets(content), options, remarks)
        layout = _layout(sheet, options)
        if not layout.data:
            raise CorrqError(f"Found 0 values in sheet {quoted(sheet.name)}. Check the workbook.")
        rows = dropwhile(lambda row: row.place < layout.data[0].place, _rows(sheet, options))
        # An error cell arrives empty, so it could pass for a blank row.
        keep_empty = len(layout.names) == 1 and has_error_cells(content)
        batches = _batches(rows, _comments(_sample(sheet, options)), keep_empty, remarks)
        return read_table(layout, batches, options, remarks, usual_mark=".")


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (CorrqError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust code is not an Exception.
        raise CorrqError(
            f"This is not a readable workbook ({error}). If it is an archive, unpack it. "
            "Otherwise save it again as .xlsx without a password, or as CSV."
        ) from error


def _sheets(content: bytes) -> list["CalamineSheet"]:
    from python_calamine import CalamineWorkbook

    check_extent(content)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [book.get_sheet_by_name(name) for name in book.sheet_names]


def _choose_sheet(
    sheets: list["CalamineSheet"], options: Options, remarks: Remarks
) -> "CalamineSheet":
    names = [sheet.name for sheet in sheets]
    if options.sheet is not None:
        return sheets[find(names, options.sheet, "sheet")]
    layouts = [_layout(sheet, options) for sheet in sheets]
    filled = [i for i, layout in enumerate(layouts) if layout.data]
    numeric = [i for i in filled if layouts[i].numeric]
    naming = [i for i in numeric if _has_column(layouts[i], options.column)]
    candidates = naming or numeric or filled or [0]
    if len(candidates) > 1:
        raise CorrqError(
            f"Several sheets hold data: {menu(names, candidates)}. "
            f"To choose one, {SET_SHEET} to its name or position."
        )
    if len(sheets) > 1:
        remarks.add(f"Of {len(sheets)} sheets, {quoted(names[candidates[0]])} was read")
    return sheets[candidates[0]]


def _has_column(layout: Layout, wanted: str | int | None) -> bool:
    return as_position(wanted) is None and folded(str(wanted)) in map(folded, layout.names)


def _layout(sheet: "CalamineSheet", options: Options) -> Layout:
    sample = _sample(sheet, options)
    comments = _comments(sample)
    rows, commented = [], []
    for place, cells in sample:
        if comments.is_comment(_as_line(cells), place):
            commented.append(Row(place, [cells[0].lstrip(COMMENT_MARKS).strip(), *cells[1:]]))
        else:
            rows.append(Row(place, cells))
    return find_layout(rows, commented, options.column)


def _sample(sheet: "CalamineSheet", options: Options) -> list[Row]:
    return list(islice((row for row in _rows(sheet, options) if any(row.cells)), SAMPLE_ROWS))


def _comments(sample: list[Row]) -> Comments:
    return Comments({place: _as_line(cells) for place, cells in sample}, _SEPARATOR)


def _as_line(cells: list[str]) -> str:
    return _SEPARATOR.join(cells)


def _rows(sheet: "CalamineSheet", options: Options) -> Iterator[Row]:
    if sheet.start is None:
        return
    for place, cells in enumerate(sheet.iter_rows(), 1):
        yield Row(place, [_as_text(cell, options.decimal or ".") for cell in cells])


def _batches(
    rows: Iterator[Row], comments: Comments, keep_empty: bool, remarks: Remarks
) -> Iterator[Batch]:
    while block := list(islice(rows, 10 * SAMPLE_ROWS)):
        kept = []
        for row in block:
            if comments.is_comment(line := _as_line(row.cells), row.place):
                comments.skip(line, row.place, remarks)
            elif keep_empty or any(row.cells):
                kept.append(row)
            else:
                remarks.add(SKIPPED_BLANK, row.place)
        yield Batch.of([row.place for row in kept], [row.cells for row in kept])


def _as_text(cell: object, decimal: str) -> str:
    """Write a cell as a text file would hold it, without loss."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0").replace(".", decimal)
    if isinstance(cell, dt.date):
        moment = cell if isinstance(cell, dt.datetime) else dt.datetime.combine(cell, dt.time())
        if dt.timedelta() <= moment - _DAY_ZERO <= _LONGEST_AS_DATE:
            cell = moment - _DAY_ZERO
    if isinstance(cell, dt.timedelta) and cell < dt.timedelta():
        return f"-{-cell}"
    return str(cell).strip()
