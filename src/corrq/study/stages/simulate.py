"""Simulate some replications, and keep what each gave for `corrq.study.stages.pool`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.streams import random_stream
from corrq.methods.simulation.lindley import Run, simulate_occupancy, simulate_waits
from corrq.models import parse_process
from corrq.models.laws import Distribution
from corrq.study.results import label
from corrq.study.stages.queues import arrival_laws

Simulator = Callable[[Run, Distribution, Sequence[float], np.random.Generator], Sequence[Any]]


def waits_and_delays(
    run: Run, arrivals: Distribution, utilizations: Sequence[float], rng: np.random.Generator
) -> list[tuple[float, float]]:
    waits = simulate_waits(run, arrivals, utilizations, rng)
    return list(zip(waits.mean.tolist(), waits.delayed.tolist(), strict=True))


def excess_curves(
    run: Run, arrivals: Distribution, utilizations: Sequence[float], rng: np.random.Generator
) -> list[list[float]]:
    return [one.excess.tolist() for one in simulate_occupancy(run, arrivals, utilizations, rng)]


def simulate_part(
    simulate: Simulator, traces: Sequence[Floats], settings: Mapping[str, Any]
) -> dict[str, Any]:
    """For each queue, the list of what `simulate` gives for it in each replication."""
    laws, utilizations = arrival_laws(settings["queues"]), settings["queues"]["utilizations"]
    outcomes: dict[str, list[Any]] = {label(name, rho): [] for name in laws for rho in utilizations}
    for replication, run in zip(settings["replications"], _runs(traces, settings), strict=True):
        for name, law in laws.items():
            rng = random_stream(settings["seed"], settings["case"], f"arrivals {name}", replication)
            found = simulate(run, law, utilizations, rng)
            for rho, outcome in zip(utilizations, found, strict=True):
                outcomes[label(name, rho)].append(outcome)
    sizes = {"customers": run.customers, "warmup": run.warmup}
    return {"run": {**sizes, "is_replay": settings["model"] is None}, "outcomes": outcomes}


def _runs(traces: Sequence[Floats], settings: Mapping[str, Any]) -> Iterator[Run]:
    sizes = settings["customers"], settings["warmup"]
    if settings["model"] is None:
        yield from [Run.replay(traces[0], *sizes)] * len(settings["replications"])
    else:
        mean = parse_process(settings["model"]).mean
        yield from (Run(trace, mean, *sizes) for trace in traces)
