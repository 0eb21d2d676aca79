"""Measure a workbook before calamine opens it.

Calamine allocates the whole rectangle of a sheet, and ends the process if it cannot. The size that
a sheet declares may be missing or wrong, so the cells themselves are counted.
"""

import re
from typing import IO
from xml.parsers import expat
from zipfile import ZipFile

from corrq._support.errors import CorrqError

MOST_CELLS = 25_000_000
_MOST_EMPTY_CELLS = 5_000_000  # Unless a tenth of the cells are filled.
_MOST_PACKING = 200  # Sheets unpack to about ten times their size.


class Extent:
    """The cells of all sheets of an .xlsx or .ods file, counted from each one's top left corner."""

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
