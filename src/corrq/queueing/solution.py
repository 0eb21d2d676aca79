"""What every method gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

from corrq._support.errors import OutOfScope, Unavailable
from corrq.queueing.occupancy import Occupancy
from corrq.statistics.run_length import Caution

T = TypeVar("T")


class Solution:
    """The steady state of a queue. Each part is computed on demand, or raises `Unavailable`."""

    @property
    def mean_wait(self) -> float:
        """The mean time in the queue, without service."""
        raise OutOfScope("the method gives no mean wait")

    @property
    def occupancy(self) -> Occupancy:
        """The time-average distribution of the number in the system."""
        raise OutOfScope("the method gives no distribution of the number in the system")

    def replications(self) -> Sequence["Solution"]:
        """For a simulation, each run by itself. Their spread gives an answer its interval."""
        return ()

    def caution(self) -> Caution:
        return Caution()


@dataclass(frozen=True)
class Declined:
    """Why a method gave no answer."""

    reason: str


@dataclass(frozen=True)
class Solved(Solution):
    """Parts of a solution as plain values, which a job can store. None is a part out of scope."""

    wait: float | Declined | None = None
    number: Occupancy | Declined | None = None
    doubt: Caution = Caution()  # noqa: RUF009

    @classmethod
    def of(cls, solve: Callable[[], Solution], *, waits: bool, stock: bool) -> "Solved":
        solution = cache(solve)
        doubt = _attempt(lambda: solution().caution())
        if not isinstance(doubt, Caution):  # the method declines the whole queue
            return cls(doubt, doubt)
        return cls(
            _attempt(lambda: solution().mean_wait) if waits else None,
            _attempt(lambda: solution().occupancy) if stock else None,
            doubt,
        )

    @property
    def mean_wait(self) -> float:
        return _given(self.wait)

    @property
    def occupancy(self) -> Occupancy:
        return _given(self.number)

    def caution(self) -> Caution:
        return self.doubt


def _attempt(compute: Callable[[], T]) -> T | Declined | None:
    try:
        return compute()
    except OutOfScope:
        return None
    except Unavailable as reason:
        return Declined(str(reason))


def _given(part: T | Declined | None) -> T:
    if part is None:
        raise OutOfScope("the method does not give this")
    if isinstance(part, Declined):
        raise Unavailable(part.reason)
    return part
