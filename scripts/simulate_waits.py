"""Simulate the wait in some replications."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.queueing.quantities import asked
from corrq.queueing.target import Target
from corrq.study.config.questions import Grid
from corrq.study.config.services import AnyProcess
from corrq.study.stages.simulate import SimulatedWaits, simulate_waits
from corrq.workflow.inputs import simulated_queues


def main(
    traces: list[Path],
    gaps: list[Path],
    model: AnyProcess | None,
    sampling: Sampling,
    grid: Grid,
    percentiles: list[float],
    target: Target | None,
    output: Path,
) -> None:
    queues = simulated_queues(grid, model, traces, gaps, sampling)
    store(output, simulate_waits(queues, asked(percentiles, target)), SimulatedWaits)
