"""MAP/M/c, solved exactly and simulated, through the public API."""

import statistics
import time
from typing import NamedTuple

from threadpoolctl import threadpool_limits

from corrq import Queue, models

SERVERS = 4


class ExactTime(NamedTuple):
    exact: float  # in seconds
    simulation: float
    difference: float  # between their mean waits, relative


def measure_exact(repeats: int) -> ExactTime:
    """Processor times: the median of the exact method, and one simulation of the default length."""
    arrivals = models.MMPP(generator=[[-0.1, 0.1], [0.3, -0.3]], rates=[1, 5])

    def wait_and_seconds(method: str) -> tuple[float, float]:
        started = time.process_time()
        queue = Queue(models.Exponential(rate=1), 0.7, arrivals=arrivals, servers=SERVERS)
        return queue.mean_wait(method), time.process_time() - started

    with threadpool_limits(1):
        wait, _ = wait_and_seconds("exact")  # which loads what it needs
        exact = statistics.median(wait_and_seconds("exact")[1] for _ in range(repeats))
        simulated, simulation = wait_and_seconds("simulation")
    return ExactTime(exact, simulation, abs(simulated / wait - 1))
