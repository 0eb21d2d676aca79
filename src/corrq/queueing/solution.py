"""What every method gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from corrq._support.errors import OutOfScope, Unavailable
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.tail import Table, Tail
from corrq.statistics.run_length import Caution

T = TypeVar("T")


class Solution:
    """The steady state of a queue. Each part is computed on demand, or raises `Unavailable`."""

    @property
    def mean_wait(self) -> float:
        """The mean time in the queue, without service."""
        raise OutOfScope("the method gives no mean wait")

    @property
    def tail(self) -> Tail:
        """The distribution of the wait."""
        raise OutOfScope("the method gives no distribution of the wait")

    @property
    def delay_probability(self) -> float:
        return self.tail.survival(0.0)

    @property
    def occupancy(self) -> Occupancy:
        """The time-average distribution of the number in the system."""
        raise OutOfScope("the method gives no distribution of the number in the system")

    def replications(self) -> Sequence["Solution"]:
        """For a simulation, each run by itself. Their spread gives an answer its interval."""
        return ()

    def caution(self, percentile: float | None = None) -> Caution:
        """What to beware of in any answer, or in this percentile of the wait."""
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
    table: Table | Declined | None = None
    delayed: float | Declined | None = None
    doubt: Caution = Caution()  # noqa: RUF009

    @classmethod
    def of(
        cls, solve: Callable[[], Solution], percentiles: Sequence[float] | None, stock: bool
    ) -> "Solved":
        """The waits unless `percentiles` is None, and the occupancy if `stock` asks for it."""
        solution = attempt(solve)
        if not isinstance(solution, Solution):  # the method declines the whole queue
            return cls(solution, solution)
        number = attempt(lambda: solution.occupancy) if stock else None
        if percentiles is None:
            return cls(number=number, doubt=solution.caution())
        wait = attempt(lambda: solution.mean_wait)
        table = attempt(lambda: solution.tail.table(percentiles, to_draw=True))
        delayed = attempt(lambda: solution.delay_probability)
        return cls(wait, number, table, delayed, solution.caution())

    @property
    def mean_wait(self) -> float:
        return _given(self.wait)

    @property
    def tail(self) -> Tail:
        return _given(self.table)

    @property
    def delay_probability(self) -> float:
        return super().delay_probability if self.delayed is None else _given(self.delayed)

    @property
    def occupancy(self) -> Occupancy:
        return _given(self.number)

    def caution(self, percentile: float | None = None) -> Caution:
        return self.doubt


def attempt(compute: Callable[[], T]) -> T | Declined | None:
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
