"""Serve a log once, from an empty queue, first come first served."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats
from corrq.methods.simulation.waits import WaitCounter
from corrq.queueing.queue import MAX_SERVERS


@dataclass(frozen=True)
class Log:
    """Jobs in order of arrival."""

    gaps: Floats  # after each job
    durations: Floats

    @classmethod
    def at(cls, arrivals: Floats, durations: Floats) -> "Log":
        gaps = np.zeros(len(arrivals))
        np.subtract(arrivals[1:], arrivals[:-1], out=gaps[:-1])
        return cls(gaps, durations)

    def waits(self, servers: int, traffic: float = 1.0) -> Floats:
        """Each job's wait, if all arrivals came `traffic` times as fast."""
        durations, gaps = (np.ascontiguousarray(x, float) for x in (self.durations, self.gaps))
        waits = np.empty(len(gaps))
        WaitCounter(servers, [traffic], servers).serve(durations, gaps, False, waits.reshape(-1, 1))
        # A job that arrives just as another ends has not waited, whatever the rounding says.
        waits[waits < 1e-9 * self.durations.mean()] = 0
        return waits


def fewest_servers(is_enough: Callable[[int], bool]) -> int | None:
    """One more server lengthens no wait, so the search can double and then halve."""
    low, high = 0, 1
    while not is_enough(high):
        if high == MAX_SERVERS:
            return None
        low, high = high, min(2 * high, MAX_SERVERS)
    return bisect_left(range(high), True, lo=low + 1, key=is_enough)
