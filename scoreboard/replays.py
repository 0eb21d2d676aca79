"""Score the replay of logs against the generated centres that wrote them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, median

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq._support.streams import random_stream
from corrq.data.jobs import Jobs
from corrq.data.traces import Sampling
from corrq.methods import SIMULATION
from corrq.methods.simulation import solve_together
from corrq.queueing.log import Log
from corrq.queueing.quantities import ABANDONMENT, MEAN_WAIT, within_target
from corrq.queueing.queue import LOGGED
from corrq.queueing.target import Target
from corrq.queueing.times import MeasuredTimes
from corrq.study.config.fields import FROM_LOG
from corrq.study.replay.agreement import judge
from corrq.study.replay.desk import Desk, desk_of
from corrq.study.replay.predictions import Predictions
from corrq.study.replay.staffing import staff
from corrq.study.rows import Place
from scoreboard.centres import (
    Calls,
    Centre,
    as_logged,
    serve,
    with_many_cores,
    with_priorities,
)
from scoreboard.layout import grouped, markdown_table, percent

TARGET = Target(share=0.8, within=20)
WEEKS = 4
_QUANTITIES = (MEAN_WAIT, ABANDONMENT, within_target(TARGET))
_CHANGES = {"one more server": (1, 1.0), "1.3 times the traffic": (0, 1.3)}
_OTHER_LOGS = {1: ("priorities", with_priorities), 3: ("many cores", with_many_cores)}
_REPEATS, _FRESH_WEEKS = 4, 60
_OF_WAIT, _OF_SHARE = 0.15, 0.03  # what counts as close


@dataclass(frozen=True)
class ReplayTrial:
    number: int
    log: str  # its kind
    change: str
    quantity: str
    value: float
    truth: float  # on fresh days
    same_days: float | None = None  # the truth for the days of the log
    low: float | None = None
    high: float | None = None

    def error(self, truth: float) -> float:
        is_wait = self.quantity == MEAN_WAIT.name
        return abs(self.value - truth) / (truth if is_wait else 1)

    @property
    def covers(self) -> bool | None:
        if self.low is None:
            return None
        return self.low <= self.truth and (self.high is None or self.truth <= self.high)


def score_replay(seed: int, number: int) -> list[ReplayTrial]:
    """Every other number is a call centre, and the rest are logs that must disagree."""
    rng = random_stream(seed, "scoreboard", "log", number)
    if number % 2 == 0:
        return list(_score_centre(seed, number, rng))
    kind, make = _OTHER_LOGS[number % 4]
    agrees = judge(_desk(make(rng), seed), TARGET).agrees
    return [ReplayTrial(number, kind, "none", "replay_agrees", int(agrees), 0)]


def _desk(jobs: Jobs, seed: int) -> Desk:
    return desk_of(Log.of(jobs), Sampling(seed, "scoreboard", 1, 10, 0, 0), FROM_LOG, None, None)


def _score_centre(seed: int, number: int, rng: np.random.Generator) -> Iterator[ReplayTrial]:
    centre = Centre.random(rng)
    days, fresh = centre.days(WEEKS, rng), centre.days(_FRESH_WEEKS, rng)
    calls = centre.calls(days, rng)
    jobs = as_logged(calls, serve(calls, centre.servers))
    desk = _desk(jobs, seed)
    agreement = judge(desk, TARGET)
    yield ReplayTrial(number, "centre", "none", "replay_agrees", int(agreement.agrees), 1)

    durations = MeasuredTimes("scoreboard", [jobs.durations]).statistics
    for change, (added, traffic) in _CHANGES.items():
        servers = np.where(centre.servers > 0, centre.servers + added, 0)
        truth = _truth([centre.calls(traffic * fresh, rng)], servers)
        again = (calls.joined(centre.calls((traffic - 1) * days, rng)) for _ in range(_REPEATS))
        same = _truth(list(again) if traffic > 1 else [calls], servers)
        (solution,) = solve_together([desk.plus(added).queue(traffic)], _QUANTITIES)
        for row in Predictions(desk, _QUANTITIES, durations).rows(solution, Place(LOGGED)):
            assert row.interval
            found = row.value or 0, truth[row.quantity], same[row.quantity]
            ends = row.interval.low, row.interval.high
            yield ReplayTrial(number, "centre", change, row.quantity, *found, *ends)

    plan = np.zeros((7, 24), np.int64)
    for weekdays, day in zip(desk.log.days.kinds, staff(desk, TARGET, agreement).days, strict=True):
        plan[weekdays] = day.servers[SIMULATION]
    met = _truth([centre.calls(fresh, rng)], plan)["within_target"]
    yield ReplayTrial(number, "centre", "the schedule", "within_target", TARGET.share, met)


def _truth(logs: Sequence[Calls], servers: Integers) -> dict[str, float]:
    waits: Floats = np.concatenate([serve(calls, servers) for calls in logs])
    values = np.nanmean(waits), np.isnan(waits).mean(), np.mean(waits <= TARGET.within)
    return {one.name: float(value) for one, value in zip(_QUANTITIES, values, strict=True)}


def replays_markdown(trials: Sequence[ReplayTrial]) -> str:
    verdicts = [trial for trial in trials if trial.quantity == "replay_agrees"]
    counts = [
        [kind, str(len(logs)), str(sum(int(trial.value) for trial in logs))]
        for kind, logs in grouped(verdicts, lambda trial: trial.log).items()
    ]
    predictions = [trial for trial in trials if trial.quantity != "replay_agrees"]
    rows = [
        [*key, *_errors(alike, is_fresh=False), *_errors(alike, is_fresh=True), _covered(alike)]
        for key, alike in grouped(predictions, lambda x: (x.change, x.quantity)).items()
    ]
    errors = [
        f"{days}: {x}" for days in ("Same days", "Fresh") for x in ("median", "worst", "close")
    ]
    sections = [
        "## Replayed logs",
        f"Each centre has hidden shifts, wrap-up and patience, and logs {WEEKS} weeks. Its replay "
        "should agree, and that of any other log should not.",
        markdown_table(["Log", "Logs", "Agree"], counts),
        "The error of each prediction, against what the centre does on the same days and on "
        f"{_FRESH_WEEKS} fresh weeks. It is relative for the wait, and close within "
        f"{_OF_WAIT:.0%}. For a share it is in points, and close within {100 * _OF_SHARE:.0f}. "
        "That of the schedule is its distance from the target. Covered is how often the 95% "
        "interval holds the fresh weeks' value.",
        markdown_table(["Change", "Quantity", *errors, "Covered"], rows),
    ]
    return "\n\n".join(sections) + "\n"


def _errors(trials: Sequence[ReplayTrial], is_fresh: bool) -> list[str]:
    truths = [(trial, trial.truth if is_fresh else trial.same_days) for trial in trials]
    errors = [trial.error(truth) for trial, truth in truths if truth is not None]
    if not errors:
        return [""] * 3
    limit = _OF_WAIT if trials[0].quantity == MEAN_WAIT.name else _OF_SHARE
    close = f"{sum(error <= limit for error in errors)} of {len(errors)}"
    return [percent(median(errors)), percent(max(errors)), close]


def _covered(trials: Sequence[ReplayTrial]) -> str:
    found = [trial.covers for trial in trials if trial.covers is not None]
    return f"{fmean(found):.0%}" if found else ""
