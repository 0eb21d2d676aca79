"""Run the replications of many queues, sharing all that they have in common."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.quantities import MEAN_WAIT, applying
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Quantity, Solution
from corrq.queueing.target import HEAVIEST, Target
from corrq.simulator.counters import answer_counter, occupancy_counter, wait_counter
from corrq.simulator.driver import (
    CounterKind,
    Feed,
    Source,
    after_warmup,
    blocks,
    drawn_from,
    in_cycle,
    patience_in,
    simulate,
)
from corrq.simulator.tallies import WaitTally
from corrq.statistics.run_length import round_up

T = TypeVar("T")

_WARMUP_PER_SERVER = 30  # customers: an empty system takes many service times to fill
_LONGEST_FILL = 2_500_000  # customers: a queue that takes more gets a caution, and no longer run


@dataclass(frozen=True)
class Replications:
    """What some replications of one queue gave. Those of several jobs add up."""

    answers: dict[str, list[float]]  # of each replication, by quantity
    pooled: WaitTally | None  # None for a replay, whose answer is that of an average replication

    @classmethod
    def of(cls, tally: Solution, quantities: Sequence[Quantity]) -> "Replications":
        answers = {quantity.name: [tally.answer(quantity).value] for quantity in quantities}
        return cls(answers, tally if isinstance(tally, WaitTally) else None)

    def __add__(self, other: "Replications") -> "Replications":
        answers = {name: values + other.answers[name] for name, values in self.answers.items()}
        return Replications(answers, self.pooled and other.pooled and self.pooled + other.pooled)


def warmup_to_fill(queue: QueueingSystem, warmup: int) -> int:
    """This warm-up, or a longer one for an overloaded queue that would still be filling."""
    filling = queue.customers_to_fill()
    return round_up(2 * filling) if warmup < filling <= _LONGEST_FILL else warmup


def run_sizes(queue: QueueingSystem, index: int = 0) -> tuple[int, int]:
    """The customers and the warm-up of a replication.

    A measured trace is served for whole cycles, so that every value has the same weight. Its
    warm-up is at least one cycle, because a drifting trace can end with a long queue.
    """
    service, arrivals, sampling = queue.service, queue.arrivals, queue.service.sampling
    if queue.is_log:
        return len(service.trace(index)) if queue.log else service.length, 0
    warmup = sampling.warmup
    if queue.servers > 1:
        warmup = max(warmup, _WARMUP_PER_SERVER * queue.servers)
    if arrivals.is_measured:
        warmup = max(warmup, arrivals.length)
    if not service.is_measured:
        return sampling.customers, warmup_to_fill(queue, warmup)
    cycles = math.ceil(sampling.customers / service.length)
    return cycles * service.length, warmup_to_fill(queue, max(warmup, service.length))


def replicate_waits(
    queues: Sequence[QueueingSystem],
    quantities: Sequence[Quantity] = (MEAN_WAIT,),
    most: int | None = None,
) -> dict[QueueingSystem, Replications]:
    found: dict[QueueingSystem, Replications] = {}
    for queue, tally in replicate(answer_counter, queues, most):
        one = Replications.of(tally, applying(quantities, queue.features))
        found[queue] = found[queue] + one if queue in found else one
    return found


def replicate_occupancy(queues: Sequence[QueueingSystem]) -> dict[QueueingSystem, list[Occupancy]]:
    if any(queue.servers > 1 for queue in queues):
        raise Unavailable("stock is for one server")
    found: dict[QueueingSystem, list[Occupancy]] = {}
    for queue, tally in replicate(occupancy_counter, queues):
        found.setdefault(queue, []).append(tally.occupancy)
    return found


def replicate_limits(
    queues: Sequence[QueueingSystem], target: Target, most: int | None = None
) -> dict[QueueingSystem, list[float]]:
    """Each replication's own highest utilization. Its waits can only grow as its gaps shrink."""
    found: dict[QueueingSystem, list[float]] = {}
    for index in _indices(queues)[:most]:
        for queue in (queue for queue in queues if _is_new(queue, index)):
            found.setdefault(queue, []).append(_highest_utilization(queue, index, target))
    return found


def _highest_utilization(queue: QueueingSystem, index: int, target: Target) -> float:
    """The random numbers are drawn once, and serve every load that the search tries."""
    steps = after_warmup(*run_sizes(replace(queue, rho=HEAVIEST), index))

    def drawn(source: Source) -> Floats:
        return np.concatenate([block for block, _ in blocks(source, steps)])

    feed, gaps = _feed(queue, index), drawn(_gaps(queue, index))
    patience = drawn(feed.patience) if feed.patience else None

    def late(rho: float) -> float:
        loaded = replace(queue, rho=rho)
        again = feed if patience is None else feed._replace(patience=in_cycle(patience))
        counter = wait_counter(again, [loaded])
        simulate([counter], in_cycle(gaps), after_warmup(*run_sizes(loaded, index)))
        return counter.tallies()[0].late(target.within)

    return target.highest_utilization(late, queue.customers_can_leave)


def replicate(
    kind: CounterKind[T], queues: Sequence[QueueingSystem], most: int | None = None
) -> Iterator[tuple[QueueingSystem, T]]:
    """The tally of each queue in each replication, or in the first `most`. All are of one case.

    Queues with the same arrivals, servers and warm-up run in step, on one draw of the gaps.
    """
    in_step: dict[object, dict[object, list[QueueingSystem]]] = {}
    for queue in queues:
        warmup = 0 if queue.is_log else run_sizes(queue)[1]
        groups = in_step.setdefault((queue.arrivals, queue.servers, warmup), {})
        groups.setdefault((queue.service, queue.patience, queue.schedule), []).append(queue)
    for index in _indices(queues)[:most]:
        for groups in in_step.values():
            if new := [group for group in groups.values() if _is_new(group[0], index)]:
                counters, first = [kind(_feed(group[0], index), group) for group in new], new[0][0]
                simulate(counters, _gaps(first, index), after_warmup(*run_sizes(first, index)))
                for group, counter in zip(new, counters, strict=True):
                    yield from zip(group, counter.tallies(), strict=True)


def _feed(queue: QueueingSystem, index: int) -> Feed:
    service = queue.service
    patience = patience_in(queue, service.sampling.replications[index])
    return Feed(service.trace(index), service.mean(index), patience)


def _indices(queues: Sequence[QueueingSystem]) -> range:
    return range(len(queues[0].service.sampling.replications) if queues else 0)


def _is_new(queue: QueueingSystem, index: int) -> bool:
    """For a log in its own order, with patient customers, one replication is like any other."""
    is_random = queue.service.is_random or queue.arrivals.is_random or not queue.is_log
    return is_random or bool(queue.patience) or queue.service.sampling.replications[index] == 1


def _gaps(queue: QueueingSystem, index: int) -> Source:
    """Of mean 1, unless the queue keeps a log's clock.

    Measured gaps start at a random place, so that they are independent of the service times.
    """
    arrivals, sampling = queue.arrivals, queue.service.sampling
    rng = partial(sampling.stream, f"arrivals {arrivals.name}", sampling.replications[index])
    if arrivals.law:
        return drawn_from(arrivals.law, rng())
    trace, mean = arrivals.trace(index), 1.0 if queue.log else arrivals.mean(index)
    is_placed = arrivals.is_measured and not queue.is_log
    read = in_cycle(trace, int(rng().integers(len(trace))) if is_placed else 0)
    return lambda size: read(size) / mean
