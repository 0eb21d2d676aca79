"""Read a user's measured times: durations, or the gaps between the arrivals of a log."""

from pathlib import Path

from corrq._support.errors import CorrqError
from corrq._support.files import store
from corrq.data.options import Caller
from corrq.data.traces import store_traces
from corrq.study.config.services import MeasuredTrace
from corrq.study.results import Source
from corrq.study.sources import logged_times, read_all, read_one


def main(
    data: Path,
    trace: MeasuredTrace,
    output: list[Path],
    is_logged: bool = False,
    groups: list[str] | None = None,
) -> None:
    """`groups` are the values of `by` that the run was planned for, if they may have changed."""
    if groups and set(groups) != set(read_all(data, trace, Caller.CONFIGURATION)):
        raise CorrqError(
            f"{data} was made with values of {trace.by} that were not known when this run began, "
            "and each is a case of its own. Give the same command again."
        )
    jobs, source = read_one(data, trace)
    times_file, source_file = output
    store_traces(times_file, logged_times(jobs) if is_logged else [jobs.durations])
    store(source_file, source, Source)
