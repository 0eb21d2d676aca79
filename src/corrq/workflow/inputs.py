"""What several scripts read or write in the same way."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from corrq._support.files import load, write
from corrq.data.traces import Sampling, Traces
from corrq.models import Process
from corrq.queueing.queue import LOGGED, Queue
from corrq.queueing.times import MeasuredTimes, ModelTimes, Times
from corrq.study.config.questions import Grid
from corrq.study.results import CaseResults


def service_times(
    case: str, model: Process | None, traces: Sequence[Path], sampling: Sampling | None
) -> Times:
    """A case's service times, from stored traces or else drawn again."""
    stored = Traces.stored(traces, sampling)
    if model:
        return ModelTimes(case, model, sampling, traces=stored)
    return MeasuredTimes(case, stored, sampling)


def simulated_queues(
    grid: Grid,
    model: Process | None,
    traces: Sequence[Path],
    gaps: Sequence[Path],
    sampling: Sampling,
) -> list[Queue]:
    """`gaps` are the stored traces of measured arrivals, each in a folder of their name.

    A log's file holds its durations too, after its gaps.
    """
    stored = {path.parent.name: Traces.stored([path]) for path in gaps}
    known = {
        one.name: one.times(sampling, [stored[one.name][0]])
        for one in grid.arrivals
        if one.name in stored
    }
    durations = [stored[LOGGED][1]] if LOGGED in known and known[LOGGED].is_logged else []
    return grid.queues(service_times(sampling.case, model, traces, sampling), known, durations)


def load_all(paths: Sequence[Path], kind: type[list[Any]]) -> list[Any]:
    return [item for path in paths for item in load(path, kind)]


def load_cases(paths: Sequence[Path]) -> dict[str, CaseResults]:
    return {case.name: case for case in (load(path, CaseResults) for path in paths)}


def write_outputs(outputs: Sequence[Path], files: Mapping[str, str | bytes]) -> None:
    """`files` go by their paths within the results."""
    contents = {Path(name).name: content for name, content in files.items()}
    for path in outputs:
        write(path, contents[path.name])
