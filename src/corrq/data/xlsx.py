"""Look into the XML of an .xlsx file for the two things that calamine does not report."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO

from corrq._support.errors import CorrqError

_MOST_CELLS = 100_000_000
_DECLARED_CORNER = re.compile(rb'<dimension ref="\w+:([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*>')


def has_error_cells(content: bytes) -> bool:
    """Calamine gives a cell such as #N/A as empty."""
    return any(b' t="e"' in sheet.read() for sheet in _sheets(content))


def check_extent(content: bytes) -> None:
    """Calamine allocates the whole rectangle of a sheet, and ends the process if it cannot."""
    for sheet in _sheets(content):
        start = sheet.read(4096)
        # The declared corner is quick to read, but counts cells that are merely formatted.
        if _area(_DECLARED_CORNER, start) <= _MOST_CELLS:
            continue
        if _area(_FILLED_CELL, start + sheet.read()) > _MOST_CELLS:
            raise CorrqError(
                f"A sheet spans more than {_MOST_CELLS:,} cells, which is the limit. "
                "Delete stray cells far from the table, or save it as CSV."
            )


def _sheets(content: bytes) -> Iterator[IO[bytes]]:
    if not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                with archive.open(name) as sheet:
                    yield sheet


def _area(reference: re.Pattern[bytes], xml: bytes) -> int:
    width = height = 0
    for cell in reference.finditer(xml):
        column = sum((letter - ord("A") + 1) * 26**i for i, letter in enumerate(cell[1][::-1]))
        width, height = max(width, column), max(height, int(cell[2]))
    return width * height
