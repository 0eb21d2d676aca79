"""Score what corrq says from one short trace, against the model that made the trace."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from corrq._support.errors import Unavailable
from corrq.data.traces import Sampling
from corrq.intervals.questions import base_stock, cost, question_for
from corrq.intervals.resampling import resample_stock, resample_waits
from corrq.methods.fitted_model import fit_and_check
from corrq.models import Process
from corrq.queueing.quantities import MEAN_WAIT, percentile
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.stock import Costs
from corrq.queueing.times import MeasuredTimes, Times
from corrq.simulator.driver import after_warmup, drawn_from, simulate
from corrq.simulator.occupancy import LevelTally, OccupancyCounter
from corrq.simulator.tallies import WaitTally
from corrq.simulator.waits import WaitCounter
from corrq.statistics.jackknife import Interval
from corrq.statistics.run_length import RELAXATIONS, relaxation_time
from scoreboard import long_memory
from scoreboard.models import sampled_model
from scoreboard.references import at_loads, exact_waits
from scoreboard.scoring import ARRIVALS, RUNS, SHORTEST_WAIT, UTILIZATIONS

#: The number of traces of each length. Stock and a fit are tried on the first.
TRACES = {2_000: 6, 20_000: 5, 100_000: 4}
_LONGEST_FIT = 20_000
_PER_LONG_MEMORY = 2  # models, for each that has a long memory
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
    truth: float | None  # None for an infinite I_x
    estimate: float
    low: float
    high: float | None
    is_long_enough: bool  # by the model's own I_x and c²

    @property
    def covers(self) -> bool:
        truth = math.inf if self.truth is None else self.truth
        return self.low <= truth and (self.high is None or truth <= self.high)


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
    is_inconclusive: bool = False


@dataclass(frozen=True)
class SampleScores:
    model: int
    intervals: list[Trial]
    fits: list[FitTrial]
    long_memory: list[Trial] = field(default_factory=list)  # of another model, numbered apart


@dataclass(frozen=True)
class _Subject:
    """A model whose traces are tried."""

    number: int
    family: str
    process: Process | long_memory.LongMemory
    turn: int  # how many models of its family came before it
    prefix: str = ""  # of the names of its random streams

    @classmethod
    def with_short_memory(cls, seed: int, number: int) -> "_Subject":
        model = sampled_model(seed, number)
        return cls(number, model.family, model.process, number // 12)

    @classmethod
    def with_long_memory(cls, seed: int, number: int) -> "_Subject":
        family, process = long_memory.long_memory_model(seed, number)
        return cls(number, family, process, number // len(long_memory.FAMILIES), "long ")


class _Truth:
    """A model's own answers: exact for the mean wait where that is quick, and else simulated."""

    def __init__(self, seed: int, model: _Subject, customers: int) -> None:
        self.model, self.process, number, turn = model, model.process, model.number, model.turn
        self.arrivals = ARRIVALS[_ARRIVALS[turn % len(_ARRIVALS)]]
        self.stocked = UTILIZATIONS[(number + turn + turn // 4) % len(UTILIZATIONS)]
        self.mean, self.scv, self.limit = 1.0, None, math.inf
        exact = None
        if isinstance(self.process, Process):
            known = self.process.exact_statistics()
            self.mean, self.scv, self.limit = self.process.mean, known.scv, known.limit_dispersion
            exact = exact_waits(self.process, self.arrivals, UTILIZATIONS)
        mean, law = self.mean, self.arrivals.law
        assert law
        rng = Sampling(seed, f"{model.prefix}sampled", 1, 1, 0, 0).stream("truth", number)
        trace = np.empty(customers)
        waits = WaitCounter(trace, mean, at_loads(UTILIZATIONS))
        stock = OccupancyCounter(trace, mean, at_loads([self.stocked]))
        for _ in range(2 * RUNS):  # the queues run on, with a fresh trace in each cycle
            trace[:] = self.process.sample(rng, customers)
            simulate([waits, stock], drawn_from(law, rng), after_warmup(customers, 0))
        self.answers = _answers(_STOCK, self.stocked, stock.tallies()[0])
        for rho, tally in zip(UTILIZATIONS, waits.tallies(), strict=True):
            self.answers |= _answers(_WAITS, rho, tally)
        self.answers |= {
            ("mean_wait", r): x.wait for r, x in zip(UTILIZATIONS, exact or [], strict=False)
        }

    def trial(
        self, times: Times, quantity: str, rho: float | None, estimate: float, found: Interval
    ) -> Trial:
        limit, scv = self.limit, self.scv or times.moments.scv
        needed = RELAXATIONS * relaxation_time(rho or 0, 0, max(limit, scv))
        truth = limit if rho is None else self.answers[quantity, rho]
        return Trial(
            self.model.number,
            self.model.family,
            times.length,
            self.arrivals.name if rho else None,
            rho,
            quantity,
            truth if math.isfinite(truth) else None,
            estimate,
            found.low,
            found.high,
            is_long_enough=times.length >= needed,
        )


def score_samples(seed: int, number: int, customers: int, fit: bool = True) -> SampleScores:
    """No trace but the shortest is longer than a tenth of `customers`."""
    scores = score_short_memory(seed, number, customers, fit)
    if number % _PER_LONG_MEMORY == 0:
        scores.long_memory.extend(score_long_memory(seed, number // _PER_LONG_MEMORY, customers))
    return scores


def score_short_memory(seed: int, number: int, customers: int, fit: bool = True) -> SampleScores:
    return _score(seed, _Subject.with_short_memory(seed, number), customers, fit)


def score_long_memory(seed: int, number: int, customers: int) -> list[Trial]:
    """The truth is that of independent traces of `customers` values, each of its own level."""
    return _score(seed, _Subject.with_long_memory(seed, number), customers, fit=False).intervals


def _score(seed: int, model: _Subject, customers: int, fit: bool) -> SampleScores:
    truth, scores = _Truth(seed, model, customers), SampleScores(model.number, [], [])
    for values in (values for values in TRACES if values <= max(customers / 10, min(TRACES))):
        for index in range(TRACES[values]):
            name = f"{model.prefix}sample {model.number} of {values}, {index}"
            sampling = Sampling(seed, name, 1, 1, 0, 0)
            trace = truth.process.sample(sampling.stream("service", 1), values)
            times = MeasuredTimes("", [trace], sampling)
            found = list(_trials(truth, times, with_stock=index == 0))
            scores.intervals.extend(found)
            if fit and index == 0 and values <= _LONGEST_FIT:
                scores.fits.extend(_fits(times, truth, found))
    return scores


def _trials(truth: _Truth, times: Times, with_stock: bool) -> Iterator[Trial]:
    queues = [QueueingSystem(times, truth.arrivals, rho) for rho in UTILIZATIONS]
    asked: list[tuple[Any, Any]] = [(one, _WAITS) for one in resample_waits(queues)]
    if with_stock:
        (stocked,) = resample_stock([QueueingSystem(times, truth.arrivals, truth.stocked)])
        asked.append((stocked, _STOCK))
    for one, questions in asked:
        for name, question in questions.items():
            rho = one.queue.rho
            if questions is _STOCK or truth.answers[name, rho] >= SHORTEST_WAIT * truth.mean:
                yield truth.trial(times, name, rho, one.estimate(question), one.interval(question))
    estimate = times.statistics.estimate
    if ends := estimate.limit_dispersion_interval:
        value = estimate.limit_dispersion or 0
        yield truth.trial(
            times, "limit_dispersion", None, value, Interval.of_limit_dispersion(*ends)
        )


def _fits(times: Times, truth: _Truth, trials: list[Trial]) -> Iterator[FitTrial]:
    try:
        found = fit_and_check(times, [QueueingSystem(times, truth.arrivals, 0.9)])
    except Unavailable:
        return
    waits = {
        check.rho: check.wait for check in found.checks if check.arrivals == truth.arrivals.name
    }
    for t in trials:
        if t.quantity == "mean_wait" and t.rho in waits and t.truth is not None:
            answers = found.passes, t.truth, waits[t.rho], t.estimate, found.is_inconclusive
            yield FitTrial(t.model, t.family, t.values, t.rho, *answers)


def _answers(
    questions: dict[str, Any], rho: float, tally: WaitTally | LevelTally
) -> dict[tuple[str, float], float]:
    return {(name, rho): it.report(it.of(tally)) for name, it in questions.items()}
