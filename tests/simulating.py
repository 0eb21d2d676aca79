"""Drive the simulator's counters with a test's own times and random numbers."""

import math
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from corrq.models.laws import Law
from corrq.simulator.driver import after_warmup, drawn_from, simulate
from corrq.simulator.occupancy import OccupancyCounter
from corrq.simulator.waits import WaitCounter
from scoreboard.references import at_loads


class Run(NamedTuple):
    services: np.ndarray
    mean_service: float
    customers: int
    warmup: int = 0

    @classmethod
    def in_cycles(cls, trace, customers, warmup):
        whole = math.ceil(customers / len(trace)) * len(trace)
        return cls(trace, float(trace.mean()), whole, max(warmup, len(trace)))

    def tallies(self, kind, arrivals, queues, rng):
        counter = kind(self.services, self.mean_service, queues)
        gaps = drawn_from(arrivals, rng) if isinstance(arrivals, Law) else arrivals
        simulate([counter], gaps, after_warmup(self.customers, self.warmup))
        return counter.tallies()


def simulate_waits(run, arrivals, utilizations, rng, servers=1):
    tallies = run.tallies(WaitCounter, arrivals, at_loads(utilizations, servers), rng)
    return SimpleNamespace(
        mean=np.array([tally.mean_wait for tally in tallies]),
        histograms=[tally.histogram for tally in tallies],
    )


def simulate_occupancy(run, arrivals, utilizations, rng):
    tallies = run.tallies(OccupancyCounter, arrivals, at_loads(utilizations), rng)
    return [tally.occupancy for tally in tallies]
