"""A queue's answers without each block of its trace, and the intervals that follow."""

import functools
import itertools
import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic

import numpy as np

from corrq._support.arrays import Floats
from corrq.intervals.blocks import divide, samples, serve_blocks, warmup_cycles
from corrq.intervals.questions import Question, Tally, mean_number, question_for
from corrq.intervals.reruns import hides_noise, noise, rerun_noisy
from corrq.queueing.quantities import MEAN_WAIT
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.times import Times
from corrq.simulator.counters import occupancy_counter, wait_counter
from corrq.simulator.driver import CounterKind
from corrq.simulator.occupancy import LevelTally
from corrq.simulator.tallies import WaitTally
from corrq.statistics.estimation import Estimate
from corrq.statistics.jackknife import Interval, relative_limits, standard_error
from corrq.statistics.run_length import FEWEST_SPELLS, round_up

_PERIODS = 4  # of a drifting trace
#: With less than this share of the values that a utilization needs, a trace's spread says nothing.
_LEAST_SHARE = 0.05
_UNSEEN = 3  # events that did not happen in a sample, at 95%


@dataclass(frozen=True)
class _Blocks(Generic[Tally]):
    """What happened in each block of one sample."""

    sample: Times
    tallies: list[Tally]
    lighter: Tally  # the whole trace at a slightly lower utilization
    steps: Floats  # the change of utilization without each block, in units of that step

    @functools.cached_property
    def whole(self) -> Tally:
        return _total(self.tallies)

    @functools.cached_property
    def without_each(self) -> list[Tally]:
        before: list[Tally] = list(itertools.accumulate(self.tallies[:-1]))
        after: list[Tally] = list(itertools.accumulate(self.tallies[:0:-1]))[::-1]
        return [after[0], *map(operator.add, before, after[1:]), before[-1]]

    def changes(self, question: Question[Tally], scale: float) -> Floats:
        """In logarithms. The load that goes with a block is put back, to first order."""
        value = question.of(self.whole)
        answers = np.array([question.answer(tally, self.whole) for tally in self.without_each])
        of_load = (value - question.answer(self.lighter, self.whole)) / scale * self.steps
        return np.asarray(np.log(np.maximum(1 + (answers - value) / scale, 0.02)) - of_load)

    def dominance(self, question: Question[Tally]) -> float:
        """The largest time's weight in the variance, or one block's in the tail in question."""
        value, beyond = question.of(self.whole), question.beyond
        amounts = [beyond(tally, value) for tally in self.tallies] if beyond else [0.0]
        lump = max(amounts) / (sum(amounts) or 1) - 1 / len(amounts)
        return max(self.sample.statistics.estimate.dominance, 2 * lump)


@dataclass(frozen=True)
class Resampled(Generic[Tally]):
    queue: QueueingSystem
    blocks: list[_Blocks[Tally]]
    reruns: Sequence[Tally] = ()  # longer runs, where those of the blocks were too noisy

    @functools.cached_property
    def whole(self) -> Tally:
        return _total(self.reruns) if self.reruns else self.blocks[0].whole

    def estimate(self, question: Question[Tally]) -> float:
        return question.report(question.of(self.whole))

    def interval(self, question: Question[Tally]) -> Interval:
        found = self.smooth_interval(question)
        high = None if found.high is None else question.report(found.high)
        return replace(found, low=question.report(found.low), high=high)

    def smooth_interval(self, question: Question[Tally]) -> Interval:
        whole, length = self.whole, min(one.sample.length for one in self.blocks)
        value, scale = question.of(whole), (question.scale or question.of)(whole)
        periods: list[Tally] = self._periods()
        if periods:
            answers = [value, *map(question.of, periods)]
            return Interval(min(answers), max(answers), is_range=True)
        if scale <= 0 and isinstance(whole, LevelTally):  # backorders cost nothing
            return Interval(0.0, 0.0)
        if scale <= 0 and question.is_share:
            return Interval(0.0, _UNSEEN / length)
        if scale <= 0:  # no customer waited, though a few in another trace might
            most = _UNSEEN * float(self.queue.service.trace(0).max()) / length
            is_safe = question.beyond and length * question.share_beyond >= _UNSEEN
            return Interval(0.0, 0.0 if is_safe else most)

        unseen = self._unseen_error()
        low, high, shortfall = relative_limits(
            [one.changes(question, scale) for one in self.blocks],
            max(one.dominance(question) for one in self.blocks),
            noise(question, self.reruns) / scale,
            unseen,
        )
        for_tail, for_load = FEWEST_SPELLS / question.share_beyond, self._values_for_load()
        is_open = math.isinf(high) or length < max(for_tail - 1e-6, _LEAST_SHARE * for_load)
        lowest = value + scale * (low - 1)
        if self.queue.settling_load >= 1 or self._is_still_filling(length):
            return Interval(lowest, None)
        if not is_open:
            return Interval(lowest, value + scale * (high - 1), has_long_memory=unseen > 0)
        if unseen:  # then the trace cannot tell how many values would do
            return Interval(lowest, None, has_long_memory=True)
        needed = round_up(max(length * max(shortfall, 2), for_tail, for_load))
        return Interval(lowest, None, needed)

    def error(self, mean: Question[Tally]) -> float:
        """The standard error of a mean, by the jackknife."""
        value = mean.of(self.whole)
        return value and value * standard_error([one.changes(mean, value) for one in self.blocks])

    def _is_still_filling(self, length: int) -> bool:
        return self.queue.customers_to_fill() > length * warmup_cycles(self.queue, length)

    def _values_for_load(self) -> float:
        """Of a log only the durations count, since its gaps may hold nights."""
        rho = min(self.queue.settling_load, 0.999)
        return max(one.sample.statistics.values_needed(rho) for one in self.blocks)

    def _unseen_error(self) -> float:
        """With a long memory, other stretches of the process have other levels than the trace."""
        rho, schedule = self.queue.settling_load, self.queue.schedule
        servers = schedule.typical if schedule else self.queue.servers
        memories = [each.long_memory for one in self.blocks for each in self._estimates(one)]
        return math.hypot(*(one.wait_error(rho, servers) for one in memories if one and rho < 1))

    def _estimates(self, one: _Blocks[Tally]) -> list[Estimate]:
        streams = [one.sample, self.queue.arrivals] if self.queue.is_log else [one.sample]
        return [times.statistics.estimate for times in streams]

    def _periods(self) -> list[Tally]:
        """The quarters of the first sample that drifts, if any does."""
        for one in self.blocks:
            if any(estimate.drifts_for_certain for estimate in self._estimates(one)):
                edges = np.linspace(0, len(one.tallies), _PERIODS + 1).astype(int)
                return [_total(one.tallies[a:b]) for a, b in itertools.pairwise(edges)]
        return []


def resample_waits(
    queues: Sequence[QueueingSystem], is_load_given: bool = True, *, shows_estimate: bool = False
) -> list[Resampled[WaitTally]]:
    """The queues differ only in ρ and capacity, and have at least one measured stream.

    Unless the load is given, it is a log's own, and as uncertain as the rest of the log.
    A caller that shows the estimate itself gets one with little noise, at any length.
    """
    length, found = min(sample.length for sample in samples(queues[0])), []
    for _, alike in itertools.groupby(queues, lambda queue: warmup_cycles(queue, length)):
        found += _resample(wait_counter, list(alike), is_load_given)
    return _with_less_noise(wait_counter, found, question_for(MEAN_WAIT), shows_estimate)


def resample_stock(queues: Sequence[QueueingSystem]) -> list[Resampled[LevelTally]]:
    return _with_less_noise(
        occupancy_counter, _resample(occupancy_counter, queues, True), mean_number(), False
    )


def _with_less_noise(
    kind: CounterKind[Tally],
    found: list[Resampled[Tally]],
    mean: Question[Tally],
    always: bool,
) -> list[Resampled[Tally]]:
    length = found[0].blocks[0].sample.length
    errors = {
        one.queue: one.error(mean)
        for one in found
        if not one.queue.is_log and (always or hides_noise(length, one.queue.settling_load))
    }
    reruns = rerun_noisy(kind, errors, mean, length)
    return [replace(one, reruns=reruns.get(one.queue, ())) for one in found]


def _resample(
    kind: CounterKind[Any], queues: Sequence[QueueingSystem], is_load_given: bool
) -> list[Resampled[Any]]:
    first, loads = queues[0], [queue.rho for queue in queues]
    lighter = [q.rho * (1 - 0.05 * (1 - q.settling_load)) for q in queues if is_load_given]
    found: list[list[_Blocks[Any]]] = [[] for _ in queues]
    for sample in samples(first):
        edges, shifts = divide(first, sample)
        served = [*queues, *(replace(q, rho=rho) for q, rho in zip(queues, lighter, strict=False))]
        by_load = serve_blocks(kind, served, sample, edges)
        for i, blocks in enumerate(found):
            steps = shifts / math.log(loads[i] / lighter[i]) if lighter else 0 * shifts
            blocks.append(_Blocks(sample, by_load[i], _total(by_load[i + len(lighter)]), steps))
    return [Resampled(queue, blocks) for queue, blocks in zip(queues, found, strict=True)]


def _total(tallies: Sequence[Tally]) -> Tally:
    return functools.reduce(operator.add, tallies)
