"""Whether a replay agrees with its log, and what in the log says why not.

docs/background/replay.md gives the reasons for the limits.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from corrq._support.arrays import Floats
from corrq.queueing.log import Log, in_service
from corrq.queueing.on_duty import OnDuty
from corrq.queueing.quantities import ABANDONMENT, MEAN_WAIT, percentile, within_target
from corrq.queueing.solution import Quantity
from corrq.queueing.target import Target
from corrq.simulator.tallies import JobWaits
from corrq.statistics.periods import DAY
from corrq.study.replay.desk import Desk, observed_waits
from corrq.study.results import Cause, ComparedValue, ReplayAgreement

_JOB_BY_JOB = 0.05  # of the mean wait, by which a job's two waits differ on average
_OF_WAIT, _OF_ABANDONED, _OF_TARGET = 0.25, 0.03, 0.07
_FOR_FAR_TAIL = 2000  # jobs, from which the 99th percentile is compared
_LEAST_CORRELATION = 0.6
_PERIOD_JOBS, _PERIODS = 25, (7, 40)  # the fewest jobs in a period, and the range of their number
_QUIETEST = 0.1  # the share of the jobs that found the fewest others
_OF_FAR_TAIL = 0.35
#: By how much of the mean wait the starts differ from those in order of arrival: where that is
#: worth naming, where it rules out agreement, and where it does if customers give up.
_REORDERED, _MOST_REORDERED, _MOST_REORDERED_IF_LEAVING = 0.2, 0.4, 0.85
_MOST_AWAY, _MOST_AWAY_IF_PROMPT = 0.35, 0.1
_MOST_LOAD = 1.25  # above 1, since the jobs that are in service at closing time go on


def judge(desk: Desk, target: Target | None, replications: int = 1) -> ReplayAgreement:
    log, replays = desk.log, desk.replays(replications)
    seen = observed_waits(log)
    is_both = log.is_served & (replays[0].waits >= 0)
    mismatch = float(np.abs(replays[0].waits - seen.waits)[is_both].mean()) if is_both.any() else 0
    comparisons = [
        *_compare(desk, seen, replays, target),
        *_correlation_over_time(log, seen, replays),
    ]
    holds = all(one.holds for one in comparisons)
    is_identical = mismatch <= 1e-9 * log.durations.mean()
    is_close = holds and mismatch <= max(_JOB_BY_JOB * seen.mean_wait, log.negligible_wait)
    is_job_by_job = bool(is_both.all() and not desk.fitted and (is_identical or is_close))
    causes = [] if is_job_by_job else [*_overload(desk), *_causes(log, seen, replays[0])]
    is_ruled_out = any(cause.is_decisive for cause in causes)
    agrees = is_job_by_job or (holds and not is_ruled_out)
    return ReplayAgreement(agrees, is_job_by_job, comparisons, causes)


def _compare(
    desk: Desk, seen: JobWaits, replays: Sequence[JobWaits], target: Target | None
) -> Iterator[ComparedValue]:
    """Each limit widens by what the customers' own chance does to one replay."""
    wait, log = seen.mean_wait, desk.log
    shares: dict[Quantity, float] = {}
    if not log.is_served.all():
        shares[ABANDONMENT] = _OF_ABANDONED
    if target:
        shares[within_target(target)] = _OF_TARGET
    percents = [50, 90, 99] if len(seen.served) >= _FOR_FAR_TAIL else [50, 90]
    one_step = max(log.negligible_wait, min(log.wait_step, log.resolution))
    for quantity in (MEAN_WAIT, *map(percentile, percents), *shares):
        observed, each = seen.answer(quantity).value, [x.answer(quantity).value for x in replays]
        rounding = one_step if quantity.percent else log.negligible_wait
        limit = shares.get(quantity) or max(_OF_WAIT * max(observed, wait), rounding)
        # The median leaps from zero as half come to wait, and few jobs make the far tail.
        limit *= {50: 2, 99: _OF_FAR_TAIL / _OF_WAIT}.get(round(quantity.percent or 0), 1)
        replayed = float(np.mean(each))
        holds = bool(abs(replayed - observed) <= limit + np.std(each))
        yield ComparedValue(quantity.name, observed, replayed, holds, quantity in desk.fitted)


def _correlation_over_time(
    log: Log, seen: JobWaits, replays: Sequence[JobWaits]
) -> Iterator[ComparedValue]:
    """The correlation of the mean waits of days, or else of equal stretches of the log."""
    periods = np.arange(len(log.arrivals))
    periods = periods * min(len(periods) // _PERIOD_JOBS, _PERIODS[1]) // len(periods)
    days = (log.clock / DAY).astype(np.int64) if log.origin else np.zeros_like(periods)
    is_daily = np.count_nonzero(np.bincount(days) >= _PERIOD_JOBS) >= 2 * _PERIODS[0]
    periods = days if is_daily else periods
    jobs = np.bincount(periods)
    has_periods = np.count_nonzero(jobs >= _PERIOD_JOBS) >= _PERIODS[0]
    if not has_periods or seen.mean_wait <= log.negligible_wait:
        return

    def means(waits: Floats) -> Floats:
        served = np.maximum(np.bincount(periods, waits >= 0), 1)
        return np.asarray(np.bincount(periods, np.maximum(waits, 0)) / served)[jobs >= _PERIOD_JOBS]

    def correlation(one: Floats, other: Floats) -> float:
        """Of the square roots, lest one bad day decide it."""
        if not (np.ptp(one) and np.ptp(other)):
            return 0.0
        return float(np.corrcoef(np.sqrt(one), np.sqrt(other))[0, 1])

    each = [means(replay.waits) for replay in replays]
    found = correlation(means(seen.waits), np.mean(each, axis=0))
    others = ((np.sum(each, axis=0) - one) / max(len(each) - 1, 1) for one in each)
    best = float(np.mean(list(map(correlation, each, others)))) if len(each) > 1 else 1.0
    least = _LEAST_CORRELATION * best - 2 * (1 - best**2) / np.sqrt(len(each[0]))
    yield ComparedValue(
        "days" if is_daily else "stretches", 1.0, found, bool(found >= least), False
    )


def _overload(desk: Desk) -> Iterator[Cause]:
    """Jobs that ran elsewhere pass for servers, and so let a wrong replay match the waits."""
    if (schedule := desk.schedule) is None:
        return
    log, size = desk.log, len(schedule.starts)
    came = schedule.period_of(log.arrivals)
    went = schedule.period_of(log.arrivals + np.nan_to_num(log.observed))
    in_queue = np.cumsum(np.bincount(came, None, size + 1) - np.bincount(went + 1, None, size + 1))
    on_duty = schedule.time_on_duty(np.append(schedule.starts, log.departures.max())).clip(0)
    capacity, work = on_duty[in_queue[:size] > 0].sum(), log.durations[log.is_served].sum()
    if work > _MOST_LOAD * capacity > 0:
        yield Cause("overload", float(work / capacity))


def _causes(log: Log, seen: JobWaits, replay: JobWaits) -> Iterator[Cause]:
    """What no first-come-first-served queue does, on any schedule."""
    if seen.mean_wait <= log.resolution:
        return
    served, waits, starts = log.is_served, seen.served, log.starts
    stays = log.departures - log.arrivals
    found = (in_service(log.arrivals, stays, log.arrivals) - (stays > 0))[served]
    most = int(np.quantile(found, _QUIETEST, method="lower"))
    quiet = found <= most
    excess = float(np.median(waits[quiet]) - np.median(np.maximum(replay.waits[served][quiet], 0)))
    on_duty = OnDuty(log)
    is_idle = most < np.median(on_duty.counts) / 2 or most == 0
    if is_idle and excess > max(_OF_WAIT * seen.mean_wait, log.resolution):
        share = float(np.mean(waits[quiet] > log.resolution))
        yield Cause("idle", share, float(np.median(waits[quiet])), most)

    reordered = float(np.abs(starts - np.sort(starts)).mean() / seen.mean_wait)
    passed = starts - np.minimum.accumulate(starts[::-1])[::-1] > log.resolution
    if reordered > _REORDERED and passed.any():
        share = float(passed.sum() / max((waits > log.resolution).sum(), 1))
        limit = _MOST_REORDERED if served.all() else _MOST_REORDERED_IF_LEAVING
        yield Cause("overtaking", share, is_decisive=reordered > limit)

    limit = _MOST_AWAY_IF_PROMPT if on_duty.prompt_starts > 0.5 else _MOST_AWAY
    if on_duty.away > limit:
        low, high = np.quantile(on_duty.counts_at_waits, [0.1, 0.9])
        if low < high:
            yield Cause("capacity", on_duty.away, float(low), float(high))
