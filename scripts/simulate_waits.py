"""Step 2 of the paper's procedure: serve the autocorrelated times in a simulated queue.

A job runs some replications at every utilization. For stock it also counts the orders.
"""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.queueing.quantities import asked
from corrq.queueing.target import Target
from corrq.study.config.questions import Grid
from corrq.study.config.services import AnyProcess
from corrq.study.stages.simulate import (
    SimulatedStock,
    SimulatedWaits,
    simulate_stock,
    simulate_waits,
)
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
    output: list[Path],
) -> None:
    times = read_times(sampling.case, model, sampling, traces, gaps)
    of_waits, of_stock = times.queues(waits), times.queues(stock)
    waits_file, stock_file = output
    store(waits_file, simulate_waits(of_waits, asked(percentiles, target)), SimulatedWaits)
    store(stock_file, simulate_stock(of_stock), SimulatedStock)
