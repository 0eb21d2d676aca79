"""Step 1 of the paper's procedure: the mean, c², the autocorrelation and I_x of the service times.

They are estimated from the traces, and a model's exact values are set beside them.
"""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.study.config.services import AnyProcess
from corrq.study.results import Description, Source
from corrq.study.stages.estimate import describe
from corrq.workflow.inputs import load_if_made, read_times


def main(
    traces: list[Path],
    source: list[Path],
    case: str,
    model: AnyProcess | None,
    sampling: Sampling | None,
    output: Path,
) -> None:
    service = read_times(case, model, sampling, traces).service
    store(output, describe(service, load_if_made(source, Source)), Description)
