"""What a study finds. Beside its rows, these are what figures and findings need."""

from dataclasses import dataclass
from typing import Literal

from corrq.methods import SHUFFLED
from corrq.queueing.solution import Declined
from corrq.queueing.tail import TabulatedTail
from corrq.statistics.curves import Curve, Form
from corrq.statistics.fitted import FittedModel
from corrq.statistics.kolmogorov import KolmogorovTest
from corrq.statistics.moments import Statistics
from corrq.study.rows import Place, Row, Rows


@dataclass(frozen=True)
class Source:
    """The data behind a measured trace."""

    file: str
    sha256: str
    column: str
    dropped: int
    remarks: tuple[str, ...]
    warnings: tuple[str, ...]  # that it may have been misread
    first_day: str | None = None  # if the stamps are calendar stamps
    group: str | None = None  # the value of `by`

    @property
    def is_in_seconds(self) -> bool:
        """Stamps with a clock put all times in seconds. Other data keep a unit of their own."""
        return self.first_day is not None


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
    two_moment_check: KolmogorovTest | None = None  # of the distribution that this formula assumes
    curve: Curve | None = None  # I_a(ρ), for arrivals


@dataclass(frozen=True)
class FittedForm:
    curve: Curve
    outline: tuple[list[float], list[float]]  # ρ and I(ρ), to draw it by
    waits: list[Row]  # of the approximation with this form


@dataclass(frozen=True)
class Fit:
    form: Form  # the one that is used
    fitted_to: str  # the method
    forms: dict[Form, FittedForm]
    rows: list[Row]  # the implied and the fitted I(ρ), the parameter, and each form's error

    @property
    def curve(self) -> Curve:
        return self.forms[self.form].curve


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
    tails: dict[str, TabulatedTail]  # by method


@dataclass(frozen=True)
class OrderEffect:
    """One queue's simulated answer, with the times in order and in random order."""

    place: Place
    ordered: float
    shuffled: float
    is_beyond_chance: bool
    is_unsettled: bool
    quantity: str = "mean_wait"  # or else the share that is lost, or that gives up
    baseline: str = SHUFFLED  # or `shuffled_service`, where the arrivals must keep their time
    replications: int = 20  # in random order

    @property
    def size(self) -> float:
        """The difference, as a share of the larger."""
        return abs(self.ordered - self.shuffled) / (max(self.ordered, self.shuffled) or 1)


@dataclass(frozen=True)
class Periods:
    """By the period in which a job arrived. A period without jobs has no wait."""

    unit: str  # "hour", "day", "week", "hour of the day", or "" for the log's own unit of time
    starts: list[float]  # in that unit
    length: float
    jobs: list[int]
    load: list[float]  # the work that arrives, as a share of what the servers can do
    replayed: list[float | None]
    observed: list[float | None]


@dataclass(frozen=True)
class ComparedValue:
    """One thing in a log and in its replay."""

    name: str  # a quantity, or "days" or "stretches" for the correlation of their mean waits
    observed: float
    replayed: float
    holds: bool
    is_fitted: bool  # and so no evidence


@dataclass(frozen=True)
class Cause:
    """Something in a log that no first-come-first-served queue does.

    idle: of the jobs that find at most `high` others, `share` wait, for a median of `low`.
    overtaking: `share` of the jobs that waited were passed by a later one.
    capacity: as a job that waited starts, from `low` to `high` are in service.
    overload: the work is `share` times what the servers can do while jobs come or wait.
    """

    kind: Literal["idle", "overtaking", "capacity", "overload"]
    share: float
    low: float = 0
    high: float = 0
    is_decisive: bool = True  # it rules out agreement, however close the replay comes


@dataclass(frozen=True)
class ReplayAgreement:
    agrees: bool
    is_job_by_job: bool
    comparisons: list[ComparedValue]
    causes: list[Cause]


@dataclass(frozen=True)
class DayPlan:
    """For each hour of one kind of day."""

    days: str  # all, or as Mon-Fri
    load: list[float]  # the servers that the work would keep busy
    servers: dict[str, list[float]]  # by method, with today's as observed
    in_target: list[float]  # on those of the simulation


@dataclass(frozen=True)
class Staffing:
    days: list[DayPlan]
    hours: dict[str, float]  # server-hours on an average open day, by method
    in_target: dict[str, float]  # when the log is replayed on that method's servers
    replay_error: float  # in today's share in target, which the plans allow for
    order_shows: bool  # that of the service times, beyond chance
    fewest_days: int  # that the log has of one kind
    last_days: int | None  # if only the end of a long log was used


@dataclass(frozen=True)
class Setup:
    """The system on which a log was replayed."""

    servers: Literal["constant", "stated", "observed"]
    mean_servers: float  # while jobs arrive
    wrap_up: float
    patience: Literal["none", "stated", "estimated", "fitted"]
    median_patience: float | None
    keeps_clock: bool  # under other traffic
    is_lower_bound: bool  # so few jobs waited that the observed servers may be too few
    roster: str  # the text of a stated schedule
    has_overtime: bool  # its servers stay after closing, to clear the queue
    has_late_ends: bool  # of one server, which were cut back to its next start
    unit_remedy: str  # as in `Jobs`
    has_warnings: bool  # from the reader


@dataclass(frozen=True)
class LogResults:
    """A log through time, beside its replay."""

    timeline: Periods
    by_hour: Periods | None
    days: float | None  # the span, if the stamps tell the time of day
    jobs: int  # served or not
    setup: Setup
    agreement: ReplayAgreement | None  # None if the log holds no waits
    staffing: Staffing | None  # None without a target or a clock


@dataclass(frozen=True, kw_only=True)
class CaseResults(Rows):
    servers: int
    capacity: int | None
    loss_target: float | None
    service: Description
    arrivals: list[Description]  # of those that are a process
    fit: Fit | None  # None with several servers
    order: list[OrderEffect]
    tails: list[TailCurves]
    stock: list[StockCurves]
    log: LogResults | None  # of a log that has arrival times
    model: FittedModel | Declined | None  # None unless a fit was asked for

    @property
    def source(self) -> Source | None:
        return self.service.source

    @property
    def scv(self) -> float:
        return self.service.statistics.moments.scv
