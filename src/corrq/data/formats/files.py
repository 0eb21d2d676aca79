"""Open a file as a table, telling its format from its content, whatever its extension."""

import bz2
import gzip
import lzma
import re
import shutil
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any
from zipfile import BadZipFile, ZipFile

import pyarrow as pa

from corrq._support.errors import CorrqError
from corrq._support.text import decoded, open_bytes
from corrq.data.context import Context, listed
from corrq.data.formats.arrays import npy_table, parquet_table
from corrq.data.formats.delimited import TextTable
from corrq.data.formats.json_lines import JsonTable, is_json_lines
from corrq.data.formats.workbook import workbook_table
from corrq.data.table import InputTable

_ZIP, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_COMPRESSED: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d(1AY|\x17rE)": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_UNSUPPORTED = {
    b"ARROW1\0": "an Arrow file",
    b"\x89HDF": "an HDF5 file",
    b"%PDF-": "a PDF document",
    b"SQLite format 3\0": "an SQLite database",
    b"\x80\x04\x95": "a pickle",
    b"\x80\x05\x95": "a pickle",
    b"\x28\xb5\x2f\xfd": "compressed with zstd",
}
_DAMAGE = (EOFError, OSError, BadZipFile, zlib.error, lzma.LZMAError, pa.ArrowException)


@contextmanager
def open_table(source: Path | str, context: Context) -> Iterator[InputTable]:
    """Open a path, or standard input for "-". Any error in reading the table names the file."""
    is_input = str(source) == "-"
    name = Path("standard input" if is_input else source)
    with ExitStack() as stack:
        stream = sys.stdin.buffer if is_input else stack.enter_context(open_bytes(name))
        try:
            if is_input or not stream.seekable():  # The top of a table is read more than once.
                pipe, stream = stream, stack.enter_context(TemporaryFile())
                shutil.copyfileobj(pipe, stream)
            with _table(_unpacked(stream, stack), name, context) as table:
                yield table
        except CorrqError as error:
            if str(error).startswith(f"{name} "):
                raise
            raise CorrqError(f"{name}: {error}") from error.__cause__
        except _DAMAGE as error:
            raise CorrqError(
                f"{name} cannot be read: it may be damaged or cut short ({error}). Copy it again."
            ) from error


def _start(stream: IO[bytes]) -> bytes:
    stream.seek(0)
    start = stream.read(16)
    stream.seek(0)
    return start


def _unpacked(stream: IO[bytes], stack: ExitStack) -> IO[bytes]:
    for signature, unpack in _COMPRESSED.items():
        if re.match(signature, _start(stream)):
            stream = stack.enter_context(unpack(stream))
    if not _start(stream).startswith(_ZIP):
        return stream
    archive = stack.enter_context(ZipFile(stream))
    names = [name for name in archive.namelist() if not re.search(r"/$|(^|/)(\.|__MACOSX)", name)]
    if {"[Content_Types].xml", "mimetype"} & set(names):  # A workbook.
        return stream
    if len(names) != 1:
        raise CorrqError(f"The archive holds {len(names)} files: {listed(names)}. Unpack one.")
    try:
        return stack.enter_context(archive.open(names[0]))
    except RuntimeError:
        raise CorrqError("The archive has a password or unknown packing. Unpack it.") from None


@contextmanager
def _table(stream: IO[bytes], name: Path, context: Context) -> Iterator[InputTable]:
    start = _start(stream)
    for signature, kind in _UNSUPPORTED.items():
        if start.startswith(signature):
            raise CorrqError(f"This is {kind}. Save the table as CSV, Parquet, .xlsx or .npy.")
    if start.startswith((_ZIP, _OLD_WORKBOOK)):
        context.unit = "row"
        yield workbook_table(stream, context)
        return
    if context.reading.sheet is not None:
        context.remark("The sheet option was ignored, as the file is not a workbook")
    if start.startswith(b"\x93NUMPY"):
        context.unit = "position"
        yield npy_table(stream)
    elif start.startswith(b"PAR1\x15"):
        context.unit = "row"
        yield parquet_table(stream)
    else:
        with decoded(stream, name, context.reading.encoding) as text:
            yield JsonTable(text) if is_json_lines(text) else TextTable(text, context)
