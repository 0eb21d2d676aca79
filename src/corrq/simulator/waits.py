"""The waits of first-come-first-served queues, from empty: Lindley's recursion for one server.

All utilizations share one sequence of interarrival times, rescaled. Drawing it costs more than
the queues do, and the result at one utilization does not depend on which others are asked for.
"""

from collections.abc import Sequence

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq._support.compiled import kernel
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.tail import BIN_SHIFT, BINS, Histogram, lowest_bin
from corrq.simulator.driver import Counter, gap_scales, in_cycle
from corrq.simulator.heap import replace_earliest
from corrq.simulator.tallies import WaitTally

_PIECE = 2**12  # customers whose waits are counted while they are still in the cache
_STEPS = "void(f8[::1], f8[::1], f8[::1], f8[:, ::1], f8[:, ::1], f8[::1])"


class WaitCounter(Counter[WaitTally]):
    """For queues that differ only in ρ, in memory that does not grow."""

    def __init__(
        self, trace: Floats, mean: float, queues: Sequence[QueueingSystem], parts: int = 1
    ) -> None:
        self._services, self._scales = in_cycle(trace), gap_scales(queues, mean)
        self._lowest = lowest_bin(mean / queues[0].servers)
        self._free = np.zeros((len(queues), queues[0].servers))  # from the next arrival
        self._totals = np.zeros((parts, len(queues)))
        self._counts = np.zeros((parts, len(queues), 1 + BINS), np.uint32)
        self._latest = np.empty((_PIECE, len(queues)))

    def serve(self, gaps: Floats, part: int | None, waits: Floats | None = None) -> None:
        """`waits` gets each customer's wait, with a column for each queue."""
        services, totals, free = self._services(len(gaps)), np.zeros(len(self._free)), self._free
        recursion = _lindley if free.shape[1] == 1 else _first_free_server
        for start in range(0, len(gaps), _PIECE):
            piece = slice(start, start + _PIECE)
            latest = self._latest[: len(gaps[piece])] if waits is None else waits[piece]
            recursion(services[piece], gaps[piece], self._scales, free, latest, totals)
            if part is not None:
                _count(latest.view(np.int64), BIN_SHIFT, self._lowest, self._counts[part])
        if part is not None:
            self._totals[part] += totals

    def tallies(self, part: int = 0) -> list[WaitTally]:
        histograms = (Histogram.of(counted, self._lowest) for counted in self._counts[part])
        return list(map(WaitTally, self._totals[part].tolist(), histograms))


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

    This is the recursion of Kiefer and Wolfowitz. The clock restarts with each call, which keeps
    the waits as precise late in a run as early.
    """
    for queue in range(len(free)):
        heap, clock, total = free[queue], 0.0, totals[queue]
        for n in range(len(services)):
            start = max(heap[0], clock)
            waits[n, queue] = start - clock
            total += start - clock
            replace_earliest(heap, start + services[n])
            clock += mean_gaps[queue] * gaps[n]
        totals[queue] = total
        for server in range(len(heap)):
            heap[server] -= clock


@kernel("void(int64[:, ::1], int64, int64, uint32[:, ::1])")
def _count(bits: Integers, shift: int, lowest: int, counts: Integers) -> None:
    """Add waits, seen as whole numbers, to the zeros and the bins of their queue."""
    queues, size = counts.shape
    flat, cells, places = bits.ravel(), counts.ravel(), np.empty(bits.size, np.uint32)
    for n in range(len(flat)):  # by itself, so that it becomes vector instructions
        places[n] = min(max((flat[n] >> shift) - lowest + 1, 1), size - 1) if flat[n] > 0 else 0
    at = np.uint64  # an unsigned index needs no test for a negative one
    for n in range(len(bits)):
        for queue in range(queues):
            cells[at(queue * size + places[at(n * queues + queue)])] += 1
