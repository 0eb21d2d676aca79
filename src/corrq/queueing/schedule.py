"""Servers that come and go."""

from dataclasses import dataclass

from corrq._support.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Schedule:
    """`servers[i]` are on duty from `starts[i]`, on the clock of a log. The last period never ends.

    A job starts only while fewer are in service than are on duty, and is never interrupted.
    """

    starts: Floats
    servers: Integers

    def __post_init__(self) -> None:
        assert self.servers[-1] > 0, "someone must serve the last jobs"
