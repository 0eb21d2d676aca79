"""The waits of first-come-first-served queues, from empty: Lindley's recursion for one server.

All utilizations share one sequence of interarrival times, rescaled. Drawing it costs more than
the queues do, and the result at one utilization does not depend on which others are asked for.
"""

import copy
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq._support.compiled import kernel
from corrq.methods.simulation.runs import Block, Run, Source
from corrq.models.laws import Law
from corrq.queueing.tail import BIN_SHIFT, BINS, Histogram, lowest_bin

_PIECE = 2**12  # customers whose waits are counted while they are still in the cache
_STEPS = "void(f8[::1], f8[::1], f8[::1], f8[:, ::1], f8[:, ::1], f8[::1])"


@dataclass(frozen=True)
class WaitTally:
    """The waits of some customers. Those of several groups add up."""

    total: float
    histogram: Histogram

    def __add__(self, other: "WaitTally") -> "WaitTally":
        return WaitTally(self.total + other.total, self.histogram + other.histogram)

    @property
    def mean(self) -> float:
        return self.total / (self.histogram.zeros + self.histogram.delayed)


class WaitCounter:
    """Serves blocks of customers at several utilizations, in memory that does not grow.

    Without `tails` it keeps only the means, which is faster.
    """

    def __init__(
        self, mean_service: float, utilizations: Sequence[float], servers: int, tails: bool = True
    ) -> None:
        self._tails = tails
        self._mean_gaps = mean_service / (servers * np.array(utilizations, dtype=float))
        self._lowest = lowest_bin(mean_service / servers)
        self._free = np.zeros((len(utilizations), servers))  # from the next arrival
        self._totals, self._customers = np.zeros(len(utilizations)), 0
        self._counts = np.zeros((len(utilizations), 1 + BINS), np.uint32)
        self._latest = np.empty((_PIECE, len(utilizations)))

    def serve(
        self, services: Floats, gaps: Floats, measured: bool, waits: Floats | None = None
    ) -> None:
        """`waits` gets each customer's wait, with a column for each utilization."""
        totals, free = np.zeros(len(self._free)), self._free
        recursion = _lindley if free.shape[1] == 1 else _first_free_server
        for start in range(0, len(services), len(self._latest)):
            piece = slice(start, start + len(self._latest))
            latest = self._latest[: len(services[piece])] if waits is None else waits[piece]
            recursion(services[piece], gaps[piece], self._mean_gaps, free, latest, totals)
            if measured and self._tails:
                _count(latest.view(np.int64), BIN_SHIFT, self._lowest, self._counts)
        if measured:
            self._totals += totals
            self._customers += len(services)

    def sibling(self) -> "WaitCounter":
        """A counter of its own for the same queues, so that either can serve the next customers."""
        other = copy.copy(self)
        other._totals, other._counts = np.zeros_like(self._totals), np.zeros_like(self._counts)
        other._customers = 0
        return other

    def serve_all(self, blocks: Iterable[Block]) -> "WaitCounter":
        for block in blocks:
            self.serve(*block)
        return self

    @property
    def mean(self) -> Floats:
        """The mean time in the queue, without service."""
        return self._totals / self._customers

    @property
    def histograms(self) -> list[Histogram]:
        return [Histogram.of(counted, self._lowest) for counted in self._counts]

    @property
    def tallies(self) -> list[WaitTally]:
        return list(map(WaitTally, self._totals.tolist(), self.histograms))


def simulate_waits(
    run: Run,
    arrivals: Law | Source,
    utilizations: Sequence[float],
    rng: np.random.Generator,
    servers: int = 1,
    tails: bool = True,
) -> WaitCounter:
    counter = WaitCounter(run.mean_service, utilizations, servers, tails)
    return counter.serve_all(run.blocks(arrivals, rng))


@kernel(_STEPS)
def _lindley(
    services: Floats, gaps: Floats, mean_gaps: Floats, free: Floats, waits: Floats, totals: Floats
) -> None:
    """W' = max(W + S - A, 0) for each queue. Fills `waits`, and adds them to `totals`."""
    ahead, sums = free.ravel().copy(), totals.copy()  # copies, which nothing else can overlap
    for n in range(len(services)):
        service, gap, row = services[n], gaps[n], waits[n]
        for queue in range(len(ahead)):  # innermost, so that it becomes vector instructions
            row[queue] = wait = ahead[queue]
            sums[queue] += wait
            ahead[queue] = max(wait + (service - mean_gaps[queue] * gap), 0.0)
    for queue in range(len(ahead)):
        free[queue, 0], totals[queue] = ahead[queue], sums[queue]


@kernel(_STEPS)
def _first_free_server(
    services: Floats, gaps: Floats, mean_gaps: Floats, free: Floats, waits: Floats, totals: Floats
) -> None:
    """The same for several servers. Each row of `free` is a heap of the times when they are free.

    So a customer costs the logarithm of their number. The clock restarts with each call, which
    keeps the waits as precise late in a run as early.
    """
    servers = free.shape[1]
    for queue in range(len(free)):
        heap, clock = free[queue], 0.0
        for n in range(len(services)):
            start = max(heap[0], clock)
            waits[n, queue] = start - clock
            totals[queue] += start - clock
            end, place, child = start + services[n], 0, 1
            while child < servers:
                child += heap[min(child + 1, servers - 1)] < heap[child]
                if heap[child] >= end:
                    break
                heap[place], place, child = heap[child], child, 2 * child + 1
            heap[place] = end
            clock += mean_gaps[queue] * gaps[n]
        for server in range(servers):
            heap[server] -= clock


@kernel("void(int64[:, ::1], int64, int64, uint32[:, ::1])")
def _count(bits: Integers, shift: int, lowest: int, counts: Integers) -> None:
    """Add waits, seen as whole numbers, to the zeros and the bins of their queue."""
    queues, size = counts.shape
    flat, cells, places = bits.ravel(), counts.ravel(), np.empty(bits.size, np.uint32)
    for n in range(len(flat)):  # by itself, so that it becomes vector instructions
        places[n] = min(max((flat[n] >> shift) - lowest + 1, 1), size - 1) * (flat[n] > 0)
    at = np.uint64  # an unsigned index needs no test for a negative one
    for n in range(len(bits)):
        for queue in range(queues):
            cells[at(queue * size + places[at(n * queues + queue)])] += 1
