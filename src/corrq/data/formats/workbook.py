"""Make a table of one sheet of a workbook."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import IO
from xml.parsers import expat
from zipfile import ZipFile, is_zipfile

from python_calamine import CalamineSheet, CalamineWorkbook

from corrq._support.errors import CorrqError
from corrq.data.columns import find, menu
from corrq.data.context import Context, listed, quoted
from corrq.data.formats.dialect import ONE_COLUMN
from corrq.data.formats.lines import BLANK, COMMENT, REPEATED, LineSkipper
from corrq.data.formats.outline import find_outline
from corrq.data.table import SAMPLE_ROWS, InputTable, RowBatch, TextRow
from corrq.data.values.cells import folded

# A duration of a day or more in a cell formatted h:mm:ss is stored as a date just after this one.
_DAY_ZERO = dt.datetime(1899, 12, 31)
_LONGEST_AS_DATE = dt.timedelta(days=59)  # Excel's calendar goes wrong on day 60.
MOST_CELLS = 25_000_000
_MOST_EMPTY_CELLS = 5_000_000  # Unless a tenth of the cells are filled.
_MOST_PACKING = 200  # Sheets unpack to about ten times their size.


def workbook_table(stream: IO[bytes], context: Context) -> InputTable:
    with _explained():
        has_errors = is_zipfile(stream) and _Extent(ZipFile(stream)).has_errors
        stream.seek(0)
        book = CalamineWorkbook.from_filelike(stream)
        names, wanted = book.sheet_names, context.reading.sheet
        chosen = names if wanted is None else [names[find(names, wanted, "sheet", context)]]
        sheets = [_Sheet(book.get_sheet_by_name(name), has_errors, context) for name in chosen]
    sheet = _choose(sheets, context)
    sheet.outline.remark(context)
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


class _Sheet(InputTable):
    def __init__(self, sheet: CalamineSheet, has_errors: bool, context: Context) -> None:
        self.name, self._sheet, self._decimal = sheet.name, sheet, context.reading.decimal or "."
        top = list(islice((row for row in self._rows() if any(row.cells)), SAMPLE_ROWS))
        self._skipper = LineSkipper([ONE_COLUMN.join(row.cells) for row in top], ONE_COLUMN)
        rows = [row for row in top if not self._is_comment(row)]
        comments = [
            TextRow(row.place, [row.cells[0].lstrip("#%; "), *row.cells[1:]])
            for row in top
            if rows and row.place < rows[0].place
        ]
        self.outline = find_outline(rows, comments, context.reading.column)
        # An error cell arrives empty, so it could pass for a blank row.
        self._keeps_empty = has_errors and len(self.outline.names) == 1
        super().__init__(self.outline.names, self.outline.sample(), self.outline.numeric)

    def batches(self, indices: Sequence[int]) -> Iterator[RowBatch]:
        rows = islice(self._rows(), self.outline.data[0].place - 1, None)
        header = self.outline.header and self.outline.header.cells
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
            yield self.outline.batch(kept, indices, skipped)

    def _is_comment(self, row: TextRow) -> bool:
        marked = row.cells[0].startswith(("#", "%", ";"))
        return marked and self._skipper.reason(ONE_COLUMN.join(row.cells)) == COMMENT

    def _rows(self) -> Iterator[TextRow]:
        for place, cells in enumerate(self._sheet.iter_rows() if self._sheet.start else (), 1):
            is_blank = cells.count("") == len(cells)
            yield TextRow(place, [""] if is_blank else list(map(self._as_text, cells)))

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
    filled = [i for i, sheet in enumerate(sheets) if sheet.outline.data]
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


class _Extent:
    """The cells of all sheets of an .xlsx or .ods file, counted from each one's top left corner.

    Calamine allocates the whole rectangle of a sheet, and ends the process if it cannot. The size
    that a sheet declares may be missing or wrong, so the cells themselves are counted first.
    """

    def __init__(self, archive: ZipFile) -> None:
        self.has_errors = False  # Calamine gives a cell such as #N/A as empty.
        self._earlier = self._filled = 0
        self._row = self._column = self._height = self._width = 0
        for part in archive.infolist():
            if part.file_size > max(_MOST_PACKING * part.compress_size, 10**7):
                raise CorrqError(f"It unpacks to {part.file_size:,} bytes. Save the table as CSV.")
            if re.fullmatch(r"xl/worksheets/[^/]*\.bin", part.filename):
                raise CorrqError("This is an .xlsb workbook. Save it as .xlsx or CSV.")
            if part.filename.lower().endswith(".xml"):
                with archive.open(part) as stream:
                    self._scan(stream)
        self._next_sheet()
        if self._earlier > max(_MOST_EMPTY_CELLS, 10 * self._filled):
            raise self._refusal(self._earlier)

    def _scan(self, stream: IO[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._element
        parser.ParseFile(stream)

    def _element(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self._column += 1
            self.has_errors |= attributes.get("t") == "e"
            if place := attributes.get("r", "").upper():
                letters = place.rstrip("0123456789")
                self._row, self._column = int(place[len(letters) :]), 0
                for letter in letters:
                    self._column = 26 * self._column + ord(letter) - ord("A") + 1
        elif tag in ("v", "is"):
            self._fill()
        elif tag in ("row", "table-row"):
            step = int(attributes.get("table:number-rows-repeated", 1))
            self._row, self._column = int(attributes.get("r", self._row + step)), 0
        elif tag in ("table-cell", "covered-table-cell"):
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                self._fill()
        elif tag in ("sheetData", "table"):
            self._next_sheet()

    def _fill(self) -> None:
        self._filled += 1
        self._height, self._width = max(self._height, self._row), max(self._width, self._column)
        if (cells := self._earlier + self._height * self._width) > MOST_CELLS:
            raise self._refusal(cells)

    def _next_sheet(self) -> None:
        self._earlier += self._height * self._width
        self._row = self._column = self._height = self._width = 0

    def _refusal(self, cells: int) -> CorrqError:
        return CorrqError(
            f"The sheets span {cells:,} cells or more, which is too many. "
            "Delete stray cells far from the table, or save it as CSV."
        )
