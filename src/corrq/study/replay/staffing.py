"""The servers for each hour that meet a target, found by replaying the log on each candidate."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from corrq._support.arrays import Floats, Integers
from corrq.methods import SHUFFLED_SERVICE, SIMULATION
from corrq.methods.exact.erlang import ErlangQueue
from corrq.queueing.log import Log
from corrq.queueing.queue import MAX_SERVERS, Queue
from corrq.queueing.roster import days_label
from corrq.queueing.schedule import Schedule
from corrq.queueing.search import least
from corrq.queueing.target import Target
from corrq.simulator.counters import JobCounter
from corrq.simulator.replications import replicate
from corrq.statistics.periods import DAY, HOUR
from corrq.study.replay.desk import Desk
from corrq.study.results import DayPlan, Staffing
from corrq.study.rows import ERLANG_C, OBSERVED

_MOST_JOBS, _FEWEST_DAYS = 250_000, 14  # a longer log is staffed for its last weeks
_SHORTFALL = 0.1  # by which one hour may miss the target's share, if the whole meets it
_MARGIN = 0.005  # since the search also fits the chance of these very days
_STRAYS = 1.0  # fewer jobs than this in an average hour
_APART = 3  # hours, beyond which one's servers hardly affect another's waits
_MOST_ROUNDS, _ORDERS = 40, 20

Shares = Callable[[Integers], Floats]


def staff(desk: Desk, target: Target) -> Staffing:
    hours = _Hours(desk, _recent(desk.log), target)
    queue, erlang = hours.queue, hours.erlang_c()
    shuffled = replace(queue, service=queue.service.shuffled)
    in_order = hours.shares(queue)
    plans = {SIMULATION: hours.cheapest(in_order, erlang), ERLANG_C: erlang}
    plans[SHUFFLED_SERVICE] = hours.cheapest(hours.shares(shuffled), erlang)
    met = {name: hours.overall(in_order(plan)) for name, plan in plans.items()}
    today, days, shares = hours.today, hours.log.days, in_order(plans[SIMULATION])
    weights = np.bincount(days.kind, minlength=len(days.kinds)) / len(days.kind)
    every = {OBSERVED: today, **plans}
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
        order_shows=hours.order_shows(plans[SIMULATION]),
        fewest_days=int(days.totals(days.is_seen).max(axis=1)[hours.is_open.any(axis=1)].min()),
        last_days=len(days.kind) if hours.log is not desk.log else None,
    )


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

    @cached_property
    def queue(self) -> Queue:
        return self._desk.trials().queue()

    @cached_property
    def jobs(self) -> Floats:
        return self.log.days.totals(self.log.days.arrivals)

    @cached_property
    def is_open(self) -> NDArray[np.bool_]:
        """An hour needs servers if jobs come in it, unless they are strays who will give up."""
        is_stray = self.log.days.means(self.log.days.arrivals) < _STRAYS
        can_close = self.jobs[is_stray].sum() < (1 - self.target.share) / 10 * self.jobs.sum()
        return ~is_stray if self.desk.patience and can_close else self.jobs > 0

    @cached_property
    def floors(self) -> Floats:
        """The least share in target. An hour of few jobs may miss it by their chance."""
        chance = np.sqrt(self.target.share * (1 - self.target.share) / np.maximum(self.jobs, 1))
        return np.asarray(self.target.share - np.maximum(_SHORTFALL, 2 * chance)) * self.is_open

    @cached_property
    def load(self) -> Floats:
        """The servers that the work would keep busy."""
        days = self.log.days
        work = np.bincount(self._hour, self.log.durations + self.desk.wrap_up, days.arrivals.size)
        return days.means(work.reshape(-1, 24).astype(float)) / HOUR

    @property
    def today(self) -> Floats:
        days, schedule = self.log.days, self.desk.schedule
        if schedule is None:
            return np.where(self.is_open, float(self.desk.most), 0)
        midnight = self.desk.log.arrivals[-1] - self.log.clock[-1]
        on_duty = schedule.time_on_duty(midnight + HOUR * np.arange(days.arrivals.size + 1))
        return days.means(on_duty.reshape(-1, 24)) / HOUR * self.is_open

    def erlang_c(self) -> Integers:
        """Each hour as a steady M/M/c queue."""
        durations = self.load * HOUR / np.maximum(self.log.days.means(self.log.days.arrivals), 1e-9)

        def needed(load: float, duration: float) -> int:
            def is_enough(servers: int) -> bool:
                queue = ErlangQueue(duration, servers, load / servers) if servers > load else None
                return bool(queue and 1 - queue.late(self.target.within) >= self.target.share)

            return (least(is_enough, MAX_SERVERS) or MAX_SERVERS) if load else 1

        return np.asarray(np.vectorize(needed)(self.load, durations) * self.is_open)

    def shares(self, queue: Queue) -> Shares:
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

    def _each(self, queue: Queue, servers: Integers) -> Iterator[Floats]:
        days = self.log.days
        starts = HOUR * np.arange(days.arrivals.size + 1) - self.log.clock[0]
        schedule = Schedule(starts, np.append(servers[days.kind], servers.max()))
        staffed = replace(queue, servers=schedule.most, schedule=schedule)
        for _, replay in replicate(JobCounter, [staffed]):
            is_met = (replay.waits >= 0) & (replay.waits <= self.target.within * (1 + 1e-9))
            met = np.bincount(self._cell, is_met, self.jobs.size).reshape(self.jobs.shape)
            yield np.where(self.jobs > 0, met / np.maximum(self.jobs, 1), 1.0)

    def overall(self, shares: Floats) -> float:
        return float(np.average(shares, weights=self.jobs))

    def cheapest(self, shares: Shares, servers: Integers) -> Integers:
        """Add servers until every hour meets the target. Then take away those missed least."""
        strays = self.jobs[~self.is_open].sum() / self.jobs.sum()
        for tried in range(_MOST_ROUNDS):
            is_short = (shares(servers) < self._aim + strays) & self.is_open
            if not is_short.any():
                break
            servers = np.minimum(servers + is_short * (1 + servers * tried // 20), MAX_SERVERS)
        for part in (10, MAX_SERVERS):  # large desks first lose a tenth at a time
            for _ in range(_MOST_ROUNDS):
                fewer = self._with_fewer(shares, servers, np.maximum(servers // part, part > 10))
                if (fewer == servers).all():
                    break
                servers = fewer
        return servers

    def _with_fewer(self, shares: Shares, servers: Integers, step: Integers) -> Integers:
        step = step * (servers > 1)
        if not step.any():
            return servers
        after = np.empty(servers.shape)
        for first in range(_APART):
            is_tried = np.arange(24) % _APART == first
            after[:, is_tried] = shares(servers - step * is_tried)[:, is_tried]
        order = np.argsort(-after, axis=None, kind="stable")
        order = order[((step > 0) & (after >= self.floors)).ravel()[order]]
        if (spare := order[after.ravel()[order] >= self._aim]).size or step.max() > 1:
            order = spare

        def without(count: int) -> Integers:
            is_taken = np.isin(np.arange(servers.size), order[:count]).reshape(servers.shape)
            return servers - step * is_taken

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
        return self.target.share + min(_MARGIN, (1 - self.target.share) / 10)

    @property
    def _desk(self) -> Desk:
        return replace(self.desk, log=self.log, servers=1, capacity=None)

    @cached_property
    def _cell(self) -> Integers:
        return 24 * self.log.days.kind[self._hour // 24] + self._hour % 24

    @cached_property
    def _hour(self) -> Integers:
        return (self.log.clock / HOUR).astype(np.int64)
