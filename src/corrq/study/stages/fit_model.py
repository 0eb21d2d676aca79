"""Fit a model to a case's measured times, and solve its queues unless it fails its check."""

from collections.abc import Sequence
from dataclasses import replace

from corrq._support.errors import Unavailable
from corrq.methods import FITTED_MODEL, METHODS
from corrq.methods.fitted_model import fit_and_check
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Declined
from corrq.queueing.target import Target
from corrq.statistics.fitted import FittedModel
from corrq.study.stages.answer import Answers
from corrq.study.stages.solve import solve


def fit_model(
    waits: Sequence[QueueingSystem],
    stock: Sequence[QueueingSystem],
    percentiles: Sequence[float],
    target: Target | None,
) -> tuple[FittedModel | Declined, Answers]:
    try:
        found = fit_and_check(waits[0].service, [*waits, *stock])
    except Unavailable as reason:
        return Declined(str(reason)), Answers()
    if found.failures:
        return found, Answers()
    service = waits[0].service.with_cached(fit_and_check, found)
    waits, stock = ([replace(queue, service=service) for queue in each] for each in (waits, stock))
    return found, solve(METHODS[FITTED_MODEL], waits, stock, percentiles, target)
