"""What several scripts read or write in the same way."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from corrq._support.files import load, write
from corrq.data.traces import Sampling, Traces
from corrq.models import Process
from corrq.study.case_times import CaseTimes
from corrq.study.results import CaseResults, Description

T = TypeVar("T")


def read_times(
    case: str,
    model: Process | None,
    sampling: Sampling | None,
    traces: Sequence[Path],
    gaps: Sequence[Path] = (),
) -> CaseTimes:
    """A model's traces are drawn again if none are stored. Each of `gaps` is in a folder that has
    the name of its arrivals."""
    measured_gaps = {path.parent.name: Traces.stored([path]) for path in gaps}
    return CaseTimes.of(case, model, sampling, Traces.stored(traces, sampling), measured_gaps)


def read_estimates(
    model: Process | None,
    sampling: Sampling,
    files: Sequence[Path],
    traces: Sequence[Path] = (),
    gaps: Sequence[Path] = (),
) -> CaseTimes:
    """The first file describes the service times, and the others arrivals."""
    service, *arrivals = load_each(files, Description)
    times = read_times(sampling.case, model, sampling, traces, gaps)
    return times.with_estimates(service, arrivals)


def load_each(paths: Sequence[Path], kind: type[T]) -> list[T]:
    return [load(path, kind) for path in paths]


def load_if_made(paths: Sequence[Path], kind: Any) -> Any:
    """The result of a step, or None if the step does not apply."""
    return load(paths[0], kind) if paths else None


def load_all(paths: Sequence[Path], kind: type[list[Any]]) -> list[Any]:
    return [item for path in paths for item in load(path, kind)]


def load_cases(paths: Sequence[Path]) -> dict[str, CaseResults]:
    return {case.name: case for case in load_each(paths, CaseResults)}


def write_outputs(outputs: Sequence[Path], files: Mapping[str, str | bytes]) -> None:
    """`files` go by their paths within the results."""
    contents = {Path(name).name: content for name, content in files.items()}
    for path in outputs:
        write(path, contents[path.name])
