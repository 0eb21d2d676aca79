"""Every answer is a row: a queue, a quantity and a method."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from corrq.methods import EXACT, METHODS, SIMULATION
from corrq.queueing.quantities import is_of_solution, position, quantity_named
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Quantity
from corrq.statistics.jackknife import Interval
from corrq.statistics.run_length import Caution, Cautions, as_note

T = TypeVar("T")

KEYS = ("case", "arrivals", "rho", "backorder", "quantity", "method")
#: In the place of a method, for what is read off the data.
ESTIMATE, OBSERVED = "estimate", "observed"
#: Likewise, for the staffing that takes each hour for a steady M/M/c queue.
ERLANG_C = "erlang_c"


class WhatIf(NamedTuple):
    """One change to a queue. Its rows are in tables and figures, and not in results.csv."""

    key: Literal["traffic", "added", "capacity"]
    value: float


class Place(NamedTuple):
    """One queue of a case, and for stock one backorder cost. A replay has no ρ."""

    arrivals: str | None = None
    rho: float | None = None
    backorder: float | None = None
    what_if: WhatIf | None = None

    @classmethod
    def of(cls, queue: QueueingSystem) -> "Place":
        return cls(queue.arrivals.name, None if queue.log else queue.rho)


@dataclass(frozen=True, kw_only=True)
class Row:
    case: str
    arrivals: str | None = None
    rho: float | None = None
    backorder: float | None = None
    what_if: WhatIf | None = None
    quantity: str
    method: str
    value: float | None = None
    half_width: float | None = None
    interval: Interval | None = None  # for the process behind measured times
    cautions: Cautions = ()
    reason: str = ""  # why there is no value

    @classmethod
    def at(cls, case: str, place: Place, quantity: str, method: str) -> "Row":
        return cls(case=case, quantity=quantity, method=method, **place._asdict())

    @property
    def place(self) -> Place:
        return Place(self.arrivals, self.rho, self.backorder, self.what_if)

    @property
    def note(self) -> str:
        """As notes.csv has it."""
        return f"Skipped because {self.reason}." if self.reason else as_note(self.cautions)

    @property
    def is_unsettled(self) -> bool:
        """Whether it rests on a run too short to judge a method by."""
        return any(caution.is_unsettled for caution in self.cautions)

    def having(self, value: float | None, half_width: float | None = None) -> "Row":
        return replace(self, value=value, half_width=half_width)

    def skipped(self, reason: object) -> "Row":
        return replace(self, value=None, half_width=None, cautions=(), reason=str(reason))

    def cautioned(self, cautions: Iterable[Caution]) -> "Row":
        return replace(self, cautions=(*self.cautions, *cautions))

    def bounded(self, interval: Interval | None) -> "Row":
        """The interval comes from a run of its own, whose noise must not leave this value out."""
        if interval is None or self.value is None:
            return self
        high = None if interval.high is None else max(interval.high, self.value)
        return replace(
            self, interval=replace(interval, low=min(interval.low, self.value), high=high)
        )


@dataclass(frozen=True)
class Bounded:
    """The interval of one simulated value."""

    quantity: str
    place: Place
    interval: Interval
    holding: float | None = None  # the cost, for stock


def with_intervals(
    rows: Iterable[Row], intervals: Iterable[Bounded], holding: float | None = None
) -> list[Row]:
    """Each interval goes to the simulated value of its quantity, unless that has its own."""
    ends = {(one.quantity, one.place): one.interval for one in intervals if one.holding == holding}
    return [
        row.bounded(ends.get((row.quantity, row.place)))
        if row.method == SIMULATION and not row.interval
        else row
        for row in rows
    ]


@dataclass(frozen=True)
class Outcome(Generic[T]):
    """What one method gave for one queue, short of rows, as one stage passes it to the next."""

    method: str
    place: Place
    value: T


def by_place(outcomes: Iterable[Outcome[T]]) -> dict[Place, dict[str, T]]:
    """Then by method, in the registry's order. What several jobs gave for one queue adds up."""
    found: dict[Place, dict[str, Any]] = {}
    for one in outcomes:
        known = found.setdefault(one.place, {})
        known[one.method] = known[one.method] + one.value if one.method in known else one.value
    return {
        place: {name: known[name] for name in METHODS if name in known}
        for place, known in found.items()
    }


@dataclass(frozen=True)
class Rows:
    """A case's values, to be looked up by quantity, method and place."""

    name: str
    rows: list[Row]

    @cached_property
    def _index(self) -> dict[tuple[str, str, Place], Row]:
        return {(row.quantity, row.method, row.place): row for row in self.rows}

    def __iter__(self) -> Iterator[Row]:
        """The rows of results.csv, in their order."""
        laws = list(dict.fromkeys(row.arrivals for row in self.rows))

        def order(row: Row) -> tuple[Any, ...]:
            place = laws.index(row.arrivals), row.backorder or 0, row.rho or 0
            return *position(row.quantity), *place, row.method

        return iter(sorted((row for row in self.rows if not row.what_if), key=order))

    def row(self, quantity: str, method: str, *place: Any) -> Row | None:
        """The row at a place (arrivals, ρ, backorder, what-if), if there is one."""
        return self._index.get((quantity, method, Place(*place)))

    def value(self, quantity: str, method: str, *place: Any) -> float | None:
        row = self.row(quantity, method, *place)
        return row.value if row else None

    def values(self, quantity: str, method: str, arrivals: str | None = None) -> list[Row]:
        """The rows that have a value at some ρ, for one arrival law or for all."""
        wanted = [r for r in self.rows if (r.quantity, r.method) == (quantity, method)]
        wanted = [r for r in wanted if r.rho is not None and not r.what_if]
        return [r for r in wanted if r.value is not None and arrivals in (None, r.arrivals)]

    def what_ifs(self, key: str) -> list[Place]:
        """The places at which this is changed, in rising order."""
        places = {row.place for row in self.rows if row.what_if and row.what_if.key == key}
        return sorted(places, key=lambda place: (place.what_if, place.rho or 0, place.arrivals))

    def arrival_laws(self, quantity: str) -> list[str]:
        """The names of the laws under which this quantity was computed."""
        rows = (row for row in self.rows if row.quantity == quantity)
        return list(dict.fromkeys(row.arrivals for row in rows if row.arrivals))

    def statistic(self, quantity: str) -> float | None:
        """A statistic of the service times: exact where the model gives it, else estimated."""
        exact = self.value(quantity, EXACT)
        return self.value(quantity, ESTIMATE) if exact is None else exact

    @cached_property
    def quantities(self) -> list[Quantity]:
        """Those that were read from solutions."""
        names = filter(is_of_solution, {row.quantity for row in self.rows})
        return list(map(quantity_named, sorted(names, key=position)))

    @property
    def percentiles(self) -> list[Quantity]:
        return [quantity for quantity in self.quantities if quantity.percent is not None]
