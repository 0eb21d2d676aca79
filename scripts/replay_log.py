"""Serve a log as it happened, and answer what-ifs."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.queueing.target import Target
from corrq.study.config.services import MeasuredTrace
from corrq.study.sources import read_one
from corrq.study.stages.replay import Replay, replay


def main(
    data: Path,
    trace: MeasuredTrace,
    servers: int,
    percentiles: list[float],
    target: Target | None,
    sampling: Sampling,
    output: Path,
) -> None:
    jobs, _ = read_one(data, trace)
    store(output, replay(jobs, servers, percentiles, target, sampling), Replay)
