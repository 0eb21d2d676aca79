"""Intervals for the answers to a target: all that its percentile's interval leaves possible."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from corrq.intervals.questions import question_for
from corrq.intervals.resampling import resample_waits
from corrq.queueing.quantities import percentile
from corrq.queueing.queue import MAX_SERVERS, Queue
from corrq.queueing.search import least
from corrq.queueing.target import HEAVIEST, LIGHTEST, Target
from corrq.simulator.replications import replicate_limits
from corrq.statistics.jackknife import Interval

_OFFSETS = np.array([-4, -2, -1, -0.4, -0.1, 0, 0.1, 0.4, 1, 2, 4])  # in the log odds of ρ


def utilization_interval(queue: Queue, target: Target) -> Interval | None:
    """The percentile's limits are followed over utilizations around one replication's answer."""
    ((centre,),) = replicate_limits([queue], target, most=1).values()
    if not centre:
        return None
    odds = centre / (1 - centre) * np.exp(_OFFSETS)
    loads = sorted(set(np.clip(odds / (1 + odds), LIGHTEST, HEAVIEST).tolist()))
    resampled = resample_waits([replace(queue, rho=rho) for rho in loads])
    found = [one.smooth_interval(question_for(percentile(100 * target.share))) for one in resampled]
    highs = [math.inf if one.high is None else one.high for one in found]
    return Interval(
        _crossing(loads, highs, target.within),
        _crossing(loads, [one.low for one in found], target.within),
        is_range=found[0].is_range,
    )


def servers_interval(log: Queue, target: Target) -> Interval | None:
    """For a log as it happened, with the uncertainty of its load."""

    @cache
    def wait(servers: int) -> Interval:
        queue = replace(log, rho=log.rho * log.servers / servers, servers=servers)
        (resampled,) = resample_waits([queue], is_load_given=False)
        return resampled.interval(question_for(percentile(100 * target.share)))

    def is_surely_enough(servers: int) -> bool:
        high = wait(servers).high
        return high is not None and high <= target.within

    low = least(lambda servers: wait(servers).low <= target.within, MAX_SERVERS)
    if low is None:
        return None
    return Interval(low, least(is_surely_enough, MAX_SERVERS), is_range=wait(low).is_range)


def _crossing(loads: list[float], waits: list[float], within: float) -> float:
    """The utilization at which these waits first pass `within`."""
    past = next((i for i, wait in enumerate(waits) if wait > within), None)
    if past is None or past == 0:
        return HEAVIEST if past is None else 0.0
    share = (within - waits[past - 1]) / (waits[past] - waits[past - 1])
    low, high = (rho / (1 - rho) for rho in loads[past - 1 : past + 1])  # waits go as the odds
    odds = low + share * (high - low)
    return odds / (1 + odds)
