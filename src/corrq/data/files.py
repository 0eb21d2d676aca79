"""Open a file of durations and tell its format from its content, whatever its extension."""

import gzip
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, cast

from corrq._support.errors import CorrqError
from corrq._support.text import decoded, open_bytes
from corrq.data.arrays import read_npy
from corrq.data.delimited import read_delimited
from corrq.data.durations import Durations
from corrq.data.options import Mark, Options
from corrq.data.workbook import read_workbook

_GZIP = b"\x1f\x8b"
_NPY = b"\x93NUMPY"
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_UNSUPPORTED = {
    b"PAR1\x15": "a Parquet file",
    b"ARROW1\0": "an Arrow file",
    b"\x89HDF": "an HDF5 file",
    b"%PDF-": "a PDF document",
    b"SQLite format 3\0": "an SQLite database",
    b"\x80\x04\x95": "a pickle",
    b"\x80\x05\x95": "a pickle",
    b"BZh9": "compressed with bzip2",
    b"\xfd7zXZ": "compressed with xz",
    b"\x28\xb5\x2f\xfd": "compressed with zstd",
}


def read_durations(
    path: Path,
    column: str | int | None = None,
    *,
    drop_invalid: bool = False,
    decimal: Mark | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> Durations:
    """Read one column of durations, or raise a `CorrqError` that names the cause and the remedy.

    `column` and `sheet` are names, or positions counted from 1.
    """
    path, options = Path(path), Options(column, drop_invalid, decimal, sheet)
    with open_bytes(path) as raw, _unzipped(raw, path) as stream:
        start = _peek(stream)
        if start.startswith(_WORKBOOKS):
            with _naming(path):
                return read_workbook(stream.read(), options)
        durations = _read_plain(stream, start, path, options, encoding)
    if sheet is None:
        return durations
    remark = "The sheet option was ignored, as the file is not a workbook."
    return replace(durations, remarks=(*durations.remarks, remark))


def _read_plain(
    stream: IO[bytes], start: bytes, path: Path, options: Options, encoding: str | None
) -> Durations:
    for signature, kind in _UNSUPPORTED.items():
        if start.startswith(signature):
            raise CorrqError(f"{path} is {kind}. Save the durations as CSV, .xlsx or .npy.")
    if start.startswith(_NPY):
        with _naming(path):
            durations = read_npy(stream, options)
            if stream.read(1):  # Reading to the end also makes gzip verify its checksum.
                raise CorrqError("More data follows the first array. Save all values as one array.")
            return durations
    with decoded(stream, path, encoding) as text, _naming(path):
        return read_delimited(text, options)


def _peek(stream: IO[bytes]) -> bytes:
    start = stream.read(16)
    stream.seek(0)
    return start


@contextmanager
def _unzipped(stream: IO[bytes], path: Path) -> Iterator[IO[bytes]]:
    if not _peek(stream).startswith(_GZIP):
        yield stream
        return
    try:
        with gzip.GzipFile(fileobj=stream) as unzipped:
            yield cast(IO[bytes], unzipped)
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise CorrqError(
            f"{path} is a gzip file that is damaged or cut short. Copy or compress it again."
        ) from None


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except CorrqError as error:
        raise CorrqError(f"{path}: {error}") from error.__cause__
