"""Score every method on one random model."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from corrq._support.errors import OutOfScope, Unavailable
from corrq._support.streams import random_stream
from corrq.models import Process
from corrq.study.config.arrivals import Arrivals
from scoreboard.methods import contenders
from scoreboard.models import RandomModel, random_model
from scoreboard.references import Reference, Run, exact_waits, simulated_waits

_SHORT_FORMS = ("poisson", "erlang:4", "hyperexponential:4", "deterministic")
ARRIVALS = {law.name: law.times() for law in map(Arrivals.model_validate, _SHORT_FORMS)}
_LAWS = {name: times.law for name, times in ARRIVALS.items() if times.law}
UTILIZATIONS = (0.3, 0.6, 0.8, 0.9)

#: A simulated reference has this many runs, each as long as the trace that the methods see.
RUNS = 10
#: A shorter wait, in mean service times, is not scored: its relative error says little.
SHORTEST_WAIT = 0.01


@dataclass(frozen=True)
class Score:
    """One method on one queue.

    `reference` is the model's wait, so an error against it includes the trace's sampling error.
    `replay` is the simulated wait of the trace itself, so an error against it does not.
    """

    model: int
    family: str
    arrivals: str
    rho: float
    method: str
    wait: float | None
    reference: float
    reference_half_width: float | None
    replay: float
    replay_half_width: float | None
    note: str  # why the method has no answer

    @property
    def error(self) -> float | None:
        return None if self.wait is None else self.wait / self.reference - 1

    @property
    def replay_error(self) -> float | None:
        return None if self.wait is None else self.wait / self.replay - 1


def score_model(seed: int, number: int, customers: int) -> Iterator[Score]:
    """The scores depend on nothing but the arguments, so models can be shared out in any way."""
    return score_methods_on(random_model(seed, number), seed, customers)


def score_methods_on(model: RandomModel, seed: int, customers: int) -> Iterator[Score]:
    number, process = model.number, model.process
    stream = partial(random_stream, seed, "scoreboard", replication=number)
    trace = process.sample(stream("trace"), customers)
    references = _references(process, customers, stream("reference"))
    runs = [Run(trace, float(trace.mean()), customers, warmup=customers // 10)] * RUNS
    replays = simulated_waits(runs, _LAWS, UTILIZATIONS, stream("replay"))

    for method, wait_by in contenders(process, trace, stream("fit")):
        for name in ARRIVALS:
            for rho, true, replay in zip(
                UTILIZATIONS, references[name], replays[name], strict=True
            ):
                if true.wait < SHORTEST_WAIT * process.mean or not replay.wait:
                    continue
                try:
                    wait, note = wait_by(ARRIVALS[name], rho), ""
                except OutOfScope:
                    continue
                except Unavailable as reason:
                    wait, note = None, str(reason)
                yield Score(
                    number,
                    model.family,
                    name,
                    rho,
                    method,
                    wait,
                    true.wait,
                    true.half_width,
                    replay.wait,
                    replay.half_width,
                    note,
                )


def _references(
    process: Process, customers: int, rng: np.random.Generator
) -> dict[str, list[Reference]]:
    """Exact where possible, and otherwise simulated on fresh traces."""
    exact = {name: exact_waits(process, law, UTILIZATIONS) for name, law in ARRIVALS.items()}
    known = {name: waits for name, waits in exact.items() if waits}
    unknown = {name: law for name, law in _LAWS.items() if name not in known}
    if not unknown:
        return known
    warmup = customers // 10
    traces = (process.sample(rng, warmup + customers) for _ in range(RUNS))
    exact_mean = process.mean if process.has_exact_statistics else None
    runs = (Run(trace, exact_mean or float(trace.mean()), customers, warmup) for trace in traces)
    return known | simulated_waits(runs, unknown, UTILIZATIONS, rng)
