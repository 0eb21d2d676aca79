"""Run the replications of many queues, sharing all that they have in common."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np

from corrq._support.errors import Unavailable
from corrq.methods.simulation.occupancy import OccupancyCounter
from corrq.methods.simulation.runs import Source, block_sizes, cycle_sizes, drawn_from, in_cycle
from corrq.methods.simulation.waits import WaitCounter
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.queue import Queue, Times
from corrq.queueing.tail import Histogram, Table
from corrq.queueing.target import Target

Counter = TypeVar("Counter", WaitCounter, OccupancyCounter)

_WARMUP_PER_SERVER = 30  # customers: an empty system takes many service times to fill


@dataclass(frozen=True)
class Waits:
    """What some replications of one queue gave. Those of several jobs add up."""

    means: list[float]
    tails: list[Table]  # only as much of each as its percentiles' intervals need
    histogram: Histogram  # of all of them together

    def __add__(self, other: "Waits") -> "Waits":
        histogram = self.histogram + other.histogram
        return Waits(self.means + other.means, self.tails + other.tails, histogram)

    @property
    def mean(self) -> float:
        return float(np.mean(self.means))


def run_sizes(queue: Queue) -> tuple[int, int]:
    """The customers and the warm-up of each replication."""
    service, arrivals, sampling = queue.service, queue.arrivals, queue.service.sampling
    assert sampling
    if queue.is_log:
        return service.length, 0
    warmup = max(sampling.warmup, _WARMUP_PER_SERVER * queue.servers * (queue.servers > 1))
    warmup = warmup if arrivals.model else max(warmup, arrivals.length)
    sizes = sampling.customers, warmup
    return sizes if service.model else cycle_sizes(service.length, *sizes)


def replicate_waits(
    queues: Sequence[Queue], percentiles: Sequence[float] = ()
) -> dict[Queue, Waits]:
    found: dict[Queue, Waits] = {}
    for group, counter in replicate(WaitCounter, queues):
        for queue, mean, counts in zip(
            group, counter.mean.tolist(), counter.histograms, strict=True
        ):
            waits = Waits([mean], [counts.tail().table(percentiles)], counts)
            found[queue] = found[queue] + waits if queue in found else waits
    return found


def replicate_occupancy(queues: Sequence[Queue]) -> dict[Queue, list[Occupancy]]:
    if any(queue.servers > 1 for queue in queues):
        raise Unavailable("stock is for one server")
    found: dict[Queue, list[Occupancy]] = {}
    for group, counter in replicate(lambda mean, rhos, _: OccupancyCounter(mean, rhos), queues):
        for queue, occupancy in zip(group, counter.occupancies, strict=True):
            found.setdefault(queue, []).append(occupancy)
    return found


def replicate_limits(queues: Sequence[Queue], target: Target) -> dict[Queue, list[float]]:
    """Each replication's own highest utilization. Its waits can only grow as its gaps shrink."""

    def late(queue: Queue, mean: float, blocks: list[Any], rho: float) -> float:
        (histogram,) = WaitCounter(mean, [rho], queue.servers).serve_all(blocks).histograms
        return histogram.tail().survival(target.within)

    found: dict[Queue, list[float]] = {}
    for index in _indices(queues):
        for queue in (queue for queue in queues if _is_new(queue, index)):
            services, gaps = in_cycle(queue.service.trace(index)), _gaps(queue, index)
            blocks = [(services(n), gaps(n), on) for n, on in block_sizes(*run_sizes(queue))]
            mean = _mean(queue.service, index)
            limit = target.highest_utilization(partial(late, queue, mean, blocks))
            found.setdefault(queue, []).append(limit)
    return found


def replicate(
    make: Callable[[float, list[float], int], Counter], queues: Sequence[Queue]
) -> Iterator[tuple[list[Queue], Counter]]:
    """Each replication of each group of queues that differ only in ρ.

    The queues are of one case. Groups with the same arrivals run in step, on one draw of them.
    """
    by_arrivals: dict[Times, dict[Times, list[Queue]]] = {}
    for queue in queues:
        by_arrivals.setdefault(queue.arrivals, {}).setdefault(queue.service, []).append(queue)
    for index in _indices(queues):
        for every in by_arrivals.values():
            groups = {
                service: group for service, group in every.items() if _is_new(group[0], index)
            }
            if not groups:
                continue
            one = next(iter(groups.values()))[0]
            sources = [in_cycle(service.trace(index)) for service in groups]
            counters = [
                make(_mean(service, index), [queue.rho for queue in group], one.servers)
                for service, group in groups.items()
            ]
            draw = _gaps(one, index)
            for size, measured in block_sizes(*run_sizes(one)):
                gaps = draw(size)
                for counter, services in zip(counters, sources, strict=True):
                    counter.serve(services(size), gaps, measured)
            yield from zip(groups.values(), counters, strict=True)


def _indices(queues: Sequence[Queue]) -> range:
    sampling = queues[0].service.sampling if queues else None
    return range(len(sampling.replications) if sampling else 0)


def _is_new(queue: Queue, index: int) -> bool:
    """A log in its own order holds nothing random, so the first replication is the only one."""
    assert queue.service.sampling
    is_fixed = queue.is_log and not (queue.service.in_order or queue.arrivals.in_order)
    return not is_fixed or queue.service.sampling.replications[index] == 1


def _mean(times: Times, index: int) -> float:
    return times.model.mean if times.model else float(times.trace(index).mean())


def _gaps(queue: Queue, index: int) -> Source:
    """Of mean 1. Measured gaps start at a random place, so they are independent of the service."""
    arrivals, sampling = queue.arrivals, queue.service.sampling
    assert sampling
    rng = sampling.stream(f"arrivals {arrivals.name}", sampling.replications[index])
    if arrivals.law:
        return drawn_from(arrivals.law, rng)
    trace, mean = arrivals.trace(index), _mean(arrivals, index)
    read = in_cycle(trace, 0 if arrivals.model or queue.is_log else int(rng.integers(len(trace))))
    return lambda size: read(size) / mean
