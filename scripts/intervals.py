"""Find the intervals for the process behind a case's measured times."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.queueing.stock import Costs
from corrq.queueing.target import Target
from corrq.study.config.questions import Grid
from corrq.study.config.services import AnyProcess
from corrq.study.rows import Bounded
from corrq.study.stages.intervals import find_intervals
from corrq.workflow.inputs import read_times


def main(
    traces: list[Path],
    gaps: list[Path],
    model: AnyProcess | None,
    sampling: Sampling,
    waits: Grid,
    stock: Grid,
    percentiles: list[float],
    target: Target | None,
    costs: list[Costs],
    output: Path,
) -> None:
    times = read_times(sampling.case, model, sampling, traces, gaps)
    of_waits, of_stock = times.queues(waits), times.queues(stock)
    found = find_intervals(of_waits, of_stock, percentiles, target, costs)
    store(output, found, list[Bounded])
