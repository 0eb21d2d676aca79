"""Estimate the statistics of some arrivals, and find their I_a(ρ)."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.study.config.arrivals import Arrivals
from corrq.study.results import Description, Source
from corrq.study.stages.estimate import describe_arrivals
from corrq.workflow.inputs import load_if_made, read_times


def main(
    gaps: list[Path], source: list[Path], arrivals: Arrivals, sample: Sampling, output: Path
) -> None:
    times = read_times(sample.case, None, sample, [], gaps).arrival_times(arrivals)
    store(output, describe_arrivals(times, load_if_made(source, Source)), Description)
