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
