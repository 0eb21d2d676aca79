"""Estimate the service times' statistics from the trace, with the model's beside them."""

from pathlib import Path

from corrq._support.files import load, store
from corrq.data.traces import Sampling
from corrq.study.config.services import AnyProcess
from corrq.study.results import Description, Source
from corrq.study.stages.estimate import describe
from corrq.workflow.inputs import service_times


def main(
    traces: list[Path],
    source: list[Path],
    case: str,
    model: AnyProcess | None,
    sampling: Sampling | None,
    output: Path,
) -> None:
    origin = load(source[0], Source) if source else None
    store(output, describe(service_times(case, model, traces, sampling), origin), Description)
