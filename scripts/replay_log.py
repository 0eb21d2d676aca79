"""Serve a log as it happened, and answer what-ifs."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.queueing.target import Target
from corrq.study.config.services import MeasuredTrace
from corrq.study.log_results import LogResults
from corrq.study.sources import read_one
from corrq.study.stages.replay import study_log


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
    store(output, study_log(jobs, servers, percentiles, target, sampling), LogResults)
