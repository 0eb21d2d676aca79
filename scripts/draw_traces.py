"""Draw some replications of a model's service times."""

from pathlib import Path

from corrq.data.traces import Sampling, Traces, store_traces
from corrq.study.config.services import AnyProcess


def main(model: AnyProcess, sampling: Sampling, output: Path) -> None:
    store_traces(output, Traces.drawn(model, sampling))
