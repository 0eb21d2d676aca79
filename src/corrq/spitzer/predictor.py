"""The `spitzer` method: the series over all the data, corrected for order by an exact replay."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from corrq.arrays import Floats
from corrq.distributions import Distribution
from corrq.errors import CorrqError
from corrq.occupancy import Occupancy
from corrq.spitzer.blocks import BlockSums
from corrq.spitzer.cycle import Cycle
from corrq.spitzer.gaps import Gaps, gaps_of
from corrq.spitzer.population import Waiting
from corrq.spitzer.replay import replay
from corrq.spitzer.series import series_wait

#: Of several replications, this many values are carried.
STRETCH = 2**20
_MOST_SEGMENTS = 8
_MOST_RIPPLE = 1e-4


class Predictor:
    """Waits and the number in the system, for the queue that serves these traces.

    The traces are joined end to end and replayed in a cycle, and utilization is relative to their
    overall mean. Each is read once. The mean wait is

        series(all values) × replay(stretch) / series(stretch),

    where the stretch is all there is of a single trace, and otherwise `stretch` values or so.
    """

    def __init__(self, traces: Sequence[Floats], stretch: int = STRETCH) -> None:
        if not len(traces):
            raise CorrqError("there is no trace to predict from")
        first = _checked(traces[0])
        self._all: BlockSums | None = None
        if len(traces) == 1:
            self._stretch = Cycle(first)
        elif len(traces) * len(first) <= stretch:
            rest = [_checked(traces[index]) for index in range(1, len(traces))]
            self._stretch = Cycle(np.concatenate([first, *rest]))
        else:
            self._all, self._stretch = _survey(first, traces, stretch)

    @property
    def mean_service(self) -> float:
        return self._all.mean if self._all else self._stretch.mean

    def mean_wait(self, arrivals: Distribution, rho: float) -> float:
        """The mean time in the queue, without service. The mean of `arrivals` is ignored."""
        _check_utilization(rho)
        gaps = gaps_of(arrivals)
        queue = replay(self._stretch, gaps, rho)
        return self.mean_service * self._extended(queue.mean_wait, gaps, rho)

    def plain_wait(self, arrivals: Distribution, rho: float) -> float:
        """The series alone, with no correction for the order of the service times."""
        _check_utilization(rho)
        blocks = self._all or self._stretch_blocks
        return self.mean_service * series_wait(blocks, gaps_of(arrivals), rho)

    def occupancy(self, arrivals: Distribution, rho: float) -> Occupancy:
        """The time-average number in the system."""
        _check_utilization(rho)
        gaps = gaps_of(arrivals)
        queue = replay(self._stretch, gaps, rho)
        wait = self._extended(queue.mean_wait, gaps, rho)
        waiting = Waiting.given(queue.sojourn, gaps, rho)
        if waiting.ripple > _MOST_RIPPLE:
            waiting = Waiting.given(replay(self._stretch, gaps, rho, fine=True).sojourn, gaps, rho)
        return waiting.occupancy(rho, wait)

    @cached_property
    def _stretch_blocks(self) -> BlockSums:
        return BlockSums.of(self._stretch.trace)

    def _extended(self, replayed: float, gaps: Gaps, rho: float) -> float:
        """The wait over all the data, given the wait over the stretch."""
        if self._all is None:
            return replayed
        plain = series_wait(self._stretch_blocks, gaps, rho)
        return series_wait(self._all, gaps, rho) * (replayed / plain if plain > 1e-12 else 1.0)


def _survey(first: Floats, traces: Sequence[Floats], stretch: int) -> tuple[BlockSums, Cycle]:
    """One pass: the blocks of all replications, and a stretch from the starts of a few of them."""
    blocks = BlockSums(float(first.mean(dtype=float)), len(traces) * len(first))
    count = max(min(len(traces), _MOST_SEGMENTS), math.ceil(stretch / len(first)))
    chosen = {segment * len(traces) // count for segment in range(count)}
    segments = []
    for index in range(len(traces)):
        trace = _checked(traces[index]) if index else first
        blocks.add(trace)
        if index in chosen:
            segments.append(trace[: math.ceil(stretch / count)].copy())
    blocks.close()
    return blocks, Cycle(np.concatenate(segments))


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
