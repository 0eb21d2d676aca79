"""Serve a trace for longer, where the noise of its simulation is not small beside its interval."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from corrq.data.traces import Traces
from corrq.methods.process.blocks import cycles
from corrq.methods.process.questions import Question, Tally
from corrq.methods.simulation.replications import replicate
from corrq.queueing.queue import Queue, Times
from corrq.statistics.jackknife import NOISE_SHARE
from corrq.statistics.run_length import relaxation_time

MakeCounter = Callable[[float, Sequence[float], int], Any]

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
    make: MakeCounter, errors: Mapping[Queue, float], mean: Question[Tally], length: int
) -> dict[Queue, list[Tally]]:
    """Long runs of the queues whose noise, by a trial, is not small beside their mean's error."""
    served = length * cycles(length)
    tried = max(served // 4, _TRIAL, _RUNS * length)
    noisy = [
        queue
        for queue, runs in _run(make, list(errors), tried).items()
        if noise(mean, runs) * math.sqrt(tried / served) > NOISE_SHARE * errors[queue]
    ]
    return _run(make, noisy, max(_RERUN, _RUNS * served))


def _run(make: MakeCounter, queues: Sequence[Queue], customers: int) -> dict[Queue, list[Any]]:
    """Each queue's tallies in independent runs, which serve this many customers in all."""
    if not queues:
        return {}
    first, each = queues[0], customers // _RUNS
    assert first.service.sampling
    case = f"{first.service.sampling.case}, served {customers} long"
    sampling = replace(
        first.service.sampling, case=case, first=1, last=_RUNS, customers=each, warmup=each // 5
    )

    def afresh(times: Times) -> Times:
        traces = Traces.drawn(times.model, sampling, times.role) if times.model else times.traces
        return replace(times, traces=traces, sampling=sampling)

    service, arrivals = afresh(first.service), afresh(first.arrivals)
    again = [replace(queue, service=service, arrivals=arrivals) for queue in queues]
    by_run = [counter.tallies for _, counter in replicate(make, again)]
    return {queue: [tallies[i] for tallies in by_run] for i, queue in enumerate(queues)}
