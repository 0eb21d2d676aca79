"""Simulate the wait in some replications, and for stock the number in the system."""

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
from corrq.workflow.inputs import simulated_queues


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
    of_waits, of_stock = (
        simulated_queues(grid, model, traces, gaps, sampling) for grid in (waits, stock)
    )
    waits_file, stock_file = output
    store(waits_file, simulate_waits(of_waits, asked(percentiles, target)), SimulatedWaits)
    store(stock_file, simulate_stock(of_stock), SimulatedStock)
