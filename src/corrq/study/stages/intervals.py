"""The intervals for the process behind a case's measured times."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from corrq.methods import process
from corrq.methods.process.decisions import servers_interval, utilization_interval
from corrq.queueing.queue import LOGGED, Queue
from corrq.queueing.stock import Costs
from corrq.queueing.target import Target
from corrq.study.results import Bounded, Place, percentile_name


@dataclass(frozen=True)
class Asked:
    percentiles: list[float]
    target: Target | None
    costs: list[Costs]


def find_intervals(waits: Sequence[Queue], stock: Sequence[Queue], asked: Asked) -> list[Bounded]:
    found: list[Bounded] = []
    for queues in _by_arrivals(waits):
        found += _of_waits(queues, asked)
    for queues in _by_arrivals(stock):
        for one in process.resample_stock(queues):
            for costs in asked.costs:
                place = Place(one.queue.arrivals.name, one.queue.rho, costs.backorder)
                for name, ask in (("base_stock", process.base_stock), ("cost", process.cost)):
                    found.append(Bounded(name, place, one.interval(ask(costs)), costs.holding))
    return found


def _of_waits(queues: list[Queue], asked: Asked) -> Iterator[Bounded]:
    questions = {percentile_name(p): process.percentile(p) for p in asked.percentiles}
    questions["mean_wait"], first = process.mean_wait(), queues[0]
    name = first.arrivals.name
    places = {Place(name, one.queue.rho): one for one in process.resample_waits(queues)}
    if first.is_log:
        work, time = (times.trace(0).mean() for times in (first.service, first.arrivals))
        log = replace(first, rho=float(work / time) / first.servers)
        (places[Place(LOGGED)],) = process.resample_waits([log], is_load_given=False)
        if asked.target and (servers := servers_interval(log, asked.target)):
            yield Bounded("servers_needed", Place(LOGGED), servers)
    for place, one in places.items():
        yield from (Bounded(key, place, one.interval(it)) for key, it in questions.items())
    if asked.target and (loads := utilization_interval(first, asked.target)):
        yield Bounded("max_utilization", Place(name), loads)


def _by_arrivals(queues: Sequence[Queue]) -> list[list[Queue]]:
    """Without the queues of models alone, which have no sample to be unsure of."""
    groups: dict[str, list[Queue]] = {}
    for queue in queues:
        if not (queue.service.model and queue.arrivals.model):
            groups.setdefault(queue.arrivals.name, []).append(queue)
    return list(groups.values())
