"""Serve a log as it happened, set that beside its observed waits, and answer what-ifs."""

import gc
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq._support.errors import CorrqError
from corrq.data.jobs import Jobs
from corrq.data.traces import Sampling
from corrq.methods import SHUFFLED_SERVICE, SIMULATION
from corrq.methods.simulation import Simulated, solve_together
from corrq.queueing.features import Feature
from corrq.queueing.log import Log, most_in_service
from corrq.queueing.on_duty import OnDuty
from corrq.queueing.quantities import ABANDONMENT, applying
from corrq.queueing.queue import LOGGED, QueueingSystem
from corrq.queueing.solution import Quantity
from corrq.queueing.tail import TabulatedTail
from corrq.queueing.times import MeasuredTimes
from corrq.simulator.counters import JobCounter
from corrq.simulator.replications import replicate
from corrq.simulator.tallies import ABANDONED, JobWaits
from corrq.statistics.periods import DAY, TimeBins, by_hour_of_day, through_time
from corrq.statistics.run_length import Caution, trace_percentile_cautions
from corrq.study.config.fields import FROM_LOG
from corrq.study.config.questions import Questions
from corrq.study.replay.agreement import judge
from corrq.study.replay.desk import Desk, desk_of
from corrq.study.replay.predictions import MOST_JOBS, Predictions
from corrq.study.replay.staffing import staff
from corrq.study.results import LogResults, OrderEffect, Periods, ReplayAgreement, Setup, Staffing
from corrq.study.rows import ESTIMATE, OBSERVED, Outcome, Place, Row
from corrq.study.stages.answer import order_effect, rows_of
from corrq.study.stages.simulate import served_by
from corrq.study.stages.sizing import size_capacity

_MOST_JOBS = 20_000_000  # in all replications: the longer a log, the less chance moves it
_LEAST_SHOWN = 0.25
DISAGREES = Caution(
    "replay disagrees", "The replay disagrees with the log, so this predicts nothing about it."
)
_SHORTER_DAY = Caution(
    "shorter day",
    "The log's gaps were scaled to this utilization, which also scales the length of its day. "
    "With more traffic than today's, the wait is then too short.",
)


@dataclass(frozen=True)
class Replay:
    rows: list[Row]
    order: list[OrderEffect]
    log: LogResults | None  # None without arrival times
    tails: list[Outcome[TabulatedTail]] = field(default_factory=list)

    def among(self, others: Sequence[Row]) -> list[Row]:
        """Its rows with those of the other stages. Where both have one, its own keeps the clock."""
        own = {(row.quantity, row.method, row.place) for row in self.rows}
        rows = [row for row in others if (row.quantity, row.method, row.place) not in own]
        if self.log and self.log.setup.keeps_clock:
            rows = [row.cautioned([_SHORTER_DAY]) if _keeps_order(row) else row for row in rows]
        agreement = self.log and self.log.agreement
        if not agreement or agreement.agrees:
            return rows + self.rows
        return [x.cautioned([DISAGREES]) if _is_prediction(x) else x for x in rows + self.rows]


def _keeps_order(row: Row) -> bool:
    is_simulated = row.method in (SIMULATION, SHUFFLED_SERVICE)
    return row.arrivals == LOGGED and is_simulated and row.value is not None


def _is_prediction(row: Row) -> bool:
    is_fact = row.method in (OBSERVED, ESTIMATE) or row.quantity == "replay_agrees"
    return row.arrivals == LOGGED and not is_fact and row.value is not None


def replay(jobs: Jobs, questions: Questions, sampling: Sampling) -> Replay:
    grid, quantities, target = questions.waits, questions.quantities, questions.target
    blank = partial(Row.at, sampling.case, Place(LOGGED))
    rows = list(_observed(sampling.case, jobs, quantities))
    if jobs.arrivals is None:
        return Replay(rows, [], None)

    log = Log.of(jobs)
    if not log.span:
        raise CorrqError("All jobs arrive at the same time. Check the column of arrival times.")
    is_alone = not grid.arrivals  # no other stage answers for it
    most = (2 * MOST_JOBS if is_alone else _MOST_JOBS) // len(log.gaps)
    sampling = replace(sampling, last=min(sampling.last, max(most, 3)))
    servers = questions.schedule or grid.servers
    patience = grid.patience.law if grid.patience else None
    desk = desk_of(log, sampling, servers, patience, grid.capacity)
    has_own_answers = is_alone or desk.wrap_up > 0  # the other stages know of no wrap-up
    queue = (desk.trials(sampling.last) if is_alone else desk).queue()
    served = served_by(queue)
    solutions = dict(zip(served, solve_together([*served.values()], quantities), strict=True))

    durations = MeasuredTimes(sampling.case, [jobs.durations]).statistics
    predictions, today = Predictions(desk, quantities, durations), solutions[SIMULATION]
    for name, solution in solutions.items():
        if has_own_answers and name == SIMULATION:
            rows += predictions.rows(solution, Place(LOGGED))
        else:
            rows += rows_of(queue, name, solution, quantities)
    rows.append(blank("utilization", OBSERVED).having(queue.rho))
    rows += size_capacity(queue, questions.loss_target)

    needed = (
        predictions.servers_needed(target)
        if target and not (desk.schedule and log.has_hours)
        else None
    )
    rows += [needed] if needed else []
    rows += predictions.what_ifs(today, needed.value if needed else None)
    if target and (has_own_answers or desk.keeps_clock):
        rows.append(predictions.highest_load(target, queue.rho))
    tails = []
    for rho in grid.utilizations if desk.keeps_clock and not is_alone else ():
        if found := predictions.at_load(rho, queue.rho):
            rows += found[0]
            tail = _first_replay(found[1].queue).tail.outline()
            tails.append(Outcome(SIMULATION, Place(LOGGED, rho), tail))
            del found
            gc.collect(1)  # times and their shuffle refer to each other, and hold whole logs

    agreement = None if log.waits is None else judge(desk, target, sampling.last)
    verdict = blank("replay_agrees", SIMULATION)
    rows.append(
        verdict.having(int(agreement.agrees))
        if agreement
        else verdict.skipped("the log has no waits")
    )
    staffing = staff(desk, target, agreement) if target and log.has_hours else None
    for method, hours in staffing.hours.items() if staffing else ():
        rows.append(blank("server_hours", method).having(hours))
    log_results = _log_results(
        desk, today, _setup(desk, jobs, servers, bool(patience)), agreement, staffing
    )
    return Replay(rows, [order_effect(queue, solutions)], log_results, tails)


def _observed(case: str, jobs: Jobs, quantities: Sequence[Quantity]) -> Iterator[Row]:
    blank = partial(Row.at, case, Place(LOGGED), method=OBSERVED)
    left = np.full(len(jobs.abandoned.arrivals) if jobs.abandoned else 0, ABANDONED)
    if jobs.waits is not None:
        waits = JobWaits(np.append(jobs.waits, left))
        for quantity in applying(quantities, {Feature.PATIENCE} if len(left) else set()):
            cautions = trace_percentile_cautions(len(jobs.waits), quantity.percent)
            yield blank(quantity.name).having(*waits.answer(quantity)).cautioned(cautions)
    elif len(left):
        yield blank(ABANDONMENT.name).having(len(left) / (len(left) + len(jobs.durations)))
    if jobs.starts is not None:
        most = most_in_service(jobs.starts, jobs.durations, jobs.precision)
        yield blank("most_in_service").having(most)


def _setup(desk: Desk, jobs: Jobs, servers: int | str, is_patience_stated: bool) -> Setup:
    found: Literal["fitted", "estimated"] = "fitted" if ABANDONMENT in desk.fitted else "estimated"
    return Setup(
        servers="observed" if servers == FROM_LOG else "stated" if desk.schedule else "constant",
        mean_servers=desk.mean_servers,
        wrap_up=desk.wrap_up,
        patience="stated" if is_patience_stated else found if desk.patience else "none",
        median_patience=float(desk.patience.quantile(np.array([0.5]))[0])
        if desk.patience
        else None,
        keeps_clock=desk.keeps_clock,
        is_lower_bound=servers == FROM_LOG and OnDuty(desk.log).shown < _LEAST_SHOWN,
        roster=str(servers) if desk.stated else "",
        has_overtime=desk.stated is not None and desk.stated is not desk.schedule,
        has_late_ends=desk.has_late_ends,
        unit_remedy=jobs.unit_remedy,
        has_warnings=bool(jobs.warnings),
    )


def _first_replay(queue: QueueingSystem) -> JobWaits:
    return next(replicate(JobCounter, [queue]))[1]


def _log_results(
    desk: Desk,
    today: Simulated,
    setup: Setup,
    agreement: ReplayAgreement | None,
    staffing: Staffing | None,
) -> LogResults:
    log, replays = desk.log, [replay.waits for replay in desk.replays()]
    observed = [] if log.waits is None else [np.where(log.is_served, log.waits, ABANDONED)]

    def periods(bins: TimeBins) -> Periods:
        work = np.bincount(bins.period, log.durations + desk.wrap_up, len(bins.starts))
        on_duty: Floats | Integers = desk.most * bins.exposure
        if desk.schedule:
            parts = np.arange(len(bins.edges) - 1) + bins.first
            on_duty = np.bincount(
                parts % len(work), desk.at_work.time_on_duty(bins.edges), len(work)
            )
        return Periods(
            bins.unit,
            bins.starts.tolist(),
            bins.length,
            np.bincount(bins.period, minlength=len(work)).tolist(),
            (work / np.where(on_duty > 0, on_duty, np.inf)).tolist(),
            _mean_waits(bins, replays),
            _mean_waits(bins, observed),
        )

    by_hour = None
    if log.origin and log.has_hours:
        by_hour = periods(by_hour_of_day(log.arrivals, log.origin))
    return LogResults(
        timeline=periods(through_time(log.arrivals, log.origin)),
        by_hour=by_hour,
        days=log.span / DAY if log.origin else None,
        jobs=len(log.arrivals),
        setup=setup,
        agreement=agreement,
        staffing=staffing,
    )


def _mean_waits(bins: TimeBins, runs: Sequence[Floats]) -> list[float | None]:
    """Of the jobs that were served."""
    sums, counts = np.zeros((2, len(bins.starts)))
    for waits in runs:
        sums += np.bincount(bins.period, np.maximum(waits, 0), len(sums))
        counts += np.bincount(bins.period, waits >= 0, len(sums))
    return [x / n if n else None for x, n in zip(sums.tolist(), counts.tolist(), strict=True)]
