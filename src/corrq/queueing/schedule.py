"""Servers that come and go."""

from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats, Integers

_MOMENT = 1e-3  # in seconds, beyond the rounding of a clock that adds up gaps


@dataclass(frozen=True, eq=False)
class Schedule:
    """`servers[i]` are on duty from `starts[i]`, on the clock of a log. The last period never ends.

    A job starts only while fewer are in service than are on duty, and is never interrupted.
    """

    starts: Floats
    servers: Integers

    def __post_init__(self) -> None:
        assert self.servers[-1] > 0, "someone must serve the last jobs"

    @property
    def most(self) -> int:
        return int(self.servers.max())

    @property
    def typical(self) -> int:
        """In the periods that have any."""
        return round(float(self.servers[self.servers > 0].mean()))

    def period_of(self, moments: Floats) -> Integers:
        return np.searchsorted(self.starts, moments, side="right") - 1

    def with_overtime(self, arrivals: Floats) -> "Schedule":
        """Servers stay after closing for the jobs that wait, but serve none that comes later."""
        closings = np.flatnonzero((self.servers[1:] == 0) & (self.servers[:-1] > 0)) + 1
        next_arrival = np.append(arrivals, np.inf)[np.searchsorted(arrivals, self.starts[closings])]
        ends = np.clip(next_arrival - _MOMENT, self.starts[closings], self.starts[closings + 1])
        servers = np.insert(self.servers, closings, self.servers[closings - 1])
        return Schedule(np.insert(self.starts, closings + 1, ends), servers)

    def plus(self, added: int) -> "Schedule":
        """With more or fewer in each period that has any. None of those is left without."""
        changed = np.maximum(self.servers + added, 1)
        return Schedule(self.starts, np.where(self.servers > 0, changed, 0))

    def time_on_duty(self, edges: Floats) -> Floats:
        """Of all servers together, from each of these moments to the next."""
        before = np.append(0, np.cumsum(np.diff(self.starts) * self.servers[:-1]))
        period = np.maximum(self.period_of(edges), 0)
        return np.diff(before[period] + (edges - self.starts[period]) * self.servers[period])
