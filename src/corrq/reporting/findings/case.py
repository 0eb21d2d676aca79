"""What the results say about a case. `words.case` puts each finding into a sentence."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from corrq.methods import SHUFFLED, SIMULATION, TWO_MOMENTS
from corrq.queueing.queue import LOGGED, QueueingSystem
from corrq.queueing.times import POISSON, MeasuredTimes
from corrq.reporting.findings.accuracy import (
    Miss,
    best_supported,
    is_bounded,
    truth_for,
    worst_error,
)
from corrq.reporting.findings.order import MATTERS, OrderFinding, order_finding
from corrq.reporting.findings.replay import ReplayCheck, check_replay
from corrq.reporting.findings.sizing import (
    Choice,
    Unserved,
    capacity_choice,
    lost_sales_choice,
    unserved,
)
from corrq.reporting.findings.stock import stock_to_hold
from corrq.study.config.model import Case
from corrq.study.results import CaseResults, Source
from corrq.study.rows import Row, Rows


class ExpectedWait(NamedTuple):
    """Of the process behind measured times."""

    row: Row  # at the highest utilization that the data support, or else the lowest
    unbounded: Row | None  # the first from there on that they cannot


class LoadLimit(NamedTuple):
    """The highest utilization that meets the target."""

    arrivals: str
    best: Row | None  # None if no utilization is low enough
    if_shuffled: float | None


def leading_arrivals(results: Rows) -> str:
    """A log's own, or else the last that the user gave."""
    laws = [row.arrivals for row in results.values("mean_wait", SIMULATION) if row.arrivals]
    is_replayed = results.row("mean_wait", SIMULATION, LOGGED) is not None
    return LOGGED if is_replayed or LOGGED in laws else laws[-1]


@dataclass(frozen=True)
class Findings:
    results: CaseResults
    case: Case
    has_costs: bool = True  # of the user's own, if it has stock

    @property
    def name(self) -> str:
        return self.results.name

    @property
    def title(self) -> str:
        return self.case.title or self.name

    @property
    def source(self) -> Source | None:
        return self.results.source

    @cached_property
    def leading_arrivals(self) -> str:
        return leading_arrivals(self.results)

    @cached_property
    def order(self) -> OrderFinding:
        """The one that a report leads with, which for a log is that of its replay."""
        if self.case.has_log:
            return order_finding(self.results, self.results.order, of_replay=True)
        return self._order_over_loads

    @cached_property
    def sound_load(self) -> float | None:
        """The highest utilization at which the order was judged on a trace that is long enough."""
        loads = filter(None, (effect.place.rho for effect in self.order.judged))
        return max(filter(self._is_long_enough_for, loads), default=None)

    def _is_long_enough_for(self, rho: float) -> bool:
        service, case = self.results.service.statistics, self.case
        times = MeasuredTimes(self.name).with_statistics(service)
        patience = case.patience.law if case.patience else None
        queue = QueueingSystem(times, POISSON, rho, self.results.servers, case.capacity, patience)
        return not queue.trace_cautions()

    @cached_property
    def replay(self) -> ReplayCheck | None:
        if not self.case.steps.replay_log:
            return None
        return check_replay(self.results, self.results.servers, self.results.log)

    @property
    def shows_stock(self) -> bool:
        """Few logs are of a shop that makes to stock, so it takes a cost to ask for that."""
        return not self.case.has_log or (self.has_costs and not self.disagrees)

    @property
    def disagrees(self) -> bool:
        return bool(self.replay and self.replay.disagrees)

    def worst(self, quantity: str, method: str, arrivals: str | None = None) -> Miss | None:
        return worst_error(self.results, self._order_over_loads, quantity, method, arrivals)

    @cached_property
    def formula_miss(self) -> Miss | None:
        """Where the two-moment formula is far off, although the order does not matter."""
        if self.case.has_log or self.order.matters:
            return None
        found = (self.worst(quantity, TWO_MOMENTS) for quantity in ("mean_wait", "cost"))
        return next((miss for miss in found if miss and abs(miss.error) > MATTERS), None)

    @cached_property
    def expected_wait(self) -> ExpectedWait | None:
        waits = self.results.values("mean_wait", SIMULATION, self.leading_arrivals)
        if not (rows := [row for row in waits if row.interval]):
            return None
        last = rows.index(best_supported(rows) or rows[0])
        return ExpectedWait(rows[last], next((r for r in rows[last:] if not is_bounded(r)), None))

    @cached_property
    def load_limits(self) -> list[LoadLimit]:
        """For each kind of arrivals that the user asked for."""
        laws = self.asked_arrivals("max_utilization") if self.case.target else []
        return list(map(self._load_limit, laws))

    @cached_property
    def stock_to_hold(self) -> Row | None:
        return stock_to_hold(self.results) if self.shows_stock else None

    @cached_property
    def capacity_choice(self) -> Choice | None:
        return capacity_choice(self.results, self.leading_arrivals) if self._may_advise else None

    @cached_property
    def lost_sales_choice(self) -> Choice | None:
        return lost_sales_choice(self.results) if self._may_advise else None

    @cached_property
    def unserved(self) -> list[Unserved]:
        """Where the user gave the capacity or the patience."""
        is_given = self.case.capacity or self.case.patience
        return (
            unserved(self.results, self.leading_arrivals) if is_given and self._may_advise else []
        )

    @property
    def _may_advise(self) -> bool:
        return not self.disagrees

    @property
    def has_cautions(self) -> bool:
        """Whether any simulated value comes with a caution, or is missing."""
        return any(row.cautions or row.reason for row in self.results if row.method == SIMULATION)

    def asked_arrivals(self, quantity: str) -> list[str]:
        """Beside a log, which answers for itself, only those that the user named."""
        if self.case.is_only_replayed:
            return []
        if self.case.has_log:
            return [arrivals.name for arrivals in self.case.arrivals if not arrivals.is_logged]
        return self.results.arrival_laws(quantity)

    @cached_property
    def _order_over_loads(self) -> OrderFinding:
        return order_finding(self.results, self.results.order)

    def _load_limit(self, arrivals: str) -> LoadLimit:
        promised = self.results.row("max_utilization", SHUFFLED, arrivals)
        assert promised
        return LoadLimit(arrivals, truth_for(self.results, promised), promised.value)
