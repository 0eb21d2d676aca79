"""The waits that the methods are scored against."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from corrq._support.errors import Unavailable
from corrq.methods import exact
from corrq.methods.simulation.runs import Run
from corrq.methods.simulation.waits import simulate_waits
from corrq.models import Process
from corrq.models.laws import Law
from corrq.queueing.queue import Queue, Times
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
        queues = (Queue(Times("", process), arrivals, rho) for rho in utilizations)
        return [Reference(exact.solve(queue).mean_wait) for queue in queues]
    except Unavailable:
        return None


def simulated_waits(
    runs: Iterable[Run],
    laws: dict[str, Law],
    utilizations: Sequence[float],
    rng: np.random.Generator,
) -> dict[str, list[Reference]]:
    """The mean over the runs, for each arrival law. The laws share each run's service times."""
    waits = np.array(
        [
            [simulate_waits(run, law, utilizations, rng, tails=False).mean for law in laws.values()]
            for run in runs
        ]
    )
    return {
        name: [Reference(float(each.mean()), half_width(each)) for each in waits[:, index].T]
        for index, name in enumerate(laws)
    }
