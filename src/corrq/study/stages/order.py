"""The effect of the order of the times on the mean wait."""

from collections.abc import Iterator, Mapping

from corrq.queueing.queue import Queue
from corrq.queueing.solution import Solution
from corrq.statistics.chance import is_beyond_chance
from corrq.study.results import OrderEffect, Place


def order_effects(queue: Queue, solutions: Mapping[str, Solution]) -> Iterator[OrderEffect]:
    pair = solutions["simulation"], solutions["shuffled"]
    count = max(len(solution.replications()) for solution in pair)
    # A simulation in which no customer waited keeps no replications.
    waits = [[run.mean_wait for run in one.replications()] or [0.0] * count for one in pair]
    yield OrderEffect(
        Place(queue.arrivals.name, queue.rho),
        pair[0].mean_wait,
        pair[1].mean_wait,
        is_beyond_chance(*waits, is_one_sample=not (queue.service.model and queue.arrivals.model)),
        max(pair, key=lambda solution: solution.mean_wait).caution().is_unsettled,
    )
