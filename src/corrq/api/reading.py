"""`corrq.read_trace` and `corrq.read_log`, and the same rules for times in memory."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from corrq._support.arrays import Floats
from corrq._support.errors import CorrqError, warn
from corrq._support.messages import argument, checked
from corrq.data.options import Caller, Reading
from corrq.data.read import Data, jobs_in, log_frame, read_jobs
from corrq.study.config.fields import given

Column = str | int | None


def read_trace(path: str | PathLike[str], column: Column = None, **options: Any) -> Floats:
    """Read durations as `corrq analyze` does, and warn of anything skipped or doubtful.

    Parameters
    ----------
    path
        The file, or "-" for standard input.
    column
        The durations: a name, or a position from 1.
    **options
        `start`, `end`, `arrival`, `gap`, `wait`, `where`, `abandoned`, `order_by`, `sheet`,
        `drop_invalid`, `decimal`, `encoding`, `separator` and `time_format`, which
        docs/reference/data-files.md describes.

    Returns
    -------
    numpy.ndarray
        The durations in order of service.
    """
    reading = _reading(column=column, **options)
    if reading.by is not None:
        raise CorrqError("by: one array holds one group. Use `where`, or corrq.read_log.")
    jobs = read_jobs(_source(path), reading, Caller.PYTHON)
    _warn_of(jobs.warnings + jobs.remarks)
    return jobs.durations


def read_log(path: str | PathLike[str], column: Column = None, **options: Any) -> pd.DataFrame:
    """Read jobs, with the arguments of `read_trace` and also `by`.

    Returns
    -------
    pandas.DataFrame
        A row for each job, with those of `arrival`, `start`, `end`, `duration`, `wait` and
        `abandoned` that the file determines, and the column `by`. `corrq.analyze` takes it as is.
    """
    found = log_frame(_source(path), _reading(column=column, **options), Caller.PYTHON)
    _warn_of(found.warnings + found.remarks)
    return found.frame


def as_trace(times: Data, column: Column) -> Floats:
    jobs = jobs_in(times, _reading(column=column), Caller.PYTHON_COLUMN_ONLY)
    _warn_of(jobs.warnings + jobs.remarks)
    return jobs.durations


def _source(path: object) -> Path | str:
    return "-" if path == "-" else argument("path", path, Path)


def _reading(**options: Any) -> Reading:
    return checked(Reading.model_validate, given(**options))


def _warn_of(texts: Iterable[str]) -> None:
    for text in texts:
        warn(text)
