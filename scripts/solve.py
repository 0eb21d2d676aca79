"""Solve a case's queues by one method."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.methods import METHODS
from corrq.queueing.target import Target
from corrq.study.config.questions import Grid
from corrq.study.config.services import AnyProcess
from corrq.study.stages.answer import Answers
from corrq.study.stages.solve import solve
from corrq.workflow.inputs import read_times


def main(
    traces: list[Path],
    gaps: list[Path],
    method: str,
    case: str,
    model: AnyProcess | None,
    sampling: Sampling | None,
    waits: Grid,
    stock: Grid,
    percentiles: list[float],
    target: Target | None,
    output: Path,
) -> None:
    times = read_times(case, model, sampling, traces, gaps)
    queues = times.queues(waits), times.queues(stock)
    store(output, solve(METHODS[method], *queues, percentiles, target), Answers)
