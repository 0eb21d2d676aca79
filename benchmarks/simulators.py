"""Our simulator and its peers, on the same random numbers."""

import statistics
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from peers import PEERS

from corrq._support.arrays import Floats
from corrq.models import Process
from corrq.models.laws import exponential
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.times import POISSON
from corrq.simulator.counters import wait_counter
from corrq.simulator.driver import Feed, after_warmup, drawn_from, gap_scales, simulate

GAPS = exponential(1.0)
TOLERANCE = 1e-8  # the peers subtract clock readings, which costs them a few digits
ONE_SERVER = "1 server"


@dataclass(frozen=True)
class Timing:
    simulator: str
    station: str
    queues: int
    customers: int  # in each queue
    seconds: float
    difference: float  # the largest, relative to our mean waits on the same inputs

    @property
    def rate(self) -> float:
        """Customers who arrive in a second."""
        return self.queues * self.customers / self.seconds


def measure_simulators(
    service: Process, utilizations: Sequence[float], customers: int, repeats: int
) -> list[Timing]:
    """The paper's Table 1, and then other stations at its highest utilization."""
    table = [QueueingSystem(POISSON, POISSON, rho) for rho in utilizations]
    busiest, patience = table[-1], exponential(1 / (2 * service.mean))
    trials = [(ONE_SERVER, table, list(PEERS)), (ONE_SERVER, [busiest], [])]
    trials += [
        ("8 servers", [replace(busiest, servers=8)], ["Ciw"]),
        ("100 servers", [replace(busiest, servers=100)], []),
        ("10,000 servers", [replace(busiest, servers=10_000)], []),
        ("1 server, capacity 20", [replace(busiest, capacity=20)], ["Ciw"]),
        ("8 servers, patience", [replace(busiest, servers=8, patience=patience)], ["Ciw"]),
    ]
    if "cimba" in PEERS:  # it cannot compile a model once Numba has been used for anything else
        PEERS["cimba"](busiest, np.ones(2), np.ones(2))
    sizes = {"corrq": customers, "cimba": customers}  # the others are in pure Python
    return [
        _time(name, station, queues, service, sizes.get(name, customers // 100), repeats)
        for station, queues, peers in trials
        for name in ("corrq", *peers)
    ]


def _time(
    name: str,
    station: str,
    queues: list[QueueingSystem],
    service: Process,
    customers: int,
    repeats: int,
) -> Timing:
    """The median processor time to draw all the random numbers and serve all the customers."""
    ours = _mean_waits("corrq", queues, service, customers)  # which compiles before a clock starts
    seconds = []
    for _ in range(repeats):
        started = time.process_time()
        waits = _mean_waits(name, queues, service, customers)
        seconds.append(time.process_time() - started)
    np.testing.assert_allclose(waits, ours, rtol=TOLERANCE, err_msg=f"{name} gives other waits")
    difference = float(np.max(np.abs(waits - ours) / np.maximum(ours, 1e-300)))
    return Timing(name, station, len(queues), customers, statistics.median(seconds), difference)


def _mean_waits(
    name: str, queues: list[QueueingSystem], service: Process, customers: int
) -> Floats:
    """A peer gets the numbers that we would draw, drawn once and just as fast."""
    rng = np.random.Generator(np.random.SFC64(2009))
    services = service.sample(rng, customers)
    if name == "corrq":
        counter = wait_counter(Feed(services, service.mean), queues)
        simulate([counter], drawn_from(GAPS, rng), after_warmup(customers, 0))
        return np.array([tally.mean_wait for tally in counter.tallies()])
    gaps, scaled = (
        GAPS.sample(rng, customers),
        zip(queues, gap_scales(queues, service.mean), strict=True),
    )
    return np.array([PEERS[name](queue, services, scale * gaps) for queue, scale in scaled])
