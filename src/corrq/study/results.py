"""What a study finds. The rows are those of results.csv; the rest is what figures need."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from corrq.queueing.queue import Queue
from corrq.queueing.solution import Declined
from corrq.queueing.tail import Table
from corrq.statistics.curves import Curve, Form
from corrq.statistics.fitted import FittedModel
from corrq.statistics.jackknife import Interval
from corrq.statistics.kolmogorov import Check
from corrq.statistics.moments import Statistics
from corrq.statistics.run_length import Caution
from corrq.study.log_results import LogResults

T = TypeVar("T")

KEYS = ("case", "arrivals", "rho", "backorder", "quantity", "method")
QUANTITIES = (
    *("mean", "scv", "lag1", "limit_dispersion", "ks_statistic", "ks_rejects_from"),
    *("dispersion", "fit_parameter", "fit_error", "arrival_dispersion", "mean_wait"),
    *("delay_probability", "wait_p", "max_utilization", "base_stock", "cost", "incurred_cost"),
    *("utilization", "most_in_service", "servers_needed"),
)


def percentile_name(percent: float) -> str:
    return f"wait_p{percent:.10g}"


class Place(NamedTuple):
    """One queue of a case, and for stock one backorder cost."""

    arrivals: str | None = None
    rho: float | None = None
    backorder: float | None = None


@dataclass(frozen=True, kw_only=True)
class Row:
    """One value. Without a value, the note says why there is none; with one, it is a caution."""

    case: str
    arrivals: str | None = None
    rho: float | None = None
    backorder: float | None = None
    quantity: str
    method: str
    value: float | None = None
    half_width: float | None = None
    note: str = ""
    is_unsettled: bool = False  # it rests on a run too short to judge a method by
    interval: Interval | None = None  # for the process behind measured times

    @classmethod
    def at(cls, queue: Queue, quantity: str, method: str, backorder: float | None = None) -> "Row":
        place = Place(queue.arrivals.name, queue.rho, backorder)
        return cls(case=queue.service.name, quantity=quantity, method=method, **place._asdict())

    @property
    def place(self) -> Place:
        return Place(self.arrivals, self.rho, self.backorder)

    def having(self, value: float | None, half_width: float | None = None, note: str = "") -> "Row":
        return replace(self, value=value, half_width=half_width, note=note)

    def skipped(self, reason: object) -> "Row":
        return self.having(None, note=f"Skipped because {reason}.")

    def cautioned(self, caution: Caution) -> "Row":
        note = " ".join(filter(None, [caution.text, self.note]))
        return replace(self, note=note, is_unsettled=caution.is_unsettled or bool(self.note))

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


@dataclass(frozen=True)
class Found(Generic[T]):
    """What one method found for one queue, as a stage passes it on."""

    method: str
    arrivals: str
    rho: float | None
    value: T


#: The highest utilization that meets a target: one for each replication, or else just one.
Limits = list[Found[list[float] | Declined]]


@dataclass(frozen=True)
class Source:
    """The data behind a measured trace."""

    file: str
    sha256: str
    column: str
    dropped: int
    remarks: tuple[str, ...]
    warnings: tuple[str, ...]  # that it may have been misread


@dataclass(frozen=True)
class View:
    """Means of consecutive blocks of a trace, in order and shuffled."""

    block: int
    ordered: list[float]
    shuffled: list[float]


@dataclass(frozen=True)
class Description:
    """A sequence of times, apart from any queue."""

    name: str
    source: Source | None
    statistics: Statistics
    views: list[View]
    two_moment_check: Check | None = None  # of the distribution that this formula assumes
    curve: Curve | None = None  # I_a(ρ), for arrivals


@dataclass(frozen=True)
class FittedForm:
    curve: Curve
    outline: tuple[list[float], list[float]]  # ρ and I(ρ), to draw it by
    waits: list[Row]  # of the approximation with this form


@dataclass(frozen=True)
class Fit:
    form: Form  # the one that is used
    fitted_to: Literal["simulation", "exact"]
    forms: dict[Form, FittedForm]


@dataclass(frozen=True)
class StockCurves:
    """One make-to-stock setting. Curves run over S = 0, 1, 2, ..., and are keyed by method."""

    place: Place
    holding: float
    probabilities: dict[str, list[float]]  # P(N = S)
    costs: dict[str, list[float]]
    regret_half_widths: dict[str, list[float]]  # of a simulated C(S) - C(S*)


@dataclass(frozen=True)
class TailCurves:
    place: Place
    tails: dict[str, Table]  # by method


@dataclass(frozen=True)
class OrderEffect:
    """One queue's simulated mean wait, with the times in order and in random order."""

    place: Place
    ordered: float
    shuffled: float
    is_beyond_chance: bool
    is_unsettled: bool
    interval: Interval | None = None  # of the wait in order

    @property
    def size(self) -> float:
        """The difference, as a share of the longer wait."""
        return abs(self.ordered - self.shuffled) / (max(self.ordered, self.shuffled) or 1)


@dataclass(frozen=True)
class Rows:
    """A case's values, to be looked up by quantity, method and place."""

    name: str
    rows: list[Row]

    @cached_property
    def _index(self) -> dict[tuple[str, str, Place], Row]:
        return {(row.quantity, row.method, row.place): row for row in self.rows}

    def __iter__(self) -> Iterator[Row]:
        """The rows in the order of results.csv."""
        laws = list(dict.fromkeys(row.arrivals for row in self.rows))

        def order(row: Row) -> tuple[Any, ...]:
            place = laws.index(row.arrivals), row.backorder or 0, row.rho or 0
            name, _, percent = row.quantity.partition("wait_p")
            return QUANTITIES.index(name or "wait_p"), float(percent or 0), *place, row.method

        return iter(sorted(self.rows, key=order))

    def row(self, quantity: str, method: str, *place: Any) -> Row | None:
        """The row at a place (arrivals, ρ, backorder), if there is one."""
        return self._index.get((quantity, method, Place(*place)))

    def value(self, quantity: str, method: str, *place: Any) -> float | None:
        row = self.row(quantity, method, *place)
        return row.value if row else None

    def values(self, quantity: str, method: str, arrivals: str | None = None) -> list[Row]:
        """The rows that have a value, for one arrival law or for all."""
        wanted = [r for r in self.rows if (r.quantity, r.method) == (quantity, method)]
        return [r for r in wanted if r.value is not None and arrivals in (None, r.arrivals)]

    def arrival_laws(self, quantity: str) -> list[str]:
        """The names of the laws under which this quantity was computed."""
        rows = (row for row in self.rows if row.quantity == quantity)
        return list(dict.fromkeys(row.arrivals for row in rows if row.arrivals))

    def statistic(self, quantity: str) -> float | None:
        """A statistic of the service times: exact where the model gives it, else estimated."""
        exact = self.value(quantity, "exact")
        return self.value(quantity, "estimate") if exact is None else exact


@dataclass(frozen=True)
class CaseResults(Rows):
    service: Description
    arrivals: list[Description]  # of those that are a process
    fit: Fit | None  # None with several servers
    order: list[OrderEffect]
    tails: list[TailCurves]
    stock: list[StockCurves]
    log: LogResults | None
    log_rows: list[Row]  # of the log as it happened, which have no ρ
    model: FittedModel | Declined | None  # None unless a fit was asked for

    @property
    def source(self) -> Source | None:
        return self.service.source

    @property
    def percentiles(self) -> list[float]:
        names = {row.quantity for row in self.rows if row.quantity.startswith("wait_p")}
        return sorted(float(name.removeprefix("wait_p")) for name in names)

    @property
    def scv(self) -> float:
        return self.service.statistics.moments.scv
