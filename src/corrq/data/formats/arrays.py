"""Make a table of typed columns: an array, a DataFrame, a .npy file or a Parquet file."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from numbers import Integral
from tokenize import TokenError
from typing import IO, Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.lib import format as npy

from corrq._support.errors import CorrqError
from corrq.data.jobs import check_size
from corrq.data.table import SAMPLE_ROWS, Cells, InputTable, RowBatch, TableKind, as_text
from corrq.data.values.cells import is_numeric

_BATCH_ROWS = 1 << 18
_Parts: TypeAlias = Callable[[Sequence[int]], Iterator[list[Cells]]]  # Some columns, in batches.


def memory_table(data: Any) -> InputTable:
    if isinstance(data, pd.DataFrame):
        table = _sliced(list(map(str, data.columns)), [x.array for _, x in data.items()], "frame")
        table.numbered = any(isinstance(name, Integral) for name in data.columns)
        return table
    try:
        array = np.asanyarray(data)
    except (TypeError, ValueError):
        raise CorrqError("The values are not one flat series. Give a list of numbers.") from None
    if array.ndim == 0 or array.size != max(array.shape):
        raise CorrqError(
            f"Expected one series of durations, not a {type(data).__name__} of shape "
            f"{array.shape}. Give one column as an array, a list or a Series."
        )
    check_size(array.size)
    name = getattr(data, "name", None)
    return _sliced(["values" if name is None else str(name)], [array.ravel()], "array")


def npy_table(stream: IO[bytes]) -> InputTable:
    try:
        is_first_version = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        shape, _, dtype = read_header(stream)
        stream.seek(0)
        if dtype.hasobject:
            raise CorrqError(
                "The array holds pickled Python objects, which are never loaded because they can "
                "run code. Save it again as numpy.save(path, array.astype(float))."
            )
        check_size(max(shape, default=1))
        array = npy.read_array(stream, allow_pickle=False)
    except CorrqError:
        raise
    except (ValueError, TypeError, SyntaxError, TokenError, OverflowError, MemoryError) as error:
        raise CorrqError(f"The array is damaged or cut short ({error}). Save it again.") from None
    if stream.read(1):  # Reading to the end also makes gzip verify its checksum.
        raise CorrqError("More data follows the first array. Save all values as one array.")
    if array.ndim == 0 or array.size == max(array.shape):
        array = array.ravel()
    names = list(array.dtype.names or ())
    if array.ndim > 2 - bool(names) or (array.ndim == 2 and array.shape[0] < array.shape[1]):
        raise CorrqError(f"The array has shape {array.shape}. Save one series, or its transpose.")
    columns = [array[name] for name in names] or list(np.atleast_2d(array.T))
    return _sliced(names or [""] * len(columns), columns, "array")


def parquet_table(stream: IO[bytes]) -> InputTable:
    from pyarrow.parquet import ParquetFile

    file = ParquetFile(stream, pre_buffer=False)
    names = file.schema_arrow.names
    nested = {i for i, field in enumerate(file.schema_arrow) if pa.types.is_nested(field.type)}

    def column(part: pa.RecordBatch, index: int) -> Cells:
        if index in nested:
            return pa.nulls(len(part), pa.string())
        namesakes = part.schema.get_all_field_indices(names[index])  # A name asks for them all.
        return _plain(part.column(namesakes[names[:index].count(names[index])]))

    def parts(indices: Sequence[int]) -> Iterator[list[Cells]]:
        wanted = list(dict.fromkeys(names[index] for index in indices if index not in nested))
        for part in file.iter_batches(_BATCH_ROWS, columns=wanted, use_threads=False):
            yield [column(part, index) for index in indices]

    table = _TypedTable(names, parts, "records")
    table.nested = nested
    return table


def _sliced(names: list[str], columns: Sequence[Any], kind: TableKind) -> InputTable:
    def parts(indices: Sequence[int]) -> Iterator[list[Cells]]:
        length = len(columns[0]) if columns else 0
        starts = [0, *range(SAMPLE_ROWS, length, _BATCH_ROWS)]  # The sample converts no more.
        for start, stop in zip(starts, [*starts[1:], length], strict=True):
            yield [_as_arrow(columns[index][start:stop]) for index in indices]

    return _TypedTable(names, parts, kind)


class _TypedTable(InputTable):
    def __init__(self, names: list[str], parts: _Parts, kind: TableKind) -> None:
        self._parts = parts
        top = next(parts(range(len(names))), None)
        if not top or not len(top[0]):
            raise CorrqError("Found 0 values. Give a series of durations.")
        sample = [as_text(cells[:SAMPLE_ROWS]).to_pylist() for cells in top]
        # A column of floats counts even if it starts with missing values.
        floats = [pa.types.is_floating(cells.type) for cells in top]
        numeric = [i for i, cells in enumerate(sample) if floats[i] or is_numeric(cells)]
        super().__init__(names, sample, numeric, kind)

    def batches(self, indices: Sequence[int]) -> Iterator[RowBatch]:
        first = 1
        for columns in self._parts(indices):
            places = np.arange(first, first + len(columns[0]), dtype=np.int32)
            yield RowBatch(places, dict(zip(indices, columns, strict=True)))
            first += len(places)


def _as_arrow(values: Any) -> Cells:
    if isinstance(values, pd.arrays.NumpyExtensionArray):
        values = np.asarray(values)
    if not isinstance(values, np.ndarray):  # One of pandas' own types.
        cells = _plain(pa.array(values)) if values.dtype.kind in "iufbmM" else None
        return _as_arrow(np.asarray(values, object)) if cells is None else cells
    if values.ndim == 1 and values.dtype.kind in "iuf":
        with np.errstate(over="ignore", invalid="ignore"):
            is_in_arrow = values.dtype.kind != "f" or values.dtype.name == "float32"
            native = values.astype(values.dtype.name if is_in_arrow else float)
        return pa.array(np.ma.getdata(native), mask=np.ma.getmaskarray(native))
    if values.ndim == 1 and values.dtype.kind in "mM":
        unit = np.datetime_data(values.dtype)[0]
        if unit not in ("Y", "M", "generic", "ps", "fs", "as"):
            in_arrow = unit if unit.endswith("s") else "s"  # Arrow has no unit above the second.
            return pa.array(values.astype(f"{values.dtype.kind}8[{in_arrow}]"))
    items = values.astype(str) if values.dtype.kind in "mM" else values
    return pa.array(map(_as_text, items.tolist()), pa.string())


def _plain(cells: Cells) -> Cells:
    """Leave numbers and times as they are, and make text of the rest."""
    if isinstance(cells, pa.ChunkedArray):
        cells = cells.combine_chunks()
    if pa.types.is_primitive(cells.type) and not pa.types.is_time(cells.type):
        return cells
    try:
        return cells.cast(pa.string())
    except pa.ArrowException:
        return pa.array(map(_as_text, cells.to_pylist()), pa.string())


def _as_text(item: object) -> str:
    if isinstance(item, bytes):
        return item.decode(errors="replace")
    if isinstance(item, dt.timedelta) and item < dt.timedelta():
        return f"-{-item}"
    return str(item)
