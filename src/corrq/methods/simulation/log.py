"""Serve a log once, from an empty queue, first come first served."""

from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats
from corrq.methods.simulation.waits import WaitCounter

_BLOCK = 2**16


@dataclass(frozen=True)
class Log:
    """Jobs in order of arrival."""

    gaps: Floats  # after each job
    durations: Floats

    @classmethod
    def at(cls, arrivals: Floats, durations: Floats) -> "Log":
        return cls(np.diff(arrivals, append=arrivals[-1]), durations)

    def waits(self, servers: int, traffic: float = 1.0) -> Floats:
        """Each job's wait, if all arrivals came `traffic` times as fast."""
        counter, waits = WaitCounter(servers, [traffic], servers), np.empty(len(self.gaps))
        for start in range(0, len(waits), _BLOCK):
            block = slice(start, start + _BLOCK)
            waits[block] = counter.serve(self.durations[block], self.gaps[block], False)[:, 0]
        # A job that arrives just as another ends has not waited, whatever the rounding says.
        waits[waits < 1e-9 * self.durations.mean()] = 0
        return waits
