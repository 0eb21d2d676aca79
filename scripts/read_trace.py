"""Read a user's measured times: durations, or the gaps between the arrivals of a log."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import store_traces
from corrq.study.config.services import MeasuredTrace
from corrq.study.results import Source
from corrq.study.sources import logged_times, read_one


def main(data: Path, trace: MeasuredTrace, output: list[Path], logged: bool = False) -> None:
    jobs, source = read_one(data, trace)
    times_file, source_file = output
    store_traces(times_file, logged_times(jobs) if logged else [jobs.durations])
    store(source_file, source, Source)
