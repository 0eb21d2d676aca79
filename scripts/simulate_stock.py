"""Simulate the distribution of the number in the system in some replications."""

from collections.abc import Sequence

import numpy as np

from corrq.distributions import Distribution
from corrq.pipeline.job import run
from corrq.pipeline.replications import simulate_part
from corrq.simulation import Run, simulate_occupancy


def excess_curves(
    one: Run, arrivals: Distribution, utilizations: Sequence[float], rng: np.random.Generator
) -> list[list[float]]:
    return [n.excess.tolist() for n in simulate_occupancy(one, arrivals, utilizations, rng)]


if __name__ == "__main__":
    run(lambda job: simulate_part(job, excess_curves))
