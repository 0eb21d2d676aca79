"""Measured times for a case: from a file or from memory, as the stages take them."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import CorrqError
from corrq._support.files import file_hash
from corrq._support.schema import suggestion
from corrq.data.jobs import Jobs
from corrq.data.options import Caller, Reading
from corrq.study.config.services import MeasuredTrace
from corrq.study.results import Source


class Measured(NamedTuple):
    jobs: Jobs
    source: Source


def read_all(data: Any, reading: Reading, caller: Caller) -> dict[str | None, Measured]:
    """The jobs of each value of `by`, or without it all of them under None."""
    from corrq.data.read import groups_in, jobs_in, read_groups, read_jobs  # and with them pandas

    is_path = isinstance(data, Path)
    one: Callable[..., Jobs] = read_jobs if is_path else jobs_in
    several: Callable[..., dict[Any, Jobs]] = read_groups if is_path else groups_in
    name = ("standard input" if str(data) == "-" else data.name) if is_path else "data in memory"
    given = "-" if name == "standard input" else data
    groups = several(given, reading, caller) if reading.by else {None: one(given, reading, caller)}
    digest = file_hash(data) if is_path and data.is_file() else None
    return {
        group: Measured(jobs, _source(name, digest, jobs, group)) for group, jobs in groups.items()
    }


def read_one(path: Path, trace: MeasuredTrace, caller: Caller = Caller.CONFIGURATION) -> Measured:
    groups = read_all(path, trace, caller)
    if trace.group not in groups:
        remedy = suggestion(str(trace.group), map(str, groups))
        raise CorrqError(f"{path} has no group {trace.group!r} of 100 jobs or more; {remedy}")
    jobs, source = groups[trace.group]
    return Measured(jobs, _source(Path(trace.path).name, source.sha256, jobs, trace.group))


def logged_times(jobs: Jobs) -> list[Floats]:
    """In order of arrival: the gap after each job, and its duration. The last gap is the mean."""
    if jobs.arrivals is None or not np.ptp(jobs.arrivals):
        raise CorrqError("All jobs arrive at the same time. Check the column of arrival times.")
    order = np.argsort(jobs.arrivals, kind="stable")
    gaps = np.diff(jobs.arrivals[order])
    return [np.append(gaps, gaps.mean()), jobs.durations[order]]


def _source(name: str, digest: str | None, jobs: Jobs, group: str | None) -> Source:
    digest = digest or hashlib.sha256(jobs.durations.tobytes()).hexdigest()
    first_day = jobs.origin.date().isoformat() if jobs.origin else None
    said = jobs.remarks, jobs.warnings
    return Source(name, digest, jobs.column, jobs.dropped, *said, first_day, group)
