"""Fit a model to a case's measured times, check it, and solve it."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.queueing.target import Target
from corrq.study.config.questions import Grid
from corrq.study.stages.fit_model import ModelFit, fit_model
from corrq.workflow.inputs import service_times


def main(
    traces: list[Path],
    sampling: Sampling,
    waits: Grid,
    stock: Grid,
    percentiles: list[float],
    target: Target | None,
    output: Path,
) -> None:
    service = service_times(sampling.case, None, traces, sampling)
    found = fit_model(waits.queues(service), stock.queues(service), percentiles, target)
    store(output, found, ModelFit)
