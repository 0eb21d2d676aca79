"""The steady state of the queue that serves a trace in a cycle. Time is in mean service times."""

import math
from functools import cached_property
from typing import Protocol

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.methods.spitzer.atoms import Atoms
from corrq.methods.spitzer.carry import COLUMNS, LONG_TRACE, steady_masses
from corrq.methods.spitzer.cycle import Cycle
from corrq.methods.spitzer.gaps import Gaps
from corrq.methods.spitzer.grid import WaitGrid
from corrq.queueing.tail import BIN_SHIFT, BINS, Histogram, TabulatedTail, lowest_bin

_TAIL_POINTS = 200
_TAIL_STRIDE = 5  # a tail is smooth in the gap, and needs only every fifth point of its quadrature
_HEAVY_TRAFFIC = 0.95
_DECAY = 12  # no customer's wait passes the top node with a probability over exp(-12)


class SteadyState(Protocol):
    @property
    def mean_wait(self) -> float:
        """The mean time in the queue, without service."""

    @property
    def sojourn(self) -> Atoms:
        """The wait plus the service time."""

    @property
    def tail(self) -> TabulatedTail:
        """P(W > t)."""


def steady_state(cycle: Cycle, gaps: Gaps, rho: float, fine: bool = False) -> SteadyState:
    """The queue. Its grid doubles where that is cheap, and where heavy traffic needs it."""
    if not gaps.scv:
        return DeterministicArrivals(cycle, rho)
    doublings = (len(cycle) <= LONG_TRACE) + (rho > _HEAVY_TRAFFIC)
    if fine:
        doublings = max(doublings + 1, 2)
    return RandomArrivals(cycle, gaps, rho, nodes=COLUMNS * 2**doublings)


class RandomArrivals:
    """Random arrivals, averaged out on a grid of this many nodes."""

    def __init__(self, cycle: Cycle, gaps: Gaps, rho: float, nodes: int) -> None:
        self._services, codes = cycle.rounded
        # Half a typical step of the wait, from one customer to the next.
        self._knee = math.hypot(cycle.deviation, min(math.sqrt(gaps.scv), 1.0)) / 2
        self._grid = WaitGrid.spanning(_longest_wait(cycle, gaps, rho), self._knee, nodes)
        self._gap = gap = Atoms(gaps.single.values / rho, gaps.single.masses)
        transitions = self._grid.transitions(self._services, gap)
        self._masses = steady_masses(transitions, codes, self._grid.nodes, slack=1 / rho - 1)

    @property
    def mean_wait(self) -> float:
        return max(float(self._masses.sum(axis=0) @ self._grid.nodes), 0.0)

    @cached_property
    def sojourn(self) -> Atoms:
        times = np.add.outer(self._services, self._grid.nodes)
        grid = WaitGrid.spanning(times.max(), self._knee, len(self._grid.nodes))
        return grid.smooth(times.ravel(), self._masses.ravel())

    @property
    def tail(self) -> TabulatedTail:
        """One more step of the recursion: P(W > t) = P(T > t + A), for the sojourn time T."""
        sojourn, fewer = self.sojourn, slice(None, None, _TAIL_STRIDE)
        gap = Atoms.from_unsorted(self._gap.values[fewer], self._gap.masses[fewer])
        above = np.cumsum(sojourn.masses[::-1])[::-1] - sojourn.masses / 2
        times = WaitGrid.spanning(sojourn.values[-1], self._knee / 8, _TAIL_POINTS).nodes
        beyond = np.interp(np.add.outer(times, gap.values), sojourn.values, above, left=1, right=0)
        return TabulatedTail(times, np.minimum.accumulate(np.clip(beyond @ gap.masses, 0, 1)))


class DeterministicArrivals:
    """Deterministic arrivals, for which Lindley's recursion has nothing to average."""

    def __init__(self, cycle: Cycle, rho: float) -> None:
        self._cycle, self._gap = cycle, 1 / rho

    @cached_property
    def mean_wait(self) -> float:
        total = sum(float(waits.sum()) for waits, _ in self._cycle.paced(self._gap))
        return total / len(self._cycle)

    @property
    def sojourn(self) -> Atoms:
        """Merged between one arrival and the next, which changes no E[(T - A_n)+]."""
        bins = int(self._cycle.peak(self._gap) / self._gap) + 3
        totals: Floats = np.zeros((2, bins))
        for waits, services in self._cycle.paced(self._gap):
            times = waits + services
            arrivals = (times / self._gap).astype(np.intp)
            totals += np.bincount(arrivals, None, bins), np.bincount(arrivals, times, bins)
        counts, sums = totals[:, totals[0] > 0]
        return Atoms(sums / counts, counts / counts.sum())

    @property
    def tail(self) -> TabulatedTail:
        counted, lowest = np.zeros(1 + BINS), lowest_bin(1.0)
        for waits, _ in self._cycle.paced(self._gap):
            bins = np.clip((waits.view(np.int64) >> BIN_SHIFT) - lowest + 1, 1, BINS)
            counted += np.bincount(np.where(waits > 0, bins, 0), minlength=1 + BINS)
        return Histogram.of(counted, lowest).tail()


def _longest_wait(cycle: Cycle, gaps: Gaps, rho: float) -> float:
    """A bound on the waits: W <= max(B_n - n g) + max(n g - A_n), for any constant gap g.

    The gaps tried are 1 + powers of 2, so that utilizations share their passes over the trace.
    """
    slack = math.log2(1 / rho - 1)
    bounds = []
    for power in range(min(math.floor(slack) - 2, 0), min(math.ceil(slack), 8)):
        gap = 1 + 2.0**power
        if rate := rho * gaps.decay_rate(rho * gap):
            bounds.append(cycle.peak(gap) + _DECAY / rate)
    if not bounds:
        raise Unavailable(f"ρ = {rho} is too close to 1 for arrivals that vary so much")
    return min(bounds)
