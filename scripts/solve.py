"""Solve a case's queues by one method."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.methods import METHODS
from corrq.study.config.model import AnyProcess, Grid
from corrq.study.stages.solve import Solutions, solve
from corrq.workflow.inputs import service_times


def main(
    traces: list[Path],
    method: str,
    case: str,
    model: AnyProcess | None,
    sampling: Sampling | None,
    waits: Grid,
    stock: Grid,
    output: Path,
) -> None:
    service = service_times(case, model, traces, sampling)
    store(output, solve(METHODS[method], waits.queues(service), stock.queues(service)), Solutions)
