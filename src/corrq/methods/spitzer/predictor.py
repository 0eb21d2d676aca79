"""The `spitzer` method: the series over all the data, corrected for order by the recursion."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import CorrqError, Unavailable
from corrq.methods.spitzer.cycle import Cycle
from corrq.methods.spitzer.gaps import Gaps, gaps_of
from corrq.methods.spitzer.population import Waiting
from corrq.methods.spitzer.recursion import SteadyState, steady_state
from corrq.methods.spitzer.series import BlockSums, series_wait
from corrq.models.laws import Law
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.tail import TabulatedTail

#: A stretch should last this many relaxation times. The tail of N is noisier than the mean wait.
_RELAXATIONS_FOR_WAIT = 4_000
_RELAXATIONS_FOR_OCCUPANCY = 30_000

_SHORTEST_STRETCH = 2**19
_DIVISORS = (32, 8)  # the shorter stretches are these fractions of the values kept
_SEGMENTS = 16  # of a shorter stretch, spread over the values kept

_MOST_NEGATIVE_MASS = 1e-4
_HEAVIEST_TRAFFIC = 1 - 1e-6


class Predictor:
    """Waits and the number in the system, for the queue that serves these traces.

    The traces are joined end to end and served in a cycle, and utilization is relative to their
    overall mean. Each is read once. The mean wait is

        series(all values) × recursion(stretch) / series(stretch).

    The stretch of a single trace is all of it, which leaves just the recursion. Of several, up to
    `memory` bytes are kept, and each query serves as much of that as its queue needs.
    """

    def __init__(self, traces: Sequence[Floats], memory: int = 84_000_000) -> None:
        if not len(traces):
            raise CorrqError("there is no trace to predict from")
        self._data: Cycle | Survey
        # Small caches suffice, since the questions about one queue come together.
        self._steady_state = lru_cache(maxsize=2)(steady_state)
        self._series = lru_cache(maxsize=4)(series_wait)
        if len(traces) == 1:
            self._data = Cycle(_checked(traces[0]))
        else:
            replications = (_checked(traces[index]) for index in range(len(traces)))
            self._data = Survey.of(replications, len(traces), memory)

    @property
    def mean_service(self) -> float:
        return self._data.mean if isinstance(self._data, Cycle) else self._data.blocks.mean

    def mean_wait(self, arrivals: Law, rho: float) -> float:
        """The mean time in the queue, without service. The mean of `arrivals` is ignored."""
        _check_utilization(rho)
        gaps = gaps_of(arrivals)
        stretch = self._stretch(gaps, rho, _RELAXATIONS_FOR_WAIT)
        return self.mean_service * self._extended(
            self._steady_state(stretch, gaps, rho), stretch, gaps, rho
        )

    def tail(self, arrivals: Law, rho: float) -> TabulatedTail:
        """P(W > t) in the stretch, with its times scaled to agree with `mean_wait`."""
        _check_utilization(rho)
        gaps = gaps_of(arrivals)
        stretch = self._stretch(gaps, rho, _RELAXATIONS_FOR_WAIT)
        queue = self._steady_state(stretch, gaps, rho)
        scale = self._extended(queue, stretch, gaps, rho) / (queue.mean_wait or 1) or 1
        tail = queue.tail
        return TabulatedTail(self.mean_service * scale * tail.times, tail.survivals)

    def plain_wait(self, arrivals: Law, rho: float) -> float:
        """The series alone, with no correction for the order of the service times."""
        _check_utilization(rho)
        return self.mean_service * self._series(self._data.blocks, gaps_of(arrivals), rho)

    def occupancy(self, arrivals: Law, rho: float) -> Occupancy:
        """The time-average number in the system. Its mean agrees with `mean_wait`."""
        _check_utilization(rho)
        gaps = gaps_of(arrivals)
        stretch = self._stretch(gaps, rho, _RELAXATIONS_FOR_OCCUPANCY)
        queue = self._steady_state(stretch, gaps, rho)
        waiting = Waiting.given(queue.sojourn, gaps, rho)
        if waiting.negative_mass > _MOST_NEGATIVE_MASS:
            waiting = Waiting.given(steady_state(stretch, gaps, rho, fine=True).sojourn, gaps, rho)

        if stretch is self._stretch(gaps, rho, _RELAXATIONS_FOR_WAIT):
            return waiting.occupancy(rho, self._extended(queue, stretch, gaps, rho))
        return waiting.occupancy(rho, self.mean_wait(arrivals, rho) / self.mean_service)

    def _stretch(self, gaps: Gaps, rho: float, relaxations: int) -> Cycle:
        """In heavy traffic a queue forgets its state in about 2 E[W] / (1 - ρ) customers."""
        if isinstance(self._data, Cycle):
            return self._data
        if len(self._data.stretches) == 1:
            return self._data.stretches[0]
        relaxation = 2 * self._series(self._data.blocks, gaps, rho) / (1 - rho)
        return self._data.stretch(relaxations * relaxation)

    def _extended(self, queue: SteadyState, stretch: Cycle, gaps: Gaps, rho: float) -> float:
        """The wait over all the data in mean service times, given that of a stretch."""
        if isinstance(self._data, Cycle) or len(stretch) == self._data.blocks.count:
            return queue.mean_wait
        plain = self._series(stretch.blocks, gaps, rho)
        order = queue.mean_wait / plain if plain > 1e-12 else 1.0  # less is rounding
        return self._series(self._data.blocks, gaps, rho) * order


@dataclass(frozen=True)
class Survey:
    """One pass over many replications: the blocks of all of them, and stretches for the recursion.

    The stretches rise in length, and the last holds every value that was kept.
    """

    blocks: BlockSums
    stretches: list[Cycle]

    @classmethod
    def of(cls, replications: Iterable[Floats], count: int, memory: int) -> "Survey":
        """Keep as many replications as fit in `memory` bytes, evenly spaced among all `count`."""
        filled = 0
        for index, trace in enumerate(replications):
            if index == 0:
                blocks = BlockSums(float(trace.mean(dtype=float)), count * len(trace))
                dtype = np.result_type(trace, np.float32)
                kept = np.empty(memory // dtype.itemsize, dtype)
                wanted = min(math.ceil(len(kept) / len(trace)), count)
                chosen = {turn * count // wanted for turn in range(wanted)}
            blocks.add(trace)
            if index in chosen:
                size = min(len(trace), len(kept) - filled)
                kept[filled : filled + size] = trace[:size]
                filled += size
        blocks.close()
        parts = np.array_split(kept[:filled], _SEGMENTS)
        shorter = [
            np.concatenate([part[: len(part) // divisor] for part in parts])
            for divisor in _DIVISORS
            if filled // divisor >= _SHORTEST_STRETCH
        ]
        return cls(blocks, [Cycle(values) for values in [*shorter, kept[:filled]]])

    def stretch(self, customers: float) -> Cycle:
        """The shortest stretch that has this many customers, or else the longest."""
        return next((each for each in self.stretches if len(each) >= customers), self.stretches[-1])


def _checked(trace: Floats) -> Floats:
    trace = np.asarray(trace)
    if trace.ndim != 1 or not len(trace):
        raise CorrqError(
            f"a trace must be a list of service times, not an array of shape {trace.shape}; "
            "pass one trace as [trace]"
        )
    if not (trace.min() >= 0 and 0 < trace.max() < np.inf):
        raise CorrqError("service times must be finite and not negative, and not all zero")
    return trace


def _check_utilization(rho: float) -> None:
    if not 0 < rho < 1:
        raise CorrqError(f"the utilization must lie between 0 and 1, not {rho}")
    if rho > _HEAVIEST_TRAFFIC:
        raise Unavailable(f"ρ = {rho} is too close to 1 for the method's precision")
