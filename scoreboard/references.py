"""The waits that the methods are scored against."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.methods import exact
from corrq.models import Process
from corrq.models.laws import Law
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.times import POISSON, ModelTimes, Times
from corrq.simulator.driver import after_warmup, drawn_from, simulate
from corrq.simulator.waits import WaitCounter
from corrq.statistics.intervals import half_width

#: A larger model takes longer to solve than to simulate.
_MOST_STATES = 60


@dataclass(frozen=True)
class Reference:
    wait: float
    half_width: float | None = None  # of the 95% interval; None for an exact wait


def exact_waits(
    process: Process, arrivals: Times, utilizations: Sequence[float]
) -> list[Reference] | None:
    """The exact waits, if a solver gives them quickly."""
    try:
        if not process.suppliers() and len(process.markov_arrivals().d0) > _MOST_STATES:
            return None
        queues = (QueueingSystem(ModelTimes("", process), arrivals, rho) for rho in utilizations)
        return [Reference(exact.solve(queue).mean_wait) for queue in queues]
    except Unavailable:
        return None


class Run(NamedTuple):
    """A trace that is served in a cycle, with arrivals from a generator of the caller's."""

    trace: Floats
    mean: float
    customers: int
    warmup: int = 0

    def mean_waits(
        self,
        arrivals: Law,
        utilizations: Sequence[float],
        rng: np.random.Generator,
        servers: int = 1,
    ) -> list[float]:
        counter = WaitCounter(self.trace, self.mean, at_loads(utilizations, servers))
        simulate([counter], drawn_from(arrivals, rng), after_warmup(self.customers, self.warmup))
        return [tally.mean_wait for tally in counter.tallies()]


def at_loads(utilizations: Sequence[float], servers: int = 1) -> list[QueueingSystem]:
    """For a counter, which is given its times apart."""
    return [QueueingSystem(POISSON, POISSON, rho, servers) for rho in utilizations]


def simulated_waits(
    runs: Iterable[Run],
    laws: dict[str, Law],
    utilizations: Sequence[float],
    rng: np.random.Generator,
) -> dict[str, list[Reference]]:
    """The mean over the runs, for each arrival law. The laws share each run's service times."""
    waits = np.array(
        [[run.mean_waits(law, utilizations, rng) for law in laws.values()] for run in runs]
    )
    return {
        name: [Reference(float(each.mean()), half_width(each)) for each in waits[:, index].T]
        for index, name in enumerate(laws)
    }
