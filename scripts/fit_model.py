"""Fit a model to a case's measured times, check it, and solve it."""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.queueing.solution import Declined
from corrq.queueing.target import Target
from corrq.statistics.fitted import FittedModel
from corrq.study.config.questions import Grid
from corrq.study.stages.answer import Answers
from corrq.study.stages.fit_model import fit_model
from corrq.workflow.inputs import read_times


def main(
    traces: list[Path],
    gaps: list[Path],
    sampling: Sampling,
    waits: Grid,
    stock: Grid,
    percentiles: list[float],
    target: Target | None,
    output: list[Path],
) -> None:
    times = read_times(sampling.case, None, sampling, traces, gaps)
    model, answers = fit_model(times.queues(waits), times.queues(stock), percentiles, target)
    model_file, answers_file = output
    store(model_file, model, FittedModel | Declined)
    store(answers_file, answers, Answers)
