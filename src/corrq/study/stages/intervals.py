"""The intervals for the process behind a case's measured times."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from corrq.intervals.decisions import servers_interval, utilization_interval
from corrq.intervals.questions import base_stock, cost, question_for
from corrq.intervals.resampling import resample_stock, resample_waits
from corrq.queueing.quantities import applying, asked
from corrq.queueing.queue import LOGGED, QueueingSystem
from corrq.queueing.stock import Costs
from corrq.queueing.target import Target
from corrq.study.rows import Bounded, Place


def find_intervals(
    waits: Sequence[QueueingSystem],
    stock: Sequence[QueueingSystem],
    percentiles: Sequence[float],
    target: Target | None,
    all_costs: Sequence[Costs],
) -> list[Bounded]:
    found: list[Bounded] = []
    for queues in _by_arrivals(waits):
        found += _of_waits(queues, percentiles, target)
    for queues in _by_arrivals(stock):
        for one in resample_stock(queues):
            for costs in all_costs:
                place = Place(one.queue.arrivals.name, one.queue.rho, costs.backorder)
                for name, ask in (("base_stock", base_stock), ("cost", cost)):
                    found.append(Bounded(name, place, one.interval(ask(costs)), costs.holding))
    return found


def _of_waits(
    queues: list[QueueingSystem], percentiles: Sequence[float], target: Target | None
) -> Iterator[Bounded]:
    first = queues[0]
    places = {Place.of(one.queue): one for one in resample_waits(queues)}
    if first.is_log:
        log = replace(first, rho=first.service.mean(0) / first.arrivals.mean(0) / first.servers)
        (places[Place(LOGGED)],) = resample_waits([log], is_load_given=False)
        if target and (servers := servers_interval(log, target)):
            yield Bounded("servers_needed", Place(LOGGED), servers)
    for quantity in applying(asked(percentiles, target), first.features):
        for place, one in places.items() if quantity.has_interval else ():
            yield Bounded(quantity.name, place, one.interval(question_for(quantity)))
    if target and (loads := utilization_interval(first, target)):
        yield Bounded("max_utilization", Place(first.arrivals.name), loads)


def _by_arrivals(queues: Sequence[QueueingSystem]) -> list[list[QueueingSystem]]:
    """Without the queues of models alone, which have no sample to be unsure of."""
    groups: dict[str, list[QueueingSystem]] = {}
    for queue in queues:
        if queue.measured:
            groups.setdefault(queue.arrivals.name, []).append(queue)
    return list(groups.values())
