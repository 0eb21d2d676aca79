"""Follow a case's queues through their capacities, for a loss target and for lost sales."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.queueing.stock import LostSales
from corrq.study.config.questions import Grid
from corrq.study.config.services import AnyProcess
from corrq.study.stages.sizing import Sizing, size
from corrq.workflow.inputs import read_times


def main(
    traces: list[Path],
    gaps: list[Path],
    model: AnyProcess | None,
    sample: Sampling,
    waits: Grid,
    loss_target: float | None,
    lost_sales: Grid,
    lost_sale_costs: list[LostSales],
    output: Path,
) -> None:
    times = read_times(sample.case, model, sample, traces, gaps)
    of_waits, of_stock = times.queues(waits), times.queues(lost_sales)
    store(output, size(of_waits, of_stock, loss_target, lost_sale_costs), Sizing)
