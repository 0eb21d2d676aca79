"""Find the highest utilization that meets the target, in some replications."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.queueing.target import Target
from corrq.study.config.questions import Grid
from corrq.study.config.services import AnyProcess
from corrq.study.stages.simulate import SimulatedLimits, simulate_target
from corrq.workflow.inputs import simulated_queues


def main(
    traces: list[Path],
    gaps: list[Path],
    model: AnyProcess | None,
    sampling: Sampling,
    grid: Grid,
    target: Target,
    output: Path,
) -> None:
    queues = simulated_queues(grid, model, traces, gaps, sampling)
    store(output, simulate_target(queues, target), SimulatedLimits)
