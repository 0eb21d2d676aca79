"""The queue with all that Lindley's recursion lacks: a capacity, patience and a schedule."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq._support.compiled import kernel
from corrq.data.traces import DRAWN_TYPE
from corrq.queueing.queue import Queue
from corrq.queueing.tail import BIN_SHIFT, BINS, Histogram, lowest_bin
from corrq.simulator.driver import Counter, Feed, Source, gap_scales
from corrq.simulator.tallies import ABANDONED, LOST, WaitTally

_NONE = np.empty(0)
_ROUNDING = 1e-7  # mean service times: a drawn trace has seven digits
_RESTART = 1e5  # mean service times, after which a clock goes back to 0 to keep its digits


class _State:
    """Of one queue, between two blocks of customers."""

    def __init__(self, queue: Queue) -> None:
        self.times = np.zeros(2)  # of the next arrival, and of the earliest next start
        self.cursors = np.zeros(4, np.int64)  # see the kernel
        self.ends = np.zeros(queue.servers)  # a heap, of the jobs in service
        self.places = np.zeros(queue.capacity or 0)  # when each is free

    def restart(self) -> None:
        for times in (self.ends, self.places, self.times):
            times -= float(self.times[0])


class StationCounter(Counter[WaitTally]):
    """For queues that differ only in ρ and in their capacity, on the same random numbers.

    A customer who is not served uses up no service time, unless it is a log's, whose own that is.
    """

    def __init__(self, feed: Feed, queues: Sequence[Queue]) -> None:
        first, schedule = queues[0], queues[0].schedule
        self._trace, self._mean = np.require(feed.trace, float, ["C", "W"]), feed.mean
        self._scales, self._states = gap_scales(queues, feed.mean), list(map(_State, queues))
        self._first, self._tie = first, 0.0
        if first.arrivals.has_repeats and first.service.has_repeats:  # then events can coincide
            self._tie, self._trace = _ROUNDING * feed.mean, self._trace.copy()
            for value in first.service.constants:  # with the digits that drawing it took away
                self._trace[self._trace == DRAWN_TYPE.type(value)] = value
        self._patience: Source = lambda size: _NONE
        if first.patience:
            rng = first.service.sampling.stream("patience", feed.replication)
            self._patience = partial(first.patience.sample, rng)
        self._changes = np.append(schedule.starts[1:] if schedule else [], np.inf)
        self._on_duty = np.array(schedule.servers if schedule else [first.servers], np.int64)
        sizes = np.empty(0, int) if feed.edges is None else np.diff(feed.edges)
        self._part_of = np.repeat(np.arange(len(sizes), dtype=np.uint8), sizes)
        self._lowest = lowest_bin(feed.mean / first.servers)
        self._sums = np.zeros((len(queues), feed.parts, 3))  # the waits, the lost, the abandoned
        self._counts = np.zeros((len(queues), feed.parts, 1 + BINS), np.uint32)

    def serve(self, gaps: Floats, part: int | None, waits: Floats | None = None) -> None:
        """`waits` gets each customer's wait or fate, with a column for each queue."""
        patience, outcomes = self._patience(len(gaps)), np.empty(len(gaps))
        for queue, state in enumerate(self._states):
            position = state.cursors[0]
            _serve(
                services=self._trace,
                is_paired=self._first.is_log,
                gaps=gaps,
                scale=self._scales[queue],
                patience=patience,
                changes=self._changes,
                on_duty=self._on_duty,
                rounding=_ROUNDING * self._mean,
                tie=self._tie,
                lost=LOST,
                abandoned=ABANDONED,
                times=state.times,
                cursors=state.cursors,
                ends=state.ends,
                places=state.places,
                outcomes=outcomes,
            )
            if part is not None:
                _tally(
                    *(outcomes, part, self._part_of, position, BIN_SHIFT, self._lowest, LOST),
                    *(self._sums[queue], self._counts[queue]),
                )
            if waits is not None:
                waits[:, queue] = outcomes
            if state.times[0] > _RESTART * self._mean and not self._first.schedule:
                state.restart()

    def tallies(self, part: int = 0) -> list[WaitTally]:
        pairs = zip(self._sums[:, part].tolist(), self._counts[:, part], strict=True)
        longest = self._first.patience.longest if self._first.patience else None
        return [
            WaitTally(total, Histogram.of(counts, self._lowest), int(lost), int(abandoned), longest)
            for (total, lost, abandoned), counts in pairs
        ]


@kernel(
    "void(f8[::1], b1, f8[::1], f8, f8[::1], f8[::1], i8[::1], f8, f8, f8, f8,"
    " f8[::1], i8[::1], f8[::1], f8[::1], f8[::1])"
)
def _serve(
    services: Floats,
    is_paired: bool,
    gaps: Floats,
    scale: float,
    patience: Floats,
    changes: Floats,
    on_duty: Integers,
    rounding: float,
    tie: float,
    lost: float,
    abandoned: float,
    times: Floats,
    cursors: Integers,
    ends: Floats,
    places: Floats,
    outcomes: Floats,
) -> None:
    """First come, first served: a customer's fate is known on arrival, from those before it.

    Its start is the first moment at which fewer are in service than on duty. No later customer
    can start sooner, whether or not this one stays for it.

    Events that are less than `tie` apart are put at one moment, so that rounding cannot build up
    between them. A customer whose patience ends just as its turn comes is served.
    """
    clock, start = times[0], times[1]
    position, busy, period, oldest = cursors[0], cursors[1], cursors[2], cursors[3]
    room, has_patience = len(places), len(patience) > 0
    leave_in_order = len(ends) == 1 and not has_patience  # then `places` is a ring, not a heap
    for n in range(len(gaps)):
        if tie and room and abs(places[oldest] - clock) < tie:
            clock = places[oldest]
        start = max(start, clock)
        while True:
            while changes[period] <= start:
                period += 1
            if busy < on_duty[period]:
                break
            if busy == 0 or ends[0] > changes[period]:
                start = changes[period]
                continue
            start, busy = max(start, ends[0]), busy - 1
            last, place, child = ends[busy], 0, 1
            while child < busy:
                child += ends[min(child + 1, busy - 1)] < ends[child]
                if ends[child] >= last:
                    break
                ends[place], place, child = ends[child], child, 2 * child + 1
            ends[place] = last

        # A job that arrives just as another ends takes its place, whatever the rounding says.
        start = start if start - clock > rounding else clock
        wait = start - clock
        if tie and has_patience and abs(wait - patience[n]) < tie:
            start, wait = clock + patience[n], patience[n]
        if room and places[oldest] > clock + rounding:
            outcomes[n] = lost
        else:
            if has_patience and patience[n] < wait:
                outcomes[n], leaves = abandoned, clock + patience[n]
            else:
                outcomes[n], leaves = wait, start + services[position]
                position += not is_paired
                place, busy = busy, busy + 1
                while place and ends[(place - 1) // 2] > leaves:
                    ends[place], place = ends[(place - 1) // 2], (place - 1) // 2
                ends[place] = leaves
            if room and leave_in_order:
                places[oldest], oldest = leaves, (oldest + 1) * (oldest + 1 < room)
            elif room:
                place, child = 0, 1
                while child < room:
                    child += places[min(child + 1, room - 1)] < places[child]
                    if places[child] >= leaves:
                        break
                    places[place], place, child = places[child], child, 2 * child + 1
                places[place] = leaves
        position += is_paired
        position *= position < len(services)
        clock += scale * gaps[n]
    times[0], times[1] = clock, start
    cursors[0], cursors[1], cursors[2], cursors[3] = position, busy, period, oldest


@kernel("void(f8[::1], i8, u1[::1], i8, i8, i8, f8, f8[:, ::1], u4[:, ::1])")
def _tally(
    outcomes: Floats,
    part: int,
    part_of: Integers,
    position: int,
    shift: int,
    lowest: int,
    lost: float,
    sums: Floats,
    counts: Integers,
) -> None:
    """With `part_of`, a customer counts for the part of the trace that is next to be served."""
    bits, last = outcomes.view(np.int64), counts.shape[1] - 1
    for n in range(len(outcomes)):
        if len(part_of):
            part = part_of[position]
            position += outcomes[n] >= 0
            position *= position < len(part_of)
        if outcomes[n] >= 0:
            sums[part, 0] += outcomes[n]
            cell = min(max((bits[n] >> shift) - lowest + 1, 1), last) * (bits[n] > 0)
            counts[part, cell] += 1
        else:
            sums[part, 1 if outcomes[n] == lost else 2] += 1
