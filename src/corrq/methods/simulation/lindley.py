"""Simulation of a first-come-first-served single server, by Lindley's recursion.

All utilizations share one sequence of interarrival times, rescaled. Drawing it costs more than
the queues do, and the result at one utilization does not depend on which others are asked for.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.compiled import kernel
from corrq.models.laws import Law
from corrq.queueing.occupancy import Occupancy

_BLOCK = 2**15


def replay_sizes(length: int, customers: int, warmup: int) -> tuple[int, int]:
    """A measured trace is served for whole cycles, so that every value has the same weight.

    The warm-up is at least one cycle, because a drifting trace can end with a long queue.
    """
    return math.ceil(customers / length) * length, max(warmup, length)


@dataclass(frozen=True)
class Run:
    """One replication: the service times, read in a cycle, and how many to serve."""

    services: Floats
    mean_service: float
    customers: int
    warmup: int = 0

    @classmethod
    def replay(cls, trace: Floats, customers: int, warmup: int) -> "Run":
        return cls(trace, float(trace.mean()), *replay_sizes(len(trace), customers, warmup))

    def blocks(
        self, arrivals: Law, rng: np.random.Generator
    ) -> Iterator[tuple[Floats, Floats, bool]]:
        """Service times, the gaps of mean 1 that follow them, and whether the warm-up is over."""
        gaps = arrivals.with_mean(1.0)
        position = 0
        for measured, count in ((False, self.warmup), (True, self.customers)):
            for done in range(0, count, _BLOCK):
                size = min(_BLOCK, count - done)
                yield self._stretch(position, size), gaps.sample(rng, size), measured
                position = (position + size) % len(self.services)

    def _stretch(self, position: int, size: int) -> Floats:
        head = self.services[position : position + size]
        missing = size - len(head)
        return np.concatenate([head, np.resize(self.services[:missing], missing)], dtype=float)


@dataclass(frozen=True)
class Outcome:
    """The outcome of one replication, at each utilization."""

    mean: Floats  # time in the queue, without service
    delayed: Floats  # the number of customers who waited at all


def simulate_waits(
    run: Run, arrivals: Law, utilizations: Sequence[float], rng: np.random.Generator
) -> Outcome:
    """Mean waits of one replication that starts empty."""
    mean_gaps = run.mean_service / np.array(utilizations, dtype=float)
    waits = np.zeros(len(mean_gaps))
    totals = np.zeros((2, len(mean_gaps)))
    for services, gaps, measured in run.blocks(arrivals, rng):
        sums = _lindley(services, gaps, mean_gaps, waits)
        if measured:
            totals += sums
    return Outcome(mean=totals[0] / run.customers, delayed=totals[1])


@kernel("float64[:, ::1](float64[::1], float64[::1], float64[::1], float64[::1])")
def _lindley(services: Floats, gaps: Floats, mean_gaps: Floats, waits: Floats) -> Floats:
    """W' = max(W + S - A, 0) for each queue, in place. Returns the sums of W and of [W > 0]."""
    sums = np.zeros((2, len(waits)))
    totals, delayed = sums[0], sums[1]
    for n in range(len(services)):
        service, gap = services[n], gaps[n]
        for queue in range(len(waits)):  # innermost, so that it becomes vector instructions
            wait = waits[queue]
            totals[queue] += wait
            delayed[queue] += wait > 0
            waits[queue] = max(wait + (service - mean_gaps[queue] * gap), 0.0)
    return sums


def simulate_occupancy(
    run: Run, arrivals: Law, utilizations: Sequence[float], rng: np.random.Generator
) -> list[Occupancy]:
    """The time-average number in the system, in one replication that starts empty."""
    pending: list[Floats] = [np.empty(0) for _ in utilizations]
    durations: list[Floats] = [np.zeros(0) for _ in utilizations]
    for services, gaps, measured in run.blocks(arrivals, rng):
        for queue, rho in enumerate(utilizations):
            block, pending[queue] = _time_at_levels(
                services, gaps, run.mean_service / rho, pending[queue]
            )
            if measured:
                shorter, longer = sorted((durations[queue], block), key=len)
                longer[: len(shorter)] += shorter
                durations[queue] = longer
    return [Occupancy.from_probabilities(times) for times in durations]


@kernel("UniTuple(float64[::1], 2)(float64[::1], float64[::1], float64, float64[::1])")
def _time_at_levels(
    services: Floats, gaps: Floats, mean_gap: float, pending: Floats
) -> tuple[Floats, Floats]:
    """The time spent at each level, and the departures still to come at the end of the block.

    Times count from the block's first arrival, before which `pending` were in the system.
    """
    present, count = len(pending), len(services)
    arrivals = np.zeros(count + 1)
    departures = np.empty(present + count + 1)
    for n in range(present):  # loops, because array expressions take seconds to compile
        departures[n] = pending[n]
    departures[-1] = np.inf
    free = pending[-1] if present else 0.0
    for n in range(count):
        free = max(free, arrivals[n]) + services[n]
        departures[present + n] = free
        arrivals[n + 1] = arrivals[n] + mean_gap * gaps[n]

    durations = np.zeros(present + count + 1)
    arrived = departed = highest = 0
    clock = 0.0
    while arrived <= count:
        level = present + arrived - departed
        event = min(arrivals[arrived], departures[departed])
        durations[level] += event - clock
        clock, highest = event, max(highest, level)
        # Arithmetic in place of a branch, which the processor could not predict.
        arriving = int(arrivals[arrived] <= departures[departed])
        arrived += arriving
        departed += 1 - arriving
    for n in range(departed, present + count):
        departures[n] -= clock
    return durations[: highest + 1], departures[departed : present + count]
