"""Serve a log as it happened, and answer what-ifs."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.study.config.questions import Questions
from corrq.study.config.services import MeasuredTrace
from corrq.study.sources import read_one
from corrq.study.stages.replay import Replay, replay


def main(
    data: Path,
    trace: MeasuredTrace,
    questions: Questions,
    sampling: Sampling,
    output: Path,
) -> None:
    jobs, _ = read_one(data, trace)
    store(output, replay(jobs, questions, sampling), Replay)
