"""Serve a log as it happened, set that beside its observed waits, and answer what-ifs."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from corrq._support.arrays import Floats
from corrq.data.jobs import Jobs
from corrq.data.shuffling import shuffled
from corrq.data.traces import Sampling
from corrq.methods.simulation.log import Log, fewest_servers
from corrq.queueing.queue import MAX_SERVERS
from corrq.queueing.target import Target
from corrq.statistics.chance import is_beyond_chance
from corrq.statistics.intervals import half_width
from corrq.statistics.periods import (
    DAY,
    HOUR,
    Division,
    by_hour_of_day,
    since_midnight,
    through_time,
)
from corrq.study.log_results import LogResults, Periods, Rearranged, Replay, WaitSummary, WhatIf

_TRAFFIC = (0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.5)
_MORE_SERVERS = (-2, -1, 0, 1, 2, 3)
_REARRANGED_JOBS = 20_000_000  # in all replications: the longer a log, the less chance moves it
_FEWEST_HOURS = 6  # for the hour of the day to mean something

Summarize = Callable[[Floats], WaitSummary]


def study_log(
    jobs: Jobs,
    servers: int,
    percentiles: Sequence[float],
    target: Target | None,
    sampling: Sampling,
) -> LogResults:
    def summarize(waits: Floats) -> WaitSummary:
        points = np.percentile(waits, percentiles, method="inverted_cdf").tolist()
        within = float(np.mean(waits <= target.within * (1 + 1e-9))) if target else None
        return WaitSummary(float(waits.mean()), float(np.mean(waits > 0)), points, within)

    most = (
        None
        if jobs.starts is None
        else most_in_service(jobs.starts, jobs.durations, jobs.precision)
    )
    return LogResults(
        servers,
        most,
        None if jobs.waits is None else summarize(jobs.waits),
        None
        if jobs.arrivals is None
        else _replay(jobs, servers, most, summarize, target, sampling),
        jobs.origin.date().isoformat() if jobs.origin else None,
    )


def most_in_service(starts: Floats, durations: Floats, precision: float = 0) -> int:
    """A job that starts just as another ends, to within `precision`, takes its place."""
    ends = starts + np.maximum(durations - precision, 0)
    ends -= 1e-9 * durations.mean() + 4 * np.spacing(ends)
    ends.sort()
    ended = np.searchsorted(ends, np.sort(starts), side="right")
    return max(int((np.arange(1, len(starts) + 1) - ended).max()), 1)


def _replay(
    jobs: Jobs,
    servers: int,
    most: int | None,
    summarize: Summarize,
    target: Target | None,
    sampling: Sampling,
) -> Replay:
    assert jobs.arrivals is not None
    is_sorted = bool(np.all(jobs.arrivals[1:] >= jobs.arrivals[:-1]))
    order = slice(None) if is_sorted else np.argsort(jobs.arrivals, kind="stable")
    arrivals, observed = jobs.arrivals[order], None if jobs.waits is None else jobs.waits[order]
    log, span = Log.at(arrivals, jobs.durations[order]), float(arrivals[-1] - arrivals[0])
    waits = log.waits(servers)

    @cache
    def what_if(count: int, traffic: float = 1.0) -> WhatIf:
        return WhatIf(traffic, count, summarize(log.waits(count, traffic)))

    def periods(division: Division) -> Periods:
        return _periods(division, log.durations / servers, waits, observed)

    def meets_target(count: int) -> bool:
        assert target
        return (what_if(count).waits.within_target or 0) >= target.share

    needed = fewest_servers(meets_target) if target else None
    counts = {servers + more for more in _MORE_SERVERS} | {most or servers, needed or servers}
    midnight = since_midnight(jobs.origin) if jobs.origin and span >= _FEWEST_HOURS * HOUR else None
    means = _rearranged(log, None if midnight is None else arrivals + midnight, servers, sampling)
    pooled = {
        name: Rearranged(float(np.mean(each)), half_width(each)) for name, each in means.items()
    }
    daily = pooled.pop("daily", None)
    return Replay(
        rho=float(log.durations.mean()) * (len(waits) - 1) / span / servers,
        days=span / DAY if jobs.origin else None,
        waits=what_if(servers).waits,
        mismatch=None if observed is None else float(np.abs(waits - observed).mean()),
        timeline=periods(through_time(arrivals, jobs.origin)),
        by_hour=periods(by_hour_of_day(arrivals, jobs.origin)) if jobs.origin and daily else None,
        traffic=[what_if(servers, traffic) for traffic in _TRAFFIC],
        staffing=[what_if(count) for count in sorted(counts) if 1 <= count <= MAX_SERVERS],
        servers_needed=needed,
        shuffled=pooled,
        is_beyond_chance=is_beyond_chance([waits.mean()], means["shuffled"], is_one_sample=True),
        daily_pattern=daily,
    )


def _rearranged(
    log: Log, clock: Floats | None, servers: int, sampling: Sampling
) -> dict[str, list[float]]:
    """The mean waits of random rearrangements. `clock` has the arrivals from the first midnight."""
    means: dict[str, list[float]] = {}
    for replication in sampling.replications[: max(_REARRANGED_JOBS // len(log.gaps), 3)]:
        rng = sampling.stream("order of the log", replication)
        durations, gaps = (
            shuffled(log.durations, rng),
            np.append(shuffled(log.gaps[:-1], rng), 0),
        )
        logs = {
            "shuffled": Log(gaps, durations),
            "shuffled_service": Log(log.gaps, durations),
            "shuffled_arrivals": Log(gaps, log.durations),
        }
        for name in list(logs):
            means.setdefault(name, []).append(float(logs.pop(name).waits(servers).mean()))
        del durations, gaps
        if clock is not None:
            daily = _daily_pattern(clock, log.durations, rng)
            means.setdefault("daily", []).append(float(daily.waits(servers).mean()))
            del daily
    return means


def _daily_pattern(clock: Floats, durations: Floats, rng: np.random.Generator) -> Log:
    """Each job keeps its duration and its hour, at a random moment of another job's day."""
    midnights = np.floor(clock / DAY) * DAY  # several times as fast as // and %
    hours = np.floor((clock - midnights) / HOUR)
    times = shuffled(midnights, rng)
    times += (hours + rng.random(len(clock))) * HOUR
    del midnights, hours  # a log can have millions of jobs
    order = np.argsort(times)
    times = times[order]
    return Log.at(times, durations[order])


def _periods(division: Division, work: Floats, waits: Floats, observed: Floats | None) -> Periods:
    def totals(values: Floats | None) -> Floats:
        return np.bincount(division.period, values, len(division.starts)).astype(float)

    def means(values: Floats | None) -> list[float | None]:
        sums = [None] * len(jobs) if values is None else totals(values).tolist()
        return [x / n if n and x is not None else None for x, n in zip(sums, jobs, strict=True)]

    jobs = totals(None).astype(int).tolist()
    load = (totals(work) / np.maximum(division.exposure, 1e-300)).tolist()
    starts = division.starts.tolist()
    return Periods(
        division.unit, starts, division.length, jobs, load, means(waits), means(observed)
    )
