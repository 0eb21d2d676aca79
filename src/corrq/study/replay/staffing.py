"""The servers for each hour that meet a target, found by replaying the log on each candidate."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np
from numpy.typing import NDArray

from corrq._support.arrays import Floats, Integers
from corrq.methods import SHUFFLED_SERVICE, SIMULATION
from corrq.methods.exact.erlang import ErlangQueue
from corrq.queueing.log import Log
from corrq.queueing.queue import MAX_SERVERS, QueueingSystem
from corrq.queueing.roster import days_label
from corrq.queueing.schedule import Schedule
from corrq.queueing.search import least
from corrq.queueing.target import Target
from corrq.simulator.counters import JobCounter
from corrq.simulator.replications import replicate
from corrq.statistics.periods import DAY, HOUR
from corrq.study.replay.desk import Desk
from corrq.study.results import DayPlan, ReplayAgreement, Staffing
from corrq.study.rows import ERLANG_C, OBSERVED

_MOST_JOBS, _FEWEST_DAYS = 250_000, 14  # a longer log is staffed for its last weeks
_SHORTFALL = 0.1  # by which one hour may miss the target's share, if the whole meets it
_MARGIN = 0.005  # since the search also fits the chance of these very days
_NOTICED = 0.01  # a smaller error in the share in target is left alone
_STRAYS = 1.0  # fewer jobs than this in an average hour
_CLEARING = HOUR / 4  # after closing, within which those who still wait are to be served
_APART = 3  # hours, beyond which one's servers hardly affect another's waits
_MOST_ROUNDS, _ORDERS = 40, 20

Shares = Callable[[Integers], Floats]


def staff(desk: Desk, target: Target, agreement: ReplayAgreement | None = None) -> Staffing:
    error = _replay_error(target, agreement)
    hours = _Hours(desk, _recent(desk.log), target, target.share + error)
    queue, erlang = hours.queue, hours.cleared(hours.erlang_c())
    shuffled = replace(queue, service=queue.service.shuffled)
    in_order = hours.shares(queue)
    plans = {
        SIMULATION: hours.cleared(hours.cheapest(in_order, erlang)),
        ERLANG_C: erlang,
        SHUFFLED_SERVICE: hours.cleared(hours.cheapest(hours.shares(shuffled), erlang)),
    }
    met = {name: hours.overall(in_order(plan)) for name, plan in plans.items()}
    days, shares = hours.log.days, in_order(plans[SIMULATION])
    has_jobs = hours.jobs.sum(axis=1) > 0
    weights = np.bincount(days.kind, minlength=len(days.kinds)) / has_jobs[days.kind].sum()
    every = {OBSERVED: hours.today, **plans}
    return Staffing(
        days=[
            DayPlan(
                days_label(kind),
                hours.load[k].tolist(),
                {name: plan[k].tolist() for name, plan in every.items()},
                shares[k].tolist(),
            )
            for k, kind in enumerate(days.kinds)
        ],
        hours={name: float(weights @ plan.sum(axis=1)) for name, plan in every.items()},
        in_target=met,
        replay_error=error,
        order_shows=hours.order_shows(plans[SIMULATION]),
        fewest_days=int(days.totals(days.is_seen).max(axis=1)[has_jobs].min()),
        last_days=len(days.kind) if hours.log is not desk.log else None,
    )


def _replay_error(target: Target, agreement: ReplayAgreement | None) -> float:
    """By how much the replay overstates today's share in target, as far as a plan can allow."""
    comparisons = agreement.comparisons if agreement and agreement.agrees else []
    error = sum(x.replayed - x.observed for x in comparisons if x.name == "within_target")
    most = min(target.share, 1 - target.share) / 2
    return min(max(error, -most), most) if abs(error) > _NOTICED else 0.0


def _recent(log: Log) -> Log:
    if len(log.arrivals) <= _MOST_JOBS:
        return log
    last = int(log.clock[-1] / DAY)
    days = max(7 * round((last - log.clock[-_MOST_JOBS] / DAY) / 7), _FEWEST_DAYS)
    first = int(np.searchsorted(log.clock, DAY * (last + 1 - days)))
    return log.since(first) if first else log


@dataclass(frozen=True, eq=False)
class _Hours:
    """Each array is by kind of day and hour."""

    desk: Desk
    log: Log
    target: Target
    share: float  # in the replay, which stands for the target's share

    @cached_property
    def queue(self) -> QueueingSystem:
        return self._desk.trials().queue()

    @cached_property
    def jobs(self) -> Floats:
        return self.log.days.totals(self.log.days.arrivals)

    @cached_property
    def is_planned(self) -> NDArray[np.bool_]:
        """An hour must meet the target if jobs come in it, unless they are a few who can leave."""
        is_stray = self.log.days.means(self.log.days.arrivals) < _STRAYS
        can_close = self.jobs[is_stray].sum() < (1 - self.target.share) / 10 * self.jobs.sum()
        return ~is_stray if self.desk.patience and can_close else self.jobs > 0

    @cached_property
    def is_open(self) -> NDArray[np.bool_]:
        """Any other hour keeps one server, if it has any today."""
        return np.asarray(self.is_planned | self._has_starts | (self._stated > 0))

    @cached_property
    def floors(self) -> Floats:
        """The least share in target. An hour of few jobs may miss it by their chance."""
        chance = np.sqrt(self.share * (1 - self.share) / np.maximum(self.jobs, 1))
        return np.where(self.is_planned, self.share - np.maximum(_SHORTFALL, 2 * chance), 0)

    @cached_property
    def load(self) -> Floats:
        """The servers that the work would keep busy."""
        days = self.log.days
        work = np.bincount(self._hour, self.log.durations + self.desk.wrap_up, days.arrivals.size)
        return days.means(work.reshape(-1, 24).astype(float)) / HOUR

    @property
    def today(self) -> Floats:
        """Observed servers are the mean of the periods in which jobs come: others show none."""
        if self.desk.stated:
            return np.where(self._stated > 0, self._stated, self._has_starts)
        servers = np.full(self.jobs.shape, float(self.desk.most))
        if self.desk.schedule:
            at_work = self.desk.at_work
            in_use = Schedule(at_work.starts, np.minimum(at_work.servers, 1))
            servers = self._on_duty(at_work) / np.maximum(self._on_duty(in_use), 1e-9)
        with_jobs = np.where(self.is_open & (self.jobs > 0), servers, 0)
        return np.maximum(with_jobs, self._has_starts)

    @cached_property
    def _stated(self) -> Floats:
        return self._on_duty(self.desk.stated) if self.desk.stated else np.zeros(self.jobs.shape)

    def _on_duty(self, schedule: Schedule) -> Floats:
        days, midnight = self.log.days, self.desk.log.arrivals[-1] - self.log.clock[-1]
        on_duty = schedule.time_on_duty(midnight + HOUR * np.arange(days.arrivals.size + 1))
        return np.round(days.means(on_duty.reshape(-1, 24)) / HOUR, 9)

    @cached_property
    def _has_starts(self) -> NDArray[np.bool_]:
        log = self.log
        starts = log.clock if log.waits is None else log.clock + log.waits
        return self._among((starts[log.is_served] / HOUR).astype(np.int64))

    def _among(self, hours: Integers) -> NDArray[np.bool_]:
        """From hours since the log's first midnight. Those after its last day are left out."""
        days = self.log.days
        hours, found = hours[hours < days.arrivals.size], np.zeros(self.jobs.shape, bool)
        found[days.kind[hours // 24], hours % 24] = True
        return found

    def cleared(self, servers: Integers) -> Integers:
        """With servers who stay on after closing, to serve the jobs that still wait."""
        servers = np.where(self.is_open, servers, 0)
        end_of_plan = self._next(~self.is_planned)
        # A queue shortly before closing would, on other days, be left over.
        margin = 0.0 if self.desk.patience else _CLEARING
        for _ in range(_MOST_ROUNDS):
            longest = reduce(np.maximum, self._waits(self.queue, servers))
            has_waited = (longest > 0) & self.is_planned.ravel()[self._cell]
            starts, closing = self.log.clock + longest, self._next(servers == 0)
            is_left = has_waited & (starts >= HOUR * closing - margin)
            is_slow = has_waited & (starts > HOUR * end_of_plan + _CLEARING)
            too_few = self._among(closing[is_left])
            if not too_few.any():
                too_few = self._among(end_of_plan[is_slow]) & (servers < servers.max())
            if not too_few.any():
                break
            servers = np.where(too_few, servers + 1 + servers // 4, servers)
        return servers

    def _next(self, is_marked: NDArray[np.bool_]) -> Integers:
        """For each job, the first marked hour from its arrival on, since the first midnight."""
        by_hour = is_marked[self.log.days.kind].ravel()
        marked = np.append(np.flatnonzero(by_hour), len(by_hour))
        return marked[np.searchsorted(marked, self._hour)]

    def erlang_c(self) -> Integers:
        """Each hour as a steady M/M/c queue."""
        durations = self.load * HOUR / np.maximum(self.log.days.means(self.log.days.arrivals), 1e-9)

        def needed(load: float, duration: float) -> int:
            def is_enough(servers: int) -> bool:
                queue = ErlangQueue(duration, servers, load / servers) if servers > load else None
                return bool(queue and 1 - queue.late(self.target.within) >= self.target.share)

            return (least(is_enough, MAX_SERVERS) or MAX_SERVERS) if load else 1

        return np.where(self.is_planned, np.vectorize(needed)(self.load, durations), self.is_open)

    def shares(self, queue: QueueingSystem) -> Shares:
        """From the servers to the share of each hour's jobs that are in target."""
        return lambda servers: np.mean(list(self._each(queue, servers)), axis=0)

    def order_shows(self, servers: Integers) -> bool:
        """Whether the share in target is further from that of random orders than they scatter."""
        queue = self._desk.trials(_ORDERS).queue()
        in_order, shuffled = (
            list(map(self.overall, self._each(replace(queue, service=times), servers)))
            for times in (queue.service, queue.service.shuffled)
        )
        return bool(abs(np.mean(in_order) - np.mean(shuffled)) > 2 * np.std(shuffled, ddof=1))

    def _waits(self, queue: QueueingSystem, servers: Integers) -> Iterator[Floats]:
        """In each replication."""
        days = self.log.days
        starts = HOUR * np.arange(days.arrivals.size + 1) - self.log.clock[0]
        schedule = Schedule(starts, np.append(servers[days.kind], servers.max()))
        staffed = replace(queue, servers=schedule.most, schedule=schedule)
        return (replay.waits for _, replay in replicate(JobCounter, [staffed]))

    def _each(self, queue: QueueingSystem, servers: Integers) -> Iterator[Floats]:
        for waits in self._waits(queue, servers):
            is_met = (waits >= 0) & (waits <= self.target.within * (1 + 1e-9))
            met = np.bincount(self._cell, is_met, self.jobs.size).reshape(self.jobs.shape)
            yield np.where(self.jobs > 0, met / np.maximum(self.jobs, 1), 1.0)

    def overall(self, shares: Floats) -> float:
        return float(np.average(shares, weights=self.jobs))

    def cheapest(self, shares: Shares, servers: Integers) -> Integers:
        """Add servers until every hour meets the target. Then take away those missed least."""
        strays = self.jobs[~self.is_planned].sum() / self.jobs.sum()
        for tried in range(_MOST_ROUNDS):
            is_short = (shares(servers) < self._aim + strays) & self.is_planned
            if not is_short.any():
                break
            more = np.minimum(servers + 1 + servers * tried // 20, MAX_SERVERS)
            servers = np.where(is_short, more, servers)
        for by_tenths in (True, False):  # large desks first lose a tenth at a time
            for _ in range(_MOST_ROUNDS):
                step = servers // 10 if by_tenths else np.ones_like(servers)
                fewer = self._with_fewer(shares, servers, step)
                if (fewer == servers).all():
                    break
                servers = fewer
        return servers

    def _with_fewer(self, shares: Shares, servers: Integers, step: Integers) -> Integers:
        step = np.where(servers > 1, step, 0)
        if not step.any():
            return servers
        after = np.empty(servers.shape)
        for first in range(_APART):
            is_tried = np.arange(24) % _APART == first
            after[:, is_tried] = shares(np.where(is_tried, servers - step, servers))[:, is_tried]
        order = np.argsort(-after, axis=None, kind="stable")
        order = order[((step > 0) & (after >= self.floors)).ravel()[order]]
        if (spare := order[after.ravel()[order] >= self._aim]).size or step.max() > 1:
            order = spare

        def without(count: int) -> Integers:
            is_taken = np.isin(np.arange(servers.size), order[:count]).reshape(servers.shape)
            return np.where(is_taken, servers - step, servers)

        def is_too_few(count: int) -> bool:
            found = shares(without(count))
            return self.overall(found) < self._aim or bool(
                (found < self.floors - _SHORTFALL / 2).any()
            )

        if len(order) and not is_too_few(len(order)):
            return without(len(order))
        return without(bisect_left(range(1, len(order)), True, key=is_too_few))

    @property
    def _aim(self) -> float:
        return self.share + min(_MARGIN, (1 - self.share) / 10)

    @property
    def _desk(self) -> Desk:
        return replace(self.desk, log=self.log, servers=1, capacity=None)

    @cached_property
    def _cell(self) -> Integers:
        return 24 * self.log.days.kind[self._hour // 24] + self._hour % 24

    @cached_property
    def _hour(self) -> Integers:
        return (self.log.clock / HOUR).astype(np.int64)
