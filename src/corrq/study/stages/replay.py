"""Serve a log as it happened, set that beside its observed waits, and answer what-ifs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from corrq._support.arrays import Floats
from corrq.data.jobs import Jobs
from corrq.data.traces import Sampling
from corrq.methods import SIMULATION
from corrq.methods.simulation import Simulated, solve_together
from corrq.queueing.log import Log, most_in_service
from corrq.queueing.quantities import Quantity, applying, within_target
from corrq.queueing.queue import LOGGED, MAX_SERVERS, Queue
from corrq.queueing.search import least
from corrq.simulator.counters import JobCounter
from corrq.simulator.replications import replicate
from corrq.simulator.tallies import JobWaits
from corrq.statistics.periods import DAY, Division, by_hour_of_day, through_time
from corrq.statistics.run_length import trace_percentile_cautions
from corrq.study.config.questions import Questions
from corrq.study.results import Course, OrderEffect, Periods
from corrq.study.rows import OBSERVED, Place, Row, WhatIf
from corrq.study.stages.answer import order_effect, rows_of
from corrq.study.stages.simulate import served_by
from corrq.study.stages.sizing import size_capacity

_TRAFFIC = (0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.5)
_MORE_SERVERS = (-2, -1, 0, 1, 2, 3)
_MOST_JOBS = 20_000_000  # in all replications: the longer a log, the less chance moves it


@dataclass(frozen=True)
class Replay:
    rows: list[Row]
    order: list[OrderEffect]
    course: Course | None  # None without arrival times


def replay(jobs: Jobs, questions: Questions, sampling: Sampling) -> Replay:
    grid, quantities, target = questions.waits, questions.quantities, questions.target
    blank, servers = partial(Row.at, sampling.case, Place(LOGGED)), grid.servers
    most = (
        None
        if jobs.starts is None
        else most_in_service(jobs.starts, jobs.durations, jobs.precision)
    )
    rows = list(_observed(sampling.case, jobs, applying(quantities, set())))
    rows += [blank("most_in_service", OBSERVED).having(most)] if most else []
    if jobs.arrivals is None:
        return Replay(rows, [], None)

    log = Log.of(jobs)
    sampling = replace(sampling, last=min(sampling.last, max(_MOST_JOBS // len(log.gaps), 3)))

    def serving(log: Log, count: int) -> Queue:
        patience = grid.patience.law if grid.patience else None
        return replace(log.queue(sampling, count), capacity=grid.capacity, patience=patience)

    queue, most_servers = serving(log, servers), min(grid.capacity or MAX_SERVERS, MAX_SERVERS)
    served = served_by(queue)
    solutions = dict(zip(served, solve_together([*served.values()], quantities), strict=True))
    rows += [
        row for name, one in solutions.items() for row in rows_of(queue, name, one, quantities)
    ]
    rows.append(blank("utilization", OBSERVED).having(queue.rho))
    rows += size_capacity(queue, questions.loss_target)

    @cache
    def on(count: int) -> Simulated:
        return solve_together([serving(log, count)], quantities)[0]

    counts = {servers + more for more in _MORE_SERVERS} | {most or servers}
    if target:
        met = within_target(target)
        needed = least(
            lambda count: on(count).answer(met).value >= target.share - 1e-12, most_servers
        )
        row = blank("servers_needed", SIMULATION).having(needed)
        rows.append(
            row if needed else row.skipped(f"even {most_servers:,} servers miss the target")
        )
        counts.add(needed or servers)
    for count in (count for count in counts if 1 <= count <= most_servers):
        rows += _what_if(WhatIf("servers", count), on(count), quantities)
    for traffic in _TRAFFIC:
        (solution,) = solve_together([serving(log.faster(traffic), servers)], quantities)
        rows += _what_if(WhatIf("traffic", traffic), solution, quantities)
    return Replay(rows, [order_effect(queue, solutions)], _course(log, queue))


def _observed(case: str, jobs: Jobs, quantities: Sequence[Quantity]) -> Iterator[Row]:
    if jobs.waits is not None:
        waits = JobWaits(jobs.waits)
        for quantity in quantities:
            row = Row.at(case, Place(LOGGED), quantity.name, OBSERVED)
            cautions = trace_percentile_cautions(len(jobs.waits), quantity.percent)
            yield row.having(*waits.answer(quantity)).cautioned(cautions)


def _what_if(change: WhatIf, solution: Simulated, quantities: Sequence[Quantity]) -> list[Row]:
    queue = solution.queue
    load = Row.at(queue.service.name, Place(LOGGED), "utilization", SIMULATION).having(queue.rho)
    rows = [load, *rows_of(queue, SIMULATION, solution, quantities)]
    return [replace(row, what_if=change) for row in rows]


def _course(log: Log, queue: Queue) -> Course:
    _, replayed = next(replicate(JobCounter, [queue]))

    def periods(division: Division) -> Periods:
        return _periods(division, log.durations / queue.servers, replayed.waits, log.waits)

    return Course(
        timeline=periods(through_time(log.arrivals, log.origin)),
        by_hour=periods(by_hour_of_day(log.arrivals, log.origin))
        if log.origin and log.has_hours
        else None,
        days=log.span / DAY if log.origin else None,
        mismatch=None if log.waits is None else float(np.abs(replayed.waits - log.waits).mean()),
    )


def _periods(division: Division, work: Floats, waits: Floats, observed: Floats | None) -> Periods:
    def totals(values: Floats | None) -> Floats:
        return np.bincount(division.period, values, len(division.starts)).astype(float)

    def means(values: Floats | None) -> list[float | None]:
        """Of the jobs that were served."""
        if values is None:
            return [None] * len(jobs)
        sums, counts = totals(np.maximum(values, 0)).tolist(), totals(1.0 * (values >= 0)).tolist()
        return [x / n if n else None for x, n in zip(sums, counts, strict=True)]

    jobs = totals(None).astype(int).tolist()
    load = (totals(work) / np.maximum(division.exposure, 1e-300)).tolist()
    starts = division.starts.tolist()
    return Periods(
        division.unit, starts, division.length, jobs, load, means(waits), means(observed)
    )
