"""Make a table of one sheet of a workbook."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import IO
from zipfile import ZipFile, is_zipfile

from python_calamine import CalamineSheet, CalamineWorkbook

from corrq._support.errors import CorrqError
from corrq.data.cells import folded
from corrq.data.columns import find, menu
from corrq.data.context import Context, listed, quoted
from corrq.data.dialect import ONE_COLUMN
from corrq.data.extent import Extent
from corrq.data.layout import find_layout
from corrq.data.lines import BLANK, COMMENT, REPEATED, Noise
from corrq.data.table import SAMPLE_ROWS, Batch, Row, Table

# A duration of a day or more in a cell formatted h:mm:ss is stored as a date just after this one.
_DAY_ZERO = dt.datetime(1899, 12, 31)
_LONGEST_AS_DATE = dt.timedelta(days=59)  # Excel's calendar goes wrong on day 60.


def workbook_table(stream: IO[bytes], context: Context) -> Table:
    with _explained():
        has_errors = is_zipfile(stream) and Extent(ZipFile(stream)).has_errors
        stream.seek(0)
        book = CalamineWorkbook.from_filelike(stream)
        names, wanted = book.sheet_names, context.reading.sheet
        chosen = names if wanted is None else [names[find(names, wanted, "sheet", context)]]
        sheets = [_Sheet(book.get_sheet_by_name(name), has_errors, context) for name in chosen]
    sheet = _choose(sheets, context)
    sheet.layout.remark(context)
    return sheet


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (CorrqError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust code is not an Exception.
        raise CorrqError(
            f"This is not a readable workbook ({error}). "
            "Save it again as .xlsx without a password, or as CSV."
        ) from error


class _Sheet(Table):
    def __init__(self, sheet: CalamineSheet, has_errors: bool, context: Context) -> None:
        self.name, self._sheet, self._decimal = sheet.name, sheet, context.reading.decimal or "."
        top = list(islice((row for row in self._rows() if any(row.cells)), SAMPLE_ROWS))
        self._noise = Noise([ONE_COLUMN.join(row.cells) for row in top], ONE_COLUMN)
        rows = [row for row in top if not self._is_comment(row)]
        comments = [
            Row(row.place, [row.cells[0].lstrip("#%; "), *row.cells[1:]])
            for row in top
            if rows and row.place < rows[0].place
        ]
        self.layout = find_layout(rows, comments, context.reading.column)
        # An error cell arrives empty, so it could pass for a blank row.
        self._keeps_empty = has_errors and len(self.layout.names) == 1
        super().__init__(self.layout.names, self.layout.sample(), self.layout.numeric)

    def batches(self, indices: Sequence[int]) -> Iterator[Batch]:
        rows = islice(self._rows(), self.layout.data[0].place - 1, None)
        header = self.layout.header and self.layout.header.cells
        while block := list(islice(rows, 10 * SAMPLE_ROWS)):
            kept, skipped = [], defaultdict(list)
            for row in block:
                if not (self._keeps_empty or any(row.cells)):
                    skipped[BLANK].append(row.place)
                elif row.cells == header:
                    skipped[REPEATED].append(row.place)
                elif self._is_comment(row):
                    skipped[COMMENT].append(row.place)
                else:
                    kept.append(row)
            yield self.layout.batch(kept, indices, skipped)

    def _is_comment(self, row: Row) -> bool:
        marked = row.cells[0].startswith(("#", "%", ";"))
        return marked and self._noise.reason(ONE_COLUMN.join(row.cells)) == COMMENT

    def _rows(self) -> Iterator[Row]:
        for place, cells in enumerate(self._sheet.iter_rows() if self._sheet.start else (), 1):
            is_blank = cells.count("") == len(cells)
            yield Row(place, [""] if is_blank else list(map(self._as_text, cells)))

    def _as_text(self, cell: object) -> str:
        """Write a cell as a text file would hold it, without loss."""
        if isinstance(cell, str):
            return cell.strip()
        if isinstance(cell, float):
            return repr(cell).removesuffix(".0").replace(".", self._decimal)
        if isinstance(cell, dt.date):
            moment = cell if isinstance(cell, dt.datetime) else dt.datetime.combine(cell, dt.time())
            if dt.timedelta() <= moment - _DAY_ZERO <= _LONGEST_AS_DATE:
                cell = moment - _DAY_ZERO
        if isinstance(cell, dt.timedelta) and cell < dt.timedelta():
            return f"-{-cell}"
        return str(cell)


def _choose(sheets: list[_Sheet], context: Context) -> _Sheet:
    wanted = folded(str(context.reading.column or context.reading.start))
    filled = [i for i, sheet in enumerate(sheets) if sheet.layout.data]
    numeric = [i for i in filled if sheets[i].numeric]
    naming = [i for i in filled if wanted in map(folded, sheets[i].names)]
    candidates, names = naming or numeric or filled, [sheet.name for sheet in sheets]
    if not candidates:
        raise CorrqError(
            f"Found 0 values in {listed(list(map(quoted, names)))}. Check the workbook."
        )
    if len(candidates) > 1:
        raise CorrqError(
            f"Several sheets hold data: {menu(names, candidates)}. "
            f"To choose one, {context.remedy(sheet=None)} to its name or position."
        )
    if len(sheets) > 1:
        context.remark(f"Of {len(sheets)} sheets, {quoted(names[candidates[0]])} was read")
    return sheets[candidates[0]]
