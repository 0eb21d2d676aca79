"""Score what corrq says from one short trace, against the model that made the trace."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from corrq._support.errors import Unavailable
from corrq.data.traces import Sampling
from corrq.intervals.questions import base_stock, cost, question_for
from corrq.intervals.resampling import resample_stock, resample_waits
from corrq.methods.fitted_model import fit_and_check
from corrq.queueing.quantities import MEAN_WAIT, percentile
from corrq.queueing.queue import Queue
from corrq.queueing.stock import Costs
from corrq.queueing.times import MeasuredTimes, Times
from corrq.simulator.driver import after_warmup, drawn_from, simulate
from corrq.simulator.occupancy import LevelTally, OccupancyCounter
from corrq.simulator.tallies import WaitTally
from corrq.simulator.waits import WaitCounter
from corrq.statistics.jackknife import Interval
from corrq.statistics.run_length import RELAXATIONS, relaxation_time
from corrq.study.scoreboard.models import sampled_model
from corrq.study.scoreboard.references import at_loads, exact_waits
from corrq.study.scoreboard.scoring import ARRIVALS, RUNS, SHORTEST_WAIT, UTILIZATIONS

#: The number of traces of each length. Stock and a fit are tried on the first.
TRACES = {2_000: 6, 20_000: 5, 100_000: 4}
_LONGEST_FIT = 20_000
_ARRIVALS = ("poisson", "erlang4", "poisson", "hyperexponential4")  # each family has them in turn
_COSTS = Costs(1, 20)
_WAITS = {one.name: question_for(one) for one in (MEAN_WAIT, percentile(90), percentile(99))}
_STOCK = {"cost": cost(_COSTS), "base_stock": base_stock(_COSTS)}


@dataclass(frozen=True)
class Trial:
    """One interval."""

    model: int
    family: str
    values: int
    arrivals: str | None
    rho: float | None
    quantity: str
    truth: float
    estimate: float
    low: float
    high: float | None
    is_long_enough: bool  # by the model's own I_x and c²

    @property
    def covers(self) -> bool:
        return self.low <= self.truth and (self.high is None or self.truth <= self.high)


@dataclass(frozen=True)
class FitTrial:
    """The mean wait of a fitted model and by simulation of the trace, in one queue."""

    model: int
    family: str
    values: int
    rho: float
    passes: bool
    truth: float
    fitted: float
    replay: float


@dataclass(frozen=True)
class SampleScores:
    model: int
    intervals: list[Trial]
    fits: list[FitTrial]


class _Truth:
    """A model's own answers: exact for the mean wait where that is quick, and else simulated."""

    def __init__(self, seed: int, number: int, customers: int) -> None:
        self.model = sampled_model(seed, number)
        self.process, turn = self.model.process, number // 12
        self.arrivals = ARRIVALS[_ARRIVALS[turn % len(_ARRIVALS)]]
        self.stocked = UTILIZATIONS[(number + turn + turn // 4) % len(UTILIZATIONS)]
        self.statistics = self.process.exact_statistics()
        mean, law = self.process.mean, self.arrivals.law
        assert law
        rng = Sampling(seed, "sampled", 1, 1, 0, 0).stream("truth", number)
        trace = np.empty(customers)
        waits = WaitCounter(trace, mean, at_loads(UTILIZATIONS))
        stock = OccupancyCounter(trace, mean, at_loads([self.stocked]))
        for _ in range(2 * RUNS):  # the queues run on, with a fresh trace in each cycle
            trace[:] = self.process.sample(rng, customers)
            simulate([waits, stock], drawn_from(law, rng), after_warmup(customers, 0))
        self.answers = _answers(_STOCK, self.stocked, stock.tallies()[0])
        for rho, tally in zip(UTILIZATIONS, waits.tallies(), strict=True):
            self.answers |= _answers(_WAITS, rho, tally)
        exact = exact_waits(self.process, self.arrivals, UTILIZATIONS) or []
        self.answers |= {
            ("mean_wait", r): x.wait for r, x in zip(UTILIZATIONS, exact, strict=False)
        }

    def trial(
        self, times: Times, quantity: str, rho: float | None, estimate: float, found: Interval
    ) -> Trial:
        limit, scv = self.statistics.limit_dispersion, self.statistics.scv or times.moments.scv
        needed = RELAXATIONS * relaxation_time(rho or 0, 0, max(limit, scv))
        truth = limit if rho is None else self.answers[quantity, rho]
        return Trial(
            self.model.number,
            self.model.family,
            times.length,
            self.arrivals.name if rho else None,
            rho,
            quantity,
            truth,
            estimate,
            found.low,
            found.high,
            is_long_enough=times.length >= needed,
        )


def score_samples(seed: int, number: int, customers: int, fit: bool = True) -> SampleScores:
    """No trace but the shortest is longer than a tenth of `customers`."""
    truth, scores = _Truth(seed, number, customers), SampleScores(number, [], [])
    for values in (values for values in TRACES if values <= max(customers / 10, min(TRACES))):
        for index in range(TRACES[values]):
            sampling = Sampling(seed, f"sample {number} of {values}, {index}", 1, 1, 0, 0)
            trace = truth.process.sample(sampling.stream("service", 1), values)
            times = MeasuredTimes("", [trace], sampling)
            found = list(_trials(truth, times, with_stock=index == 0))
            scores.intervals.extend(found)
            if fit and index == 0 and values <= _LONGEST_FIT:
                scores.fits.extend(_fits(times, truth, found))
    return scores


def _trials(truth: _Truth, times: Times, with_stock: bool) -> Iterator[Trial]:
    queues = [Queue(times, truth.arrivals, rho) for rho in UTILIZATIONS]
    asked: list[tuple[Any, Any]] = [(one, _WAITS) for one in resample_waits(queues)]
    if with_stock:
        (stocked,) = resample_stock([Queue(times, truth.arrivals, truth.stocked)])
        asked.append((stocked, _STOCK))
    for one, questions in asked:
        for name, question in questions.items():
            rho = one.queue.rho
            if (
                questions is _STOCK
                or truth.answers[name, rho] >= SHORTEST_WAIT * truth.process.mean
            ):
                yield truth.trial(times, name, rho, one.estimate(question), one.interval(question))
    estimate = times.statistics.estimate
    if ends := estimate.limit_dispersion_interval:
        value = estimate.limit_dispersion or 0
        yield truth.trial(times, "limit_dispersion", None, value, Interval(*ends))


def _fits(times: Times, truth: _Truth, trials: list[Trial]) -> Iterator[FitTrial]:
    try:
        found = fit_and_check(times, [Queue(times, truth.arrivals, 0.9)])
    except Unavailable:
        return
    waits = {
        check.rho: check.wait for check in found.checks if check.arrivals == truth.arrivals.name
    }
    for t in trials:
        if t.quantity == "mean_wait" and t.rho in waits:
            answers = not found.failures, t.truth, waits[t.rho], t.estimate
            yield FitTrial(t.model, t.family, t.values, t.rho, *answers)


def _answers(
    questions: dict[str, Any], rho: float, tally: WaitTally | LevelTally
) -> dict[tuple[str, float], float]:
    return {(name, rho): it.report(it.of(tally)) for name, it in questions.items()}
