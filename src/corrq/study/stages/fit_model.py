"""Fit a model to a case's measured times, and solve its queues unless it fails its check."""

from collections.abc import Sequence
from dataclasses import dataclass

from corrq._support.errors import Unavailable
from corrq.methods import METHODS
from corrq.methods.fitted_model import fit_and_check
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Declined
from corrq.queueing.target import Target
from corrq.statistics.fitted import FittedModel
from corrq.study.stages.solve import Answers, solve


@dataclass(frozen=True)
class ModelFit:
    found: FittedModel | Declined
    answers: Answers


def fit_model(
    waits: Sequence[Queue],
    stock: Sequence[Queue],
    percentiles: Sequence[float],
    target: Target | None,
) -> ModelFit:
    try:
        found = fit_and_check(waits[0].service, [*waits, *stock])
    except Unavailable as reason:
        return ModelFit(Declined(str(reason)), Answers([], []))
    queues = ([], []) if found.failures else (waits, stock)
    return ModelFit(found, solve(METHODS["fitted_model"], *queues, percentiles, target))
