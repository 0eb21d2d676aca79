"""Estimate the statistics of some arrivals, and find their I_a(ρ)."""

from pathlib import Path

from corrq._support.files import load, store
from corrq.data.traces import Sampling, Traces
from corrq.study.config.arrivals import Arrivals
from corrq.study.results import Description, Source
from corrq.study.stages.estimate import describe_arrivals


def main(
    gaps: list[Path], source: list[Path], arrivals: Arrivals, sampling: Sampling, output: Path
) -> None:
    times = arrivals.times(sampling, [Traces.stored(gaps)[0]] if gaps else ())
    store(
        output, describe_arrivals(times, load(source[0], Source) if source else None), Description
    )
