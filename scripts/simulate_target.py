"""Find the highest utilization that meets the target, in some replications."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.queueing.target import Target
from corrq.study.config.questions import Grid
from corrq.study.config.services import AnyProcess
from corrq.study.stages.simulate import SimulatedLimits, simulate_target
from corrq.workflow.inputs import read_times


def main(
    traces: list[Path],
    gaps: list[Path],
    model: AnyProcess | None,
    sampling: Sampling,
    waits: Grid,
    target: Target,
    output: Path,
) -> None:
    queues = read_times(sampling.case, model, sampling, traces, gaps).queues(waits)
    store(output, simulate_target(queues, target), SimulatedLimits)
