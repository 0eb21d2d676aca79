"""Read a user's measured service times."""

from pathlib import Path

from corrq._support.files import file_hash, store
from corrq.data import read_durations
from corrq.data.traces import store_traces
from corrq.study.config.services import MeasuredTrace
from corrq.study.results import Source


def main(data: Path, trace: MeasuredTrace, output: list[Path]) -> None:
    found = read_durations(data, **trace.model_dump(exclude={"kind", "path"}))
    source = Source(trace.path, file_hash(data), found.column, found.dropped, found.remarks)
    times_file, source_file = output
    store_traces(times_file, [found.values])
    store(source_file, source, Source)
