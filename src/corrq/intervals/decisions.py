"""Intervals for the answers to a target: all that its percentile's interval leaves possible."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from corrq.intervals.questions import Question, capacity, cost_lost_sales, question_for
from corrq.intervals.resampling import resample_waits
from corrq.queueing.quantities import percentile
from corrq.queueing.queue import MAX_SERVERS, QueueingSystem
from corrq.queueing.search import least
from corrq.queueing.stock import LostSales
from corrq.queueing.target import HEAVIEST, LIGHTEST, Target
from corrq.simulator.replications import replicate_limits
from corrq.simulator.tallies import WaitTally
from corrq.statistics.jackknife import Interval

_OFFSETS = np.array([-4, -2, -1, -0.4, -0.1, 0, 0.1, 0.4, 1, 2, 4])  # in the log odds of ρ


def utilization_interval(queue: QueueingSystem, target: Target) -> Interval | None:
    """The percentile's limits are followed over utilizations around one replication's answer."""
    ((centre,),) = replicate_limits([queue], target, most=1).values()
    if not centre:
        return None
    if centre <= HEAVIEST:
        found = _utilizations_below(1.0, centre, queue, target)
        if found.high != HEAVIEST or not queue.customers_can_leave:
            return found
    return _utilizations_below(1 / target.share / HEAVIEST, centre, queue, target)


def _utilizations_below(
    ceiling: float, centre: float, queue: QueueingSystem, target: Target
) -> Interval:
    """The loads are spread as shares of the ceiling, and the highest is `HEAVIEST` times it."""
    odds = centre / (ceiling - centre) * np.exp(_OFFSETS)
    loads = sorted(set(np.clip(odds / (1 + odds), LIGHTEST, HEAVIEST).tolist()))
    resampled = resample_waits([replace(queue, rho=ceiling * load) for load in loads])
    question, most = _must_not_exceed(queue, target)
    found = [one.smooth_interval(question) for one in resampled]
    highs = [math.inf if one.high is None else one.high for one in found]
    highs = np.minimum.accumulate(highs[::-1])[::-1].tolist()  # a lighter load is never worse
    return Interval(
        ceiling * _crossing(loads, highs, most),
        ceiling * _crossing(loads, [one.low for one in found], most),
        is_range=found[0].is_range,
        has_long_memory=found[0].has_long_memory,
    )


def servers_interval(log: QueueingSystem, target: Target) -> Interval | None:
    """For a log as it happened, with the uncertainty of its load."""
    question, most = _must_not_exceed(log, target)
    limit = min(log.capacity or MAX_SERVERS, MAX_SERVERS)

    @cache
    def wait(servers: int) -> Interval:
        queue = replace(log, rho=log.rho * log.servers / servers, servers=servers)
        (resampled,) = resample_waits([queue], is_load_given=False)
        return resampled.interval(question)

    def is_surely_enough(servers: int) -> bool:
        high = wait(servers).high
        return high is not None and high <= most

    low = least(lambda servers: wait(servers).low <= most, limit)
    if low is None:
        return None
    return replace(wait(low), low=low, high=least(is_surely_enough, limit), needed=None)


def capacity_interval(queue: QueueingSystem, slope: float) -> Interval:
    """For the capacity that loses what this queue's does, given the `slope` of the log loss."""
    (resampled,) = resample_waits([queue], is_load_given=not queue.log)
    return resampled.interval(capacity(queue, slope))


def lost_sales_intervals(
    queue: QueueingSystem, slope: float, costs: LostSales
) -> tuple[Interval, Interval]:
    """For S*, which is this queue's capacity, and for its cost.

    S* is taken to move as the capacity that keeps its loss does. It moves less, since stock costs.
    """
    (resampled,) = resample_waits([queue])
    level, cost = capacity(queue, slope), cost_lost_sales(queue, costs)
    return resampled.interval(level), resampled.interval(cost)


def _must_not_exceed(queue: QueueingSystem, target: Target) -> tuple[Question[WaitTally], float]:
    """The target as a percentile, unless some customers are never served and so have no wait."""
    if queue.customers_can_leave:
        return Question(lambda tally, _: tally.late(target.within), is_share=True), 1 - target.share
    return question_for(percentile(100 * target.share)), target.within


def _crossing(loads: list[float], waits: list[float], within: float) -> float:
    """The utilization at which these waits first pass `within`."""
    past = next((i for i, wait in enumerate(waits) if wait > within), None)
    if past is None or past == 0:
        return HEAVIEST if past is None else 0.0
    share = (within - waits[past - 1]) / (waits[past] - waits[past - 1])
    low, high = (rho / (1 - rho) for rho in loads[past - 1 : past + 1])  # waits go as the odds
    odds = low + share * (high - low)
    return odds / (1 + odds)
