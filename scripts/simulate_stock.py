"""Simulate the distribution of the number in the system in some replications."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.study.config.model import AnyProcess, Grid
from corrq.study.stages.simulate import SimulatedStock, simulate_stock
from corrq.workflow.inputs import service_times


def main(
    traces: list[Path], model: AnyProcess | None, sampling: Sampling, grid: Grid, output: Path
) -> None:
    queues = grid.queues(service_times(sampling.case, model, traces, sampling))
    store(output, simulate_stock(queues), SimulatedStock)
