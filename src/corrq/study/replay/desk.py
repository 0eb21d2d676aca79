"""The system behind a log: its servers, their wrap-up and its customers' patience."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from statistics import fmean

import numpy as np

from corrq._support.errors import CorrqError
from corrq.data.traces import Sampling
from corrq.models.laws import Law, exponential
from corrq.queueing.log import Log
from corrq.queueing.log_queue import log_queue, rearranged
from corrq.queueing.on_duty import PROMPT, OnDuty
from corrq.queueing.quantities import ABANDONMENT, MEAN_WAIT
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.roster import Roster
from corrq.queueing.schedule import Schedule
from corrq.queueing.search import root
from corrq.queueing.solution import Quantity
from corrq.queueing.traffic import Traffic
from corrq.simulator.counters import JobCounter
from corrq.simulator.replications import replicate
from corrq.simulator.tallies import ABANDONED, JobWaits
from corrq.statistics.patience import kaplan_meier
from corrq.statistics.periods import DAY
from corrq.study.config.fields import FROM_LOG

_TRIAL_JOBS, _MOST_TRIALS = 150_000, 50  # in all the replications of one trial replay
_MOST_CLOSED = 0.75  # the share of the jobs that may arrive outside a stated schedule
#: A mean wait that is this close needs no wrap-up. The second holds where a wrap-up is less
#: likely: on a constant number of servers, or if jobs start just as others end.
_SAME, _ROUGHLY_SAME = 0.01, 0.15


@dataclass(frozen=True, eq=False)
class Desk:
    log: Log
    sampling: Sampling
    servers: int | Schedule
    patience: Law | None = None
    capacity: int | None = None
    wrap_up: float = 0.0  # for which a server is away after each job
    fitted: tuple[Quantity, ...] = ()  # what was made to agree with the log
    stated: Schedule | None = None  # the user's schedule, without overtime
    has_late_ends: bool = False  # which were cut back in `log`

    @property
    def schedule(self) -> Schedule | None:
        return self.servers if isinstance(self.servers, Schedule) else None

    @property
    def most(self) -> int:
        return self.servers.most if isinstance(self.servers, Schedule) else self.servers

    @cached_property
    def at_work(self) -> Schedule:
        """The servers of the periods in which jobs arrive, and none of the others."""
        schedule = self.schedule
        assert schedule
        is_used = np.zeros(len(schedule.starts), bool)
        is_used[schedule.period_of(self.log.arrivals)] = True
        is_used[-1] = True
        return Schedule(schedule.starts, np.where(is_used, schedule.servers, 0))

    @cached_property
    def mean_servers(self) -> float:
        """While jobs arrive."""
        if self.schedule is None:
            return self.most
        servers, lengths = self.at_work.servers[:-1], np.diff(self.at_work.starts)
        is_open = servers > 0
        return (
            float(np.average(servers[is_open], weights=lengths[is_open])) if is_open.any() else 1.0
        )

    @cached_property
    def keeps_clock(self) -> bool:
        """Whether shorter gaps would take the jobs away from their hour, or from their servers."""
        return bool(self.schedule) or (self.log.has_hours and self.log.days.has_pattern)

    def plus(self, added: int) -> "Desk":
        servers = self.schedule.plus(added) if self.schedule else self.most + added
        return replace(self, servers=servers)

    def queue(self, traffic: float = 1.0) -> QueueingSystem:
        log = self.log.longer(self.wrap_up)
        scaled = log if self.keeps_clock else log.faster(traffic)
        queue = log_queue(scaled, self.sampling, self.most)
        queue = replace(queue, capacity=self.capacity, patience=self.patience)
        if self.schedule:
            queue = replace(queue, schedule=self.schedule, rho=self._load(log))
        if traffic == 1 or not self.keeps_clock:
            return queue
        busier = rearranged(queue, "traffic", partial(Traffic(log).times, traffic))
        return replace(busier, rho=queue.rho * traffic)

    def trials(self, at_least: int = 1, traffic: float = 1.0) -> "Desk":
        """With as many replications as a search needs, whatever the user's number is."""
        count = min(
            math.ceil(_TRIAL_JOBS / (max(traffic, 1) * len(self.log.arrivals))), _MOST_TRIALS
        )
        return replace(self, sampling=replace(self.sampling, last=max(count, at_least)))

    def replays(self, at_least: int = 1) -> list[JobWaits]:
        return [waits for _, waits in replicate(JobCounter, [self.trials(at_least).queue()])]

    def _load(self, log: Log) -> float:
        """The work that arrives, over what the servers can do in the periods in which any does."""
        on_duty = float(self.at_work.time_on_duty(log.arrivals[[0, -1]])[0])
        return float(log.durations.sum()) / (on_duty or log.span)


def observed_waits(log: Log) -> JobWaits:
    return JobWaits(np.where(log.is_served, log.observed, ABANDONED))


def desk_of(
    log: Log, sampling: Sampling, servers: int | str, patience: Law | None, capacity: int | None
) -> Desk:
    """What the user has not stated is read from the log, or else fitted to it."""
    on_duty = OnDuty(log)
    if has_late_ends := log.waits is not None and on_duty.has_late_ends:
        log = log.one_at_a_time()
        on_duty = OnDuty(log)
    schedule_or_count = on_duty.schedule if servers == FROM_LOG else _stated_servers(log, servers)
    desk = Desk(log, sampling, schedule_or_count, patience, capacity, has_late_ends=has_late_ends)
    if desk.schedule and servers != FROM_LOG:
        desk = replace(desk, stated=desk.schedule, servers=_as_worked(desk.schedule, log))
    has_left = patience is None and not log.is_served.all()
    waits = np.empty(0) if log.waits is None else log.waits[~log.is_served]
    if has_left and np.count_nonzero(waits > 0) and np.isnan(waits).mean() <= 0.5:
        desk = replace(desk, patience=kaplan_meier(log.observed[log.is_served], waits))
    with_patience = _fit_patience if has_left and desk.patience is None else lambda desk: desk
    if log.waits is None:
        return with_patience(desk)
    if desk.schedule is None and not on_duty.may_wrap_up:
        return with_patience(desk)
    # The fit is on the log's own servers, lest it make up for stated ones that are wrong.
    needs_evidence = desk.schedule is None or on_duty.prompt_starts > PROMPT
    observed = replace(desk, servers=on_duty.schedule)
    fitted = _fit_wrap_up(observed, with_patience, _ROUGHLY_SAME if needs_evidence else _SAME)
    if desk.schedule is None and not fitted.wrap_up:
        return with_patience(desk)
    return replace(fitted, servers=desk.servers)


def _stated_servers(log: Log, servers: int | str) -> int | Schedule:
    if isinstance(servers, int):
        return servers
    roster = Roster.parse(servers)
    if log.origin is None or (roster.needs_dates and not log.has_dates):
        lacking = "time of day" if log.origin is None else "dates, and so no weekdays"
        raise CorrqError(
            f"servers: the schedule cannot be placed, as the log's stamps have no {lacking}. "
            f"Give a number of servers, or {FROM_LOG}."
        )
    since_monday = log.clock[0] - log.arrivals[0] + DAY * log.origin.weekday()
    schedule = roster.schedule(since_monday, log.span)
    on_duty = schedule.servers[schedule.period_of(log.arrivals)]
    if (closed := float(np.mean(on_duty == 0))) > _MOST_CLOSED:
        raise CorrqError(
            f"servers: no one is on duty when {closed:.0%} of the jobs arrive. Check the "
            "schedule's days and times against the log's clock."
        )
    return schedule


def _as_worked(schedule: Schedule, log: Log) -> Schedule:
    """With overtime, if most jobs that waited at closing time were served before it reopened."""
    if log.waits is None:
        return schedule
    came, began = schedule.period_of(log.arrivals[log.is_served]), schedule.period_of(log.starts)
    is_closed = schedule.servers == 0
    closed_so_far = np.cumsum(is_closed)
    was_left = ~is_closed[came] & (closed_so_far[began] > closed_so_far[came])
    is_cleared = was_left.any() and is_closed[began[was_left]].mean() > 0.5
    return schedule.with_overtime(log.arrivals) if is_cleared else schedule


def _mean_wait(desk: Desk) -> float:
    return fmean(one.mean_wait for one in desk.replays())


def _fit_patience(desk: Desk) -> Desk:
    """Exponential, with the mean at which as many give up for each unit of waiting as did.

    That ratio hardly depends on the load. Without waits, the share itself must do.
    """
    log = desk.log
    share, scale = 1 - float(log.is_served.mean()), float(log.durations.mean())
    wait = 0.0 if log.waits is None else observed_waits(log).mean_wait

    def having(logarithm: float) -> Desk:
        patience = exponential().with_mean(scale * math.exp(logarithm))
        return replace(desk, patience=patience, fitted=(*desk.fitted, ABANDONMENT))

    def too_few(logarithm: float) -> float:
        replays = having(logarithm).replays()
        longer = fmean(one.mean_wait for one in replays) / wait if wait else 1.0
        return share * longer - fmean(one.abandon_probability for one in replays)

    return having(root(too_few, -4, 6, 0.01))


def _fit_wrap_up(desk: Desk, with_patience: Callable[[Desk], Desk], same: float) -> Desk:
    """The one at which the mean wait is the observed one."""
    wait, scale = observed_waits(desk.log).mean_wait, float(desk.log.durations.mean())

    @cache
    def having(share: float) -> Desk:
        return with_patience(replace(desk, wrap_up=share * scale, fitted=(MEAN_WAIT,)))

    if _mean_wait(having(0.0)) >= (1 - same) * wait:
        return with_patience(desk)
    return having(root(lambda share: _mean_wait(having(share)) - wait, 0.0, 1.0, 0.001))
