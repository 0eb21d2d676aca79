"""Fit a model to a case's measured times, and solve its queues unless it fails its check."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from corrq._support.errors import Unavailable
from corrq.methods import FITTED_MODEL, METHODS
from corrq.methods.fitted_model import fit_and_check
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Declined
from corrq.queueing.target import Target
from corrq.statistics.fitted import FittedModel
from corrq.study.stages.answer import Answers
from corrq.study.stages.solve import solve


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
        return ModelFit(Declined(str(reason)), Answers())
    if found.failures:
        return ModelFit(found, Answers())
    service = waits[0].service.knowing(fit_and_check, found)
    waits, stock = ([replace(queue, service=service) for queue in each] for each in (waits, stock))
    return ModelFit(found, solve(METHODS[FITTED_MODEL], waits, stock, percentiles, target))
