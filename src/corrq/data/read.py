"""Read jobs from a file or from memory. Bad input raises a `CorrqError` with its remedy."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from corrq._support.errors import CorrqError
from corrq.data.checks.days import DAY
from corrq.data.checks.doubts import Doubts
from corrq.data.checks.survey import ColumnSurvey
from corrq.data.collect import check_count, collect
from corrq.data.context import Context, listed, quoted
from corrq.data.formats.arrays import memory_table
from corrq.data.formats.files import open_table
from corrq.data.jobs import MIN_VALUES, NO_DATES, Abandoned, Jobs
from corrq.data.log import RawLog, elapsed, shifted
from corrq.data.options import Caller, Reading
from corrq.data.suggestion import suggesting
from corrq.data.table import EMPTY_ROW, Array, InputTable, as_text
from corrq.data.unserved import LEFT_IN_FRAME, split
from corrq.data.values.cells import folded

MAX_GROUPS = 50

PathOrInput: TypeAlias = Path | str  # A path, or "-" for standard input.
Data: TypeAlias = ArrayLike | pd.DataFrame


class LogFrame(NamedTuple):
    frame: pd.DataFrame
    remarks: tuple[str, ...]
    warnings: tuple[str, ...]


def read_jobs(source: PathOrInput, reading: Reading, caller: Caller) -> Jobs:
    """Read all the jobs of a file as one series, whatever `by` says."""
    context = Context(reading.model_copy(update={"by": None}), caller)
    context.file = str(source)
    with open_table(source, context) as table:
        with suggesting(table, context):
            found = collect(table, context)
        return _jobs(*found, context)


def read_groups(source: PathOrInput, reading: Reading, caller: Caller) -> dict[str, Jobs]:
    """Read a series for each value of `by`. Groups that are too small are named in a warning."""
    context = Context(reading, caller)
    with open_table(source, context) as table:
        return _groups(table, context)


def jobs_in(data: Data, reading: Reading, caller: Caller) -> Jobs:
    """As `read_jobs`, for an array, a list, a Series or a DataFrame."""
    context = Context(reading.model_copy(update={"by": None}), caller)
    return _jobs(*collect(_in_memory(data, context), context), context)


def groups_in(data: Data, reading: Reading, caller: Caller) -> dict[str, Jobs]:
    """As `read_groups`, for a DataFrame."""
    context = Context(reading, caller)
    return _groups(_in_memory(data, context), context)


def log_frame(source: PathOrInput, reading: Reading, caller: Caller) -> LogFrame:
    """Give a row for each job, with what is known of arrival, start, end, duration and wait."""
    context = Context(reading, caller)
    with open_table(source, context) as table:
        log, survey = collect(table, context)
    served, _ = split(log)
    warnings = (
        *context.warnings,
        *(Doubts(served, survey, context) if len(served) >= MIN_VALUES else ()),
    )
    log.sort()
    times = {**log.arrays, "duration": log.arrays["column"]}
    if "start" in times and "end" not in times:
        times["end"] = shifted(times["start"], times["duration"])
    columns: dict[str, object] = {
        name: log.by_the_clock(times[name]) if times[name].dtype.kind == "M" else times[name]
        for name in ("arrival", "start", "end", "duration", "wait")
        if name in times
    }
    if "left" in times:
        columns["abandoned"] = left = times["left"] > 0
        for name in columns.keys() & {"start", "end", "duration"}:
            columns[name] = pd.Series(columns[name]).mask(left)
    if "by" in times:
        name = log.fields["by"].label
        columns["by" if name in columns else name] = pd.Categorical.from_codes(
            times["by"], log.groups
        )
    return LogFrame(pd.DataFrame(columns, copy=False), context.remarks(len(log)), warnings)


def text_rows(path: Path) -> list[dict[str, str]]:
    """The rows of a small table that are not empty, with their cells by the folded names."""
    context, rows = Context(Reading(), Caller.CONFIGURATION), []
    with open_table(path, context) as table:
        names = list(map(folded, table.names))
        for batch in table.batches(range(len(names))):
            for place, fault in batch.faults.items():
                if fault != EMPTY_ROW:
                    raise context.error(place, fault)
            columns = (as_text(cells).to_pylist() for cells in batch.columns.values())
            rows += [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
    return [row for row in rows if any(row.values())]


def _in_memory(data: Data, context: Context) -> InputTable:
    context.unit = "position"
    options = ("column", "start", "end", "arrival", "gap", "wait", "where", "order_by", "by")
    if isinstance(data, pd.DataFrame) and _is_log_frame(data, context.reading):
        context.reading = context.reading.model_copy(update={"abandoned": [LEFT_IN_FRAME]})
    for option in () if isinstance(data, pd.DataFrame) else (*options, "abandoned"):
        if getattr(context.reading, option) not in (None, []):
            raise CorrqError(
                f"Only a DataFrame has columns. Leave out `{option}`, or pass a DataFrame."
            )
    return memory_table(data)


def _is_log_frame(frame: pd.DataFrame, reading: Reading) -> bool:
    """Whether it marks abandoned jobs as `log_frame` does, and is read by its own names."""
    is_named = {"arrival", "duration", "abandoned"} <= set(frame.columns)
    is_left_to_us = not reading.abandoned and reading.column is None and reading.end is None
    return is_named and is_left_to_us and frame["abandoned"].dtype == bool


def _jobs(log: RawLog, survey: ColumnSurvey, context: Context, total: int | None = None) -> Jobs:
    log, left = split(log)
    check_count(log, MIN_VALUES, context)
    if not log.arrays["column"].any():
        raise CorrqError(
            f"All {len(log):,} values are zero. Record the durations in a finer unit, "
            f"or {context.remedy(column=None)} if they are in another column."
        )
    warnings = (*context.warnings, *Doubts(log, survey, context))
    is_shown = context.caller in (Caller.COMMAND_LINE, Caller.CONFIGURATION)
    if is_shown and "arrival" not in log.arrays and survey.stamps and not context.suggestion:
        name = next(iter(survey.stamps))
        context.remark(f"If {quoted(name)} is when jobs arrived, {context.remedy(arrival=name)}")
    times = log.arrays
    for role in ("place", "end", "by"):
        times.pop(role, None)
    log.sort()
    stamps: dict[str, Array] = {
        role: times.pop(role) for role in ("arrival", "start") if role in times
    }
    if left:
        left.sort()
        stamps["left"] = left.arrays["arrival"]
    zero = np.array([min(x.min() for x in stamps.values())] if stamps else [])
    since = {role: elapsed(zero, stamps.pop(role)) for role in list(stamps)}
    return Jobs(
        durations=times["column"],
        arrivals=since.get("arrival"),
        starts=since.get("start"),
        waits=times.get("wait"),
        origin=_origin(log, zero),
        column=log.label,
        dropped=context.dropped.count,
        remarks=context.remarks(total or len(times["column"])),
        warnings=warnings,
        precision=log.precision,
        suggestion=context.suggestion,
        unit_remedy=context.remedy(**context.in_minutes) if context.in_minutes else "",
        abandoned=Abandoned(since["left"], left.arrays["wait_to_leave"]) if left else None,
    )


def _origin(log: RawLog, zero: Array) -> datetime | None:
    if zero.dtype.kind == "M":
        origin: datetime = log.by_the_clock(zero)[0].to_pydatetime(warn=False)
        return origin
    if log.clocks - {"order_by"} and 0 <= zero[0] < DAY:
        return datetime.fromisoformat(NO_DATES[0]) + timedelta(seconds=float(zero[0]))
    return None


def _groups(table: InputTable, context: Context) -> dict[str, Jobs]:
    if context.reading.by is None:
        raise CorrqError(f"To divide the jobs into groups, {context.remedy(by=None)}.")
    log, survey = collect(table, context)
    codes, column = log.arrays["by"], quoted(log.fields["by"].label)
    is_served = log.arrays["left"] == 0 if "left" in log.arrays else slice(None)
    sizes = np.bincount(codes[is_served], minlength=len(log.groups))
    busy = np.bincount(codes, log.arrays["column"], len(log.groups)) > 0
    usable = (sizes >= MIN_VALUES) & busy
    if not 0 < usable.sum() <= MAX_GROUPS:
        raise CorrqError(
            f"Of the {len(sizes):,} values of {column}, {usable.sum():,} have {MIN_VALUES} jobs "
            f"or more, and there must be from 1 to {MAX_GROUPS} such groups. To have others, "
            f"{context.remedy(by=None)} to another column, or {context.remedy(where=None)}."
        )
    names = [name or "(empty)" for name in log.groups]
    left_out = np.flatnonzero(~usable & (sizes > 0))
    if small := [f"{quoted(names[code])} ({sizes[code]:,})" for code in left_out]:
        context.warnings.append(
            f"Groups of {column} with fewer than {MIN_VALUES} jobs, or only zeros, were left out: "
            f"{listed(small, 10)}. To pool them, {context.remedy(by=None)} to a coarser column."
        )
    return {
        names[code]: _jobs(log.take(codes == code), survey, context, len(log))
        for code in np.flatnonzero(usable)
    }
