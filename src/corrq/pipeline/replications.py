"""The replications that a simulation job runs, and the record that it leaves."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from corrq.distributions import Distribution
from corrq.files import write_json
from corrq.pipeline.job import Job
from corrq.pipeline.queues import arrival_laws
from corrq.processes import parse_process
from corrq.simulation import Run
from corrq.streams import random_stream
from corrq.traces import Traces

Simulator = Callable[[Run, Distribution, Sequence[float], np.random.Generator], Sequence[Any]]


def simulate_part(job: Job, simulate: Simulator) -> None:
    """Store, for each queue, the list of what `simulate` gives for it in each replication."""
    settings = job.settings
    laws, utilizations = arrival_laws(settings["queues"]), settings["queues"]["utilizations"]
    outcomes: dict[str, list[Any]] = {f"{name}@{rho}": [] for name in laws for rho in utilizations}
    for replication, run in zip(settings["replications"], _runs(job.inputs, settings), strict=True):
        for name, law in laws.items():
            rng = random_stream(settings["seed"], job.case, f"arrivals {name}", replication)
            for rho, outcome in zip(
                utilizations, simulate(run, law, utilizations, rng), strict=True
            ):
                outcomes[f"{name}@{rho}"].append(outcome)
    sizes = {"customers": run.customers, "warmup": run.warmup}
    if settings["model"] is None:
        sizes["measured_values"] = len(run.services)
    write_json(job.output, {"sizes": sizes, "outcomes": outcomes})


def _runs(paths: Sequence[Path], settings: dict[str, Any]) -> Iterator[Run]:
    traces, sizes = Traces(paths), (settings["customers"], settings["warmup"])
    if settings["model"] is None:
        yield from [Run.replay(traces[0], *sizes)] * len(settings["replications"])
    else:
        mean = parse_process(settings["model"]).mean
        yield from (Run(trace, mean, *sizes) for trace in traces)
