"""Follow a case's queues through their capacities, for a loss target and for lost sales."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.queueing.stock import LostSales
from corrq.study.config.questions import Grid
from corrq.study.config.services import AnyProcess
from corrq.study.stages.sizing import Sizing, size
from corrq.workflow.inputs import simulated_queues


def main(
    traces: list[Path],
    gaps: list[Path],
    model: AnyProcess | None,
    sampling: Sampling,
    waits: Grid,
    stock: Grid,
    loss_target: float | None,
    costs: list[LostSales],
    output: Path,
) -> None:
    of_waits, of_stock = (
        simulated_queues(grid, model, traces, gaps, sampling) for grid in (waits, stock)
    )
    store(output, size(of_waits, of_stock, loss_target, costs), Sizing)
