"""Serve a measured trace, and keep apart what happens in each of its blocks."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.times import Times
from corrq.simulator.driver import CounterKind, Feed, Step, drawn_from, in_cycle, simulate
from corrq.simulator.replications import warmup_to_fill

T = TypeVar("T")

BLOCKS = 32
#: A trace is served about this many customers long, so that the other stream's noise averages out.
_CUSTOMERS, _FEWEST_CYCLES, _MOST_CYCLES = 8_000_000, 2, 100
_NIGHT = 50  # mean gaps
_FEWEST_DAYS = 7


def samples(queue: QueueingSystem) -> list[Times]:
    """The streams that are one finite sample. A log's jobs are one, gaps and durations together."""
    return [queue.service] if queue.is_log else queue.measured


class Division(NamedTuple):
    edges: Integers
    loads: Floats  # the logarithm of the factor by which leaving out a block changes the load


def divide(queue: QueueingSystem, sample: Times) -> Division:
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
        edges = nearest
        gaps = np.where(is_night, 0, gaps)  # a weekend is no chance change of the load
    return Division(edges, _means_without(values, edges) - _means_without(gaps, edges))


def _means_without(values: Floats, edges: Integers) -> Floats:
    """The logarithm of the mean without each block, relative to that of all."""
    sums, sizes = np.add.reduceat(values, edges[:-1], dtype=float), np.diff(edges)
    rest = (sums.sum() - sums) / (sizes.sum() - sizes)
    return np.log(np.maximum(rest / values.mean(), 1e-3))


def cycles(length: int, servers: int = 1) -> int:
    """How often a sample of this length is served. A customer costs more with more servers."""
    customers = _CUSTOMERS // servers.bit_length()
    return min(max(customers // length, _FEWEST_CYCLES), _MOST_CYCLES)


def warmup_cycles(queue: QueueingSystem, length: int) -> int:
    """One, unless the queue is overloaded and takes longer to fill."""
    return math.ceil(warmup_to_fill(queue, length) / length)


def serve_blocks(
    kind: CounterKind[T], queues: Sequence[QueueingSystem], sample: Times, edges: Integers
) -> list[list[T]]:
    """The tally of each queue in each block. A queue runs on from one block to the next.

    A log is served once, from empty. Otherwise the queues have the first one's warm-up.
    """
    queue, length = queues[0], sample.length
    cycle = [Step(size, block) for block, size in enumerate(np.diff(edges).tolist())]
    warmup = [Step(size, None) for size, _ in cycle]
    warmup.append(Step((warmup_cycles(queue, length) - 1) * length, None))
    steps = cycle if queue.is_log else warmup + cycle * cycles(length, queue.servers)
    services, gaps = (
        _laps(queue, times, sample, 1 + cycles(length, queue.servers))
        for times in (queue.service, queue.arrivals)
    )
    in_trace = edges if sample is queue.service and not queue.is_log else None
    counter = kind(Feed(services, queue.service.mean(0), None, len(cycle), in_trace), queues)
    mean_gap = 1.0 if queue.arrivals.law or queue.log else queue.arrivals.mean(0)
    simulate([counter], in_cycle(gaps / mean_gap), steps)
    return [list(each) for each in zip(*map(counter.tallies, range(len(cycle))), strict=True)]


def _laps(queue: QueueingSystem, times: Times, sample: Times, count: int) -> Floats:
    """The other stream starts each cycle of the sample at a random place."""
    if times is sample or queue.is_log:
        return np.asarray(times.trace(0), float)
    rng = queue.service.sampling.stream(f"blocks of {sample.role} with {queue.arrivals.name}", 0)

    def lap() -> Floats:
        if times is queue.arrivals and times.law:
            return drawn_from(times.law, rng)(sample.length)
        return in_cycle(times.trace(0), int(rng.integers(len(times.trace(0)))))(sample.length)

    return np.concatenate([lap() for _ in range(count)])
