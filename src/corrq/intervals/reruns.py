"""Serve a trace for longer, where the noise of its simulation is not small beside its interval."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from corrq.data.traces import Traces
from corrq.intervals.blocks import cycles
from corrq.intervals.questions import Question, Tally
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.times import MeasuredTimes, ModelTimes, Times
from corrq.simulator.driver import CounterKind
from corrq.simulator.replications import replicate
from corrq.statistics.jackknife import NOISE_SHARE
from corrq.statistics.run_length import relaxation_time

_RUNS = 16
_SHORT, _RELAXATIONS = 2000, 8  # the values, and relaxation times, below which noise can hide
_TRIAL, _RERUN = 200_000, 4_000_000  # the fewest customers that measure the noise, and that end it


def hides_noise(length: int, rho: float) -> bool:
    """A queue that remembers more than one block shares its noise among them, unseen."""
    return length < max(_SHORT, _RELAXATIONS * relaxation_time(rho, 1, 0))


def noise(question: Question[Tally], runs: Sequence[Tally]) -> float:
    """The standard error of the answer from all these independent runs."""
    if not runs:
        return 0.0
    return float(np.std([question.of(run) for run in runs], ddof=1)) / math.sqrt(len(runs))


def rerun_noisy(
    kind: CounterKind[Tally],
    errors: Mapping[QueueingSystem, float],
    mean: Question[Tally],
    length: int,
) -> dict[QueueingSystem, list[Tally]]:
    """Long runs of the queues whose noise, by a trial, is not small beside their mean's error."""
    served = length * cycles(length)
    tried = max(served // 4, _TRIAL, _RUNS * length)
    noisy = [
        queue
        for queue, runs in _run(kind, list(errors), tried).items()
        if noise(mean, runs) * math.sqrt(tried / served) > NOISE_SHARE * errors[queue]
    ]
    return _run(kind, noisy, max(_RERUN, _RUNS * served))


def _run(
    kind: CounterKind[Tally], queues: Sequence[QueueingSystem], customers: int
) -> dict[QueueingSystem, list[Tally]]:
    """Each queue's tallies in independent runs, which serve this many customers in all."""
    if not queues:
        return {}
    first, each = queues[0], customers // _RUNS
    case = f"{first.service.sampling.case}, served {customers} long"
    sampling = replace(
        first.service.sampling, case=case, first=1, last=_RUNS, customers=each, warmup=each // 5
    )

    def afresh(times: Times) -> Times:
        if times.model is None:
            return MeasuredTimes(times.name, times.traces, sampling, times.role)
        traces = Traces.drawn(times.model, sampling, times.role)
        return ModelTimes(times.name, times.model, sampling, times.role, traces)

    service, arrivals = afresh(first.service), afresh(first.arrivals)
    again = {replace(queue, service=service, arrivals=arrivals): queue for queue in queues}
    runs: dict[QueueingSystem, list[Tally]] = {queue: [] for queue in queues}
    for queue, tally in replicate(kind, list(again)):
        runs[again[queue]].append(tally)
    return runs
