"""Serve a measured trace, and keep apart what happens in each of its blocks."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq.methods.simulation.occupancy import OccupancyCounter
from corrq.methods.simulation.runs import drawn_from, in_cycle
from corrq.methods.simulation.waits import WaitCounter
from corrq.queueing.queue import Queue, Times

Counter = TypeVar("Counter", WaitCounter, OccupancyCounter)

BLOCKS = 32
#: A trace is served about this many customers long, so that the other stream's noise averages out.
_CUSTOMERS, _FEWEST_CYCLES, _MOST_CYCLES = 8_000_000, 2, 100
_NIGHT = 50  # mean gaps
_FEWEST_DAYS = 7


def samples(queue: Queue) -> list[Times]:
    """The streams that are one finite sample. A log's jobs are one, gaps and durations together."""
    streams = [queue.service] if queue.is_log else [queue.service, queue.arrivals]
    return [times for times in streams if times.model is None]


class Division(NamedTuple):
    edges: Integers
    loads: Floats  # the logarithm of the factor by which leaving out a block changes the load


def divide(queue: Queue, sample: Times) -> Division:
    """Into equal blocks. A log with enough long pauses is cut there, so its days stay whole."""
    values = sample.trace(0)
    edges = np.linspace(0, len(values), BLOCKS + 1).astype(np.int64)
    if not queue.is_log:
        return Division(
            edges, _means_without(values, edges) * (1 if sample is queue.service else -1)
        )
    gaps = queue.arrivals.trace(0)
    is_night = gaps > _NIGHT * gaps.mean()
    mornings = np.concatenate([[0], np.flatnonzero(is_night) + 1, [len(values)]])
    nearest = np.unique(mornings[np.abs(mornings[:, None] - edges).argmin(axis=0)])
    if len(nearest) > _FEWEST_DAYS and gaps[~is_night].any():
        edges, gaps = nearest, gaps * ~is_night  # a weekend is no chance change of the load
    return Division(edges, _means_without(values, edges) - _means_without(gaps, edges))


def _means_without(values: Floats, edges: Integers) -> Floats:
    """The logarithm of the mean without each block, relative to that of all."""
    sums, sizes = np.add.reduceat(values, edges[:-1], dtype=float), np.diff(edges)
    rest = (sums.sum() - sums) / (sizes.sum() - sizes)
    return np.log(np.maximum(rest / values.mean(), 1e-3))


def cycles(length: int) -> int:
    """How often a sample of this length is served."""
    return min(max(_CUSTOMERS // length, _FEWEST_CYCLES), _MOST_CYCLES)


def serve_blocks(
    make: Callable[[float, Sequence[float], int], Counter],
    queue: Queue,
    utilizations: Sequence[float],
    sample: Times,
    edges: Integers,
) -> list[Counter]:
    """A counter for each block. The queue runs on from one block to the next."""
    first = make(_mean(queue.service), utilizations, queue.servers)
    counters = [first.sibling() for _ in edges[1:]]
    for services, gaps, measured in _cycles(queue, sample):
        for counter, (start, end) in zip(counters, itertools.pairwise(edges.tolist()), strict=True):
            counter.serve(services[start:end], gaps[start:end], measured)
    return counters


def _cycles(queue: Queue, sample: Times) -> Iterator[tuple[Floats, Floats, bool]]:
    """A log is served once, from empty. Otherwise the first cycle warms the queue up."""
    service, arrivals, length = queue.service, queue.arrivals, len(sample.trace(0))
    assert service.sampling
    rng = service.sampling.stream(f"blocks of {sample.role} with {arrivals.name}", 0)

    def lap_of(times: Times) -> Floats:
        """The other stream starts each cycle at a random place."""
        if times is arrivals and arrivals.law:
            return drawn_from(arrivals.law, rng)(length)
        trace = times.trace(0)
        if times is sample or queue.is_log:
            return np.ascontiguousarray(trace, float)
        return in_cycle(trace, int(rng.integers(len(trace))))(length)

    mean_gap = 1.0 if arrivals.law else _mean(arrivals)
    for measured in [True] if queue.is_log else [False, *[True] * cycles(length)]:
        yield lap_of(service), lap_of(arrivals) / mean_gap, measured


def _mean(times: Times) -> float:
    return times.model.mean if times.model else float(times.trace(0).mean())
