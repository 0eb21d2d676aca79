"""The waits of first-come-first-served queues, from empty: Lindley's recursion for one server.

All utilizations share one sequence of interarrival times, rescaled. Drawing it costs more than
the queues do, and the result at one utilization does not depend on which others are asked for.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq._support.compiled import kernel
from corrq.methods.simulation.runs import Block, Run, Source
from corrq.models.laws import Law
from corrq.queueing.tail import BIN_SHIFT, BINS, Histogram, lowest_bin


class WaitCounter:
    """Serves blocks of customers at several utilizations, in memory that does not grow."""

    def __init__(self, mean_service: float, utilizations: Sequence[float], servers: int) -> None:
        self._mean_gaps = mean_service / (servers * np.array(utilizations, dtype=float))
        self._lowest = lowest_bin(mean_service / servers)
        self._free = np.zeros((len(utilizations), servers))  # from the next arrival
        self._totals, self._customers = np.zeros(len(utilizations)), 0
        self._counts = np.zeros((len(utilizations), 1 + BINS), np.uint32)

    def serve(self, services: Floats, gaps: Floats, measured: bool) -> Floats:
        """Each customer's wait, with a column for each utilization."""
        waits = np.empty((len(services), len(self._mean_gaps)))
        if self._free.shape[1] == 1:
            totals = _lindley(services, gaps, self._mean_gaps, self._free.ravel(), waits)
        else:
            totals = _first_free_server(services, gaps, self._mean_gaps, self._free, waits)
        if measured:
            self._totals += totals
            self._customers += len(services)
            _count(waits.view(np.int64), BIN_SHIFT, self._lowest, self._counts)
        return waits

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


def simulate_waits(
    run: Run,
    arrivals: Law | Source,
    utilizations: Sequence[float],
    rng: np.random.Generator,
    servers: int = 1,
) -> WaitCounter:
    counter = WaitCounter(run.mean_service, utilizations, servers)
    return counter.serve_all(run.blocks(arrivals, rng))


@kernel("float64[::1](float64[::1], float64[::1], float64[::1], float64[::1], float64[:, ::1])")
def _lindley(
    services: Floats, gaps: Floats, mean_gaps: Floats, ahead: Floats, waits: Floats
) -> Floats:
    """W' = max(W + S - A, 0) for each queue. Fills `waits`, and returns their sums."""
    totals = np.zeros(len(ahead))
    for n in range(len(services)):
        service, gap = services[n], gaps[n]
        for queue in range(len(ahead)):  # innermost, so that it becomes vector instructions
            waits[n, queue] = wait = ahead[queue]
            totals[queue] += wait
            ahead[queue] = max(wait + (service - mean_gaps[queue] * gap), 0.0)
    return totals


@kernel("float64[::1](float64[::1], float64[::1], float64[::1], float64[:, ::1], float64[:, ::1])")
def _first_free_server(
    services: Floats, gaps: Floats, mean_gaps: Floats, free: Floats, waits: Floats
) -> Floats:
    """The same for several servers. Each row of `free` is a heap of the times when they are free.

    So a customer costs the logarithm of their number. The clock restarts with each block, which
    keeps the waits as precise late in a run as early.
    """
    totals, servers = np.zeros(len(free)), free.shape[1]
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
    return totals


@kernel("void(int64[:, ::1], int64, int64, uint32[:, ::1])")
def _count(bits: Integers, shift: int, lowest: int, counts: Integers) -> None:
    """Add waits, seen as whole numbers, to the zeros and the bins of their queue."""
    at, top = np.uint64, counts.shape[1] - 1  # an unsigned index needs no test for a negative one
    for n in range(len(bits)):
        for queue in range(len(counts)):
            place = min(max((bits[n, queue] >> shift) - lowest + 1, 1), top)
            counts[queue, at(place * (bits[n, queue] > 0))] += 1
