"""Read durations from arrays, in memory or in a .npy file."""

import datetime as dt
import math
from tokenize import TokenError
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import ArrayLike, NDArray

from corrq._support.errors import CorrqError
from corrq.data.columns import choose_column, label
from corrq.data.durations import Collector, Durations, check_size
from corrq.data.notation import Notation
from corrq.data.options import Options
from corrq.data.remarks import Remarks

_TEXT_BATCH = 10_000


def check_durations(values: ArrayLike, *, drop_invalid: bool = False) -> Durations:
    """Apply the rules for files to an array, a list or a Series. Positions count from 1."""
    try:
        array = np.asanyarray(values)
    except (TypeError, ValueError):
        raise CorrqError("The values are not one flat series. Give a list of numbers.") from None
    if array.ndim == 0 or array.size != max(array.shape):
        raise CorrqError(
            f"Expected one series of durations, not a {type(values).__name__} of shape "
            f"{array.shape}. Give one column as an array, a list or a Series."
        )
    name = getattr(values, "name", None)
    column = "values" if name is None else str(name)
    return _read_series(array.ravel(), column, Options(drop_invalid=drop_invalid))


def read_npy(stream: IO[bytes], options: Options) -> Durations:
    array = _load(stream)
    if array.ndim == 0 or array.size == max(array.shape):
        array = array.ravel()
    if array.ndim > (1 if array.dtype.names else 2):
        raise CorrqError(f"The array has shape {array.shape}. Save one column of durations.")
    if array.dtype.names:
        names = list(array.dtype.names)
        columns = [array[name] for name in names]
    else:
        columns = list(array.T) if array.ndim == 2 else [array]
        names = [""] * len(columns)
    numeric = [index for index, column in enumerate(columns) if column.dtype.kind in "iufm"]
    index = choose_column(names, numeric, options.column)
    if columns[index].ndim > 1:
        raise CorrqError("That column holds several values in each row. Save one of them.")
    return _read_series(columns[index], label(names, index), options)


def _load(stream: IO[bytes]) -> NDArray[Any]:
    try:
        is_first_version = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        shape, _, dtype = read_header(stream)
        if dtype.hasobject:
            raise CorrqError(
                "The array holds pickled Python objects, which are never loaded because they can "
                "run code. Save it again as numpy.save(path, array.astype(float))."
            )
        check_size(max(shape, default=1))
        if len(shape) == 2 and 1 < shape[0] < shape[1]:
            raise CorrqError(f"The array has shape {shape}. Save its transpose, or one series.")
        stream.seek(0)
        return npy.read_array(stream, allow_pickle=False)
    except CorrqError:
        raise
    except (ValueError, TypeError, SyntaxError, TokenError, OverflowError, MemoryError) as error:
        raise CorrqError(
            f"The .npy file is damaged or cut short ({error}). Save it again."
        ) from None


def _read_series(array: NDArray[Any], column: str, options: Options) -> Durations:
    check_size(len(array))
    remarks = Remarks("position")
    collector = Collector(column, options.drop_invalid, remarks)
    places = range(1, len(array) + 1)
    if array.dtype.kind in "OUS":
        notation = Notation(options.decimal, remarks, usual=".")
        for start in range(0, len(array), _TEXT_BATCH):
            part = slice(start, start + _TEXT_BATCH)
            cells = [_as_text(item) for item in array[part].tolist()]
            values, faults = notation.parse(cells, places[part])
            collector.add(values, places[part], faults)
    else:
        collector.add(_as_floats(array, remarks), places, {})
    return collector.finish()


def _as_floats(array: NDArray[Any], remarks: Remarks) -> NDArray[np.float64]:
    if array.dtype.kind == "m" and np.datetime_data(array.dtype)[0] not in (
        "Y",
        "M",
        "generic",
        "as",
    ):
        remarks.add("Time differences were converted to seconds")
        array = array / np.timedelta64(1, "s")
    if array.dtype.kind == "M":
        raise CorrqError("The values are timestamps, not durations. Give end minus start times.")
    if array.dtype.kind not in "iuf":
        raise CorrqError(f"Values of type {array.dtype} are not durations. Give real numbers.")
    with np.errstate(over="ignore", invalid="ignore"):
        return np.asarray(np.ma.filled(array.astype(np.float64, copy=False), math.nan))


def _as_text(item: object) -> str:
    if isinstance(item, bytes):
        return item.decode(errors="replace")
    if isinstance(item, dt.timedelta) and item < dt.timedelta():
        return f"-{-item}"
    return str(item)
