"""What every method gives, and what can be read from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeVar

from corrq._support.errors import OutOfScope, Unavailable
from corrq.queueing.features import Feature
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.tail import Tail
from corrq.statistics.run_length import Cautions

T = TypeVar("T")
Unit = Literal["time", "share", "count", "cost", "load", "ratio"]


class Answer(NamedTuple):
    value: float
    half_width: float | None = None  # of the 95% interval for a simulation's own noise


@dataclass(frozen=True)
class Quantity:
    """A number that a row can hold. `corrq.queueing.quantities` lists them."""

    name: str
    label: str
    unit: Unit
    read: Callable[["Solution"], float] | None = None
    has_interval: bool = False  # for the process behind measured times
    needs: Feature | None = None  # it is asked only of a queue that has this
    percent: float | None = None  # of a percentile

    @property
    def long_label(self) -> str:
        """For example "90th percentile". A table's CSV file keeps `label`."""
        if self.percent is None:
            return self.label
        digits = f"{self.percent:.10g}"
        is_teen = digits[-2:-1] == "1"
        ending = "th" if is_teen else {"1": "st", "2": "nd", "3": "rd"}.get(digits[-1], "th")
        return f"{digits}{ending} percentile"

    @property
    def short_label(self) -> str:
        return self.label if self.percent is None else f"p{self.percent:.10g}"


class Solution:
    """The steady state of a queue. Each part is computed on demand, or raises `Unavailable`.

    Waits are those of the customers who are served.
    """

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
    def loss_probability(self) -> float:
        """The share of all arrivals that find no room."""
        return 0.0

    @property
    def abandon_probability(self) -> float:
        """The share of all arrivals that give up."""
        return 0.0

    @property
    def occupancy(self) -> Occupancy:
        """The time-average distribution of the number in the system."""
        raise OutOfScope("the method gives no distribution of the number in the system")

    @property
    def occupancies(self) -> Sequence[Occupancy]:
        """For a simulation, that of each replication."""
        return ()

    def late(self, within: float) -> float:
        """The share of all arrivals that wait longer than this, or are never served."""
        beyond = self.tail.survival(within) if within else self.delay_probability
        unserved = self.loss_probability + self.abandon_probability
        return unserved + (1 - unserved) * beyond

    def answer(self, quantity: Quantity) -> Answer:
        assert quantity.read
        return Answer(float(quantity.read(self)))

    def cautions(self, quantity: Quantity | None = None) -> Cautions:
        """What to beware of in any answer, or in this one."""
        return ()


@dataclass(frozen=True)
class MeanWait(Solution):
    """From a formula that gives nothing else."""

    wait: float

    @property
    def mean_wait(self) -> float:
        return self.wait


@dataclass(frozen=True)
class Declined:
    """Why a method gave no answer."""

    reason: str


def attempt(compute: Callable[[], T]) -> T | Declined | None:
    """None is for what is out of a method's scope, and needs no mention."""
    try:
        return compute()
    except OutOfScope:
        return None
    except Unavailable as reason:
        return Declined(str(reason))
