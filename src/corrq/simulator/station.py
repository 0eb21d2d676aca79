"""The queue with all that Lindley's recursion lacks: a capacity, patience and a schedule."""

from collections.abc import Sequence

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq._support.compiled import inlined, kernel
from corrq.data.traces import DRAWN_TYPE
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.tail import BIN_SHIFT, BINS, Histogram, lowest_bin
from corrq.simulator.driver import Counter, Feed, gap_scales, patience_in
from corrq.simulator.heap import replace_earliest, sift_down, sift_up
from corrq.simulator.tallies import ABANDONED, LOST, WaitTally

_NONE = np.empty(0)
_ROUNDING = 1e-7  # mean service times: a drawn trace has seven digits
_RESTART = 1e5  # mean service times, after which a clock goes back to 0 to keep its digits


class StationCounter(Counter[WaitTally]):
    """For queues that differ only in ρ and in their capacity, on the same random numbers.

    A customer who is not served uses up no service time, unless it is a log's, whose own that is.
    """

    def __init__(self, feed: Feed, queues: Sequence[QueueingSystem]) -> None:
        first, schedule = queues[0], queues[0].schedule
        self._trace, self._mean = np.require(feed.trace, float, ["C", "W"]), feed.mean
        self._scales = gap_scales(queues, feed.mean)
        self._rooms = np.array([queue.capacity or 0 for queue in queues], np.int64)
        self._first, self._tie = first, 0.0
        if first.arrivals.has_repeats and first.service.has_repeats:  # then events can coincide
            self._tie, self._trace = _ROUNDING * feed.mean, self._trace.copy()
            for value in first.service.constants:  # with the digits that drawing it took away
                self._trace[self._trace == DRAWN_TYPE.type(value)] = value
        self._patience = feed.patience or patience_in(first, 0) or (lambda size: _NONE)
        self._changes = np.append(schedule.starts[1:] if schedule else [], np.inf)
        self._on_duty = np.array(schedule.servers if schedule else [], np.int64)
        # The state of each queue between two blocks of customers:
        self._times = np.zeros((len(queues), 2))  # of the next arrival, and of the latest start
        self._cursors = np.zeros((len(queues), 4), np.int64)  # see the kernel
        self._ends = np.zeros((len(queues), first.servers))  # a heap, of the services
        self._places = np.zeros((len(queues), self._rooms.max()))  # when each is free
        sizes = np.empty(0, int) if feed.edges is None else np.diff(feed.edges)
        self._part_of = np.repeat(np.arange(len(sizes), dtype=np.uint8), sizes)
        self._lowest = lowest_bin(feed.mean / first.servers)
        self._sums = np.zeros((len(queues), feed.parts, 3))  # the waits, the lost, the abandoned
        self._counts = np.zeros((len(queues), feed.parts, 1 + BINS), np.uint32)

    def serve(self, gaps: Floats, part: int | None, waits: Floats | None = None) -> None:
        """`waits` gets each customer's wait or fate, with a column for each queue."""
        outcomes, positions = np.empty((len(self._scales), len(gaps))), self._cursors[:, 0].copy()
        _serve(
            (self._trace, gaps, self._patience(len(gaps)), self._changes),
            (_ROUNDING * self._mean, self._tie, _RESTART * self._mean, LOST, ABANDONED),
            self._first.is_log,
            self._on_duty,
            self._scales,
            self._rooms,
            self._cursors,
            (self._times, self._ends, self._places, outcomes),
        )
        if part is not None:
            bins = BIN_SHIFT, self._lowest
            _tally(outcomes, part, self._part_of, positions, bins, LOST, self._sums, self._counts)
        if waits is not None:
            waits[:] = outcomes.T

    def tallies(self, part: int = 0) -> list[WaitTally]:
        pairs = zip(self._sums[:, part].tolist(), self._counts[:, part], strict=True)
        longest = self._first.patience.longest if self._first.patience else None
        return [
            WaitTally(total, Histogram.of(counts, self._lowest), int(lost), int(abandoned), longest)
            for (total, lost, abandoned), counts in pairs
        ]


@kernel(
    "void(UniTuple(f8[::1], 4), UniTuple(f8, 5), b1, i8[::1], f8[::1], i8[::1], i8[:, ::1],"
    " UniTuple(f8[:, ::1], 4))"
)
def _serve(
    shared: tuple[Floats, ...],
    constants: tuple[float, ...],
    is_paired: bool,
    on_duty: Integers,
    scales: Floats,
    rooms: Integers,
    cursors: Integers,
    by_queue: tuple[Floats, ...],
) -> None:
    """All queues in one call, since the jackknife serves only a hundred customers at a time."""
    times, ends, places, outcomes = by_queue
    for queue, room in enumerate(rooms):
        own = times[queue], ends[queue], places[queue, :room], outcomes[queue]
        _serve_one(shared, constants, is_paired, on_duty, scales[queue], cursors[queue], own)


@inlined
def _serve_one(
    shared: tuple[Floats, ...],
    constants: tuple[float, ...],
    is_paired: bool,
    on_duty: Integers,
    scale: float,
    cursors: Integers,
    own: tuple[Floats, ...],
) -> None:
    """First come, first served: a customer's fate is known on arrival, from those before it.

    Its start is the first moment at which fewer are in service than on duty. No later customer
    can start sooner, whether or not this one stays for it.

    Events that are less than `tie` apart are put at one moment, so that rounding cannot build up
    between them. A customer whose patience ends just as its turn comes is served.
    """
    (services, gaps, patience, changes), (times, ends, places, outcomes) = shared, own
    rounding, tie, restart, lost, abandoned = constants
    clock, start = times[0], times[1]
    position, busy, period, oldest = cursors[0], cursors[1], cursors[2], cursors[3]
    room, has_patience, has_shifts = len(places), len(patience) > 0, len(on_duty) > 0
    leave_in_order = len(ends) == 1 and not has_patience  # then `places` is a ring, not a heap
    for n in range(len(gaps)):
        if tie and room and abs(places[oldest] - clock) < tie:
            clock = places[oldest]
        if has_shifts:
            start, busy, period = _next_start(
                max(start, clock), busy, period, ends, changes, on_duty
            )
        else:
            start = ends[0]
        # A job that arrives just as another ends takes its place, whatever the rounding says.
        start = start if start - clock > rounding else clock
        wait = start - clock
        if tie and has_patience and abs(wait - patience[n]) < tie:
            start, wait = clock + patience[n], patience[n]

        is_served = False
        if room and places[oldest] > clock + rounding:
            outcomes[n] = lost
        else:
            if has_patience and patience[n] < wait:
                outcomes[n], leaves = abandoned, clock + patience[n]
            else:
                outcomes[n], leaves, is_served = wait, start + services[position], True
                if has_shifts:
                    sift_up(ends, busy, leaves)
                    busy += 1
                else:
                    replace_earliest(ends, leaves)
            if room and leave_in_order:
                places[oldest], oldest = leaves, oldest + 1 if oldest + 1 < room else 0
            elif room:
                replace_earliest(places, leaves)
        if is_served or is_paired:
            position = position + 1 if position + 1 < len(services) else 0
        clock += scale * gaps[n]

    if clock > restart and not has_shifts:
        for moments in (ends, places):
            for place in range(len(moments)):
                moments[place] -= clock
        clock = 0.0
    times[0], times[1] = clock, start
    cursors[0], cursors[1], cursors[2], cursors[3] = position, busy, period, oldest


@inlined
def _next_start(
    start: float, busy: int, period: int, ends: Floats, changes: Floats, on_duty: Integers
) -> tuple[float, int, int]:
    """The first moment from `start` with a free server, with the jobs in service and the period."""
    while True:
        while changes[period] <= start:
            period += 1
        if busy < on_duty[period]:
            return start, busy, period
        if busy == 0 or ends[0] > changes[period]:
            start = changes[period]
        else:
            start, busy = max(start, ends[0]), busy - 1
            sift_down(ends, busy, ends[busy])


@kernel("void(f8[:, ::1], i8, u1[::1], i8[::1], UniTuple(i8, 2), f8, f8[:, :, ::1], u4[:, :, ::1])")
def _tally(
    outcomes: Floats,
    part: int,
    part_of: Integers,
    positions: Integers,
    bins: tuple[int, int],
    lost: float,
    sums: Floats,
    counts: Integers,
) -> None:
    """With `part_of`, a customer counts for the part of the trace that is next to be served."""
    (shift, lowest), last = bins, counts.shape[2] - 1
    for queue, position in enumerate(positions):
        waits, totals, cells = outcomes[queue], sums[queue], counts[queue]
        bits = waits.view(np.int64)
        for n in range(len(waits)):
            if len(part_of):
                part = part_of[position]
            if waits[n] >= 0:
                position = position + 1 if position + 1 < len(part_of) else 0
                totals[part, 0] += waits[n]
                # A wait of 0 has the bits 0, and so reaches the first cell without a branch.
                cells[part, min(max((bits[n] >> shift) - lowest + 1, 1), last, bits[n])] += 1
            else:
                totals[part, 1 if waits[n] == lost else 2] += 1
