"""Simulate the mean wait in some replications."""

from collections.abc import Sequence

import numpy as np

from corrq.distributions import Distribution
from corrq.pipeline.job import run
from corrq.pipeline.replications import simulate_part
from corrq.simulation import Run, simulate_waits


def waits_and_delays(
    one: Run, arrivals: Distribution, utilizations: Sequence[float], rng: np.random.Generator
) -> list[tuple[float, float]]:
    waits = simulate_waits(one, arrivals, utilizations, rng)
    return list(zip(waits.mean.tolist(), waits.delayed.tolist(), strict=True))


if __name__ == "__main__":
    run(lambda job: simulate_part(job, waits_and_delays))
