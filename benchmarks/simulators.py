"""Our simulator, SimPy and Ciw on one queue: that of the paper's Table 1."""

import statistics
import time
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass

import ciw  # type: ignore[import-untyped]
import numpy as np
import simpy

from corrq._support.arrays import Floats
from corrq.models import Process
from corrq.models.laws import exponential
from corrq.study.scoreboard.references import Run

POISSON = exponential(1.0)
TOLERANCE = 1e-8  # SimPy and Ciw subtract clock readings, which costs them a few digits

#: From the service times and a source of arrivals, to the mean wait at each utilization.
Simulator = Callable[[Run, Sequence[float], np.random.Generator, int], Floats]


def with_corrq(run: Run, loads: Sequence[float], rng: np.random.Generator, servers: int) -> Floats:
    return np.array(run.mean_waits(POISSON, loads, rng, servers))


def simpy_waits(services: list[float], gaps: list[float], servers: int) -> list[float]:
    """As in SimPy's own examples: a process for each customer, and a resource for the server."""
    env = simpy.Environment()
    server = simpy.Resource(env, capacity=servers)
    waits: list[float] = []

    def customer(service: float) -> Generator[simpy.Event, object, None]:
        arrived = env.now
        with server.request() as turn:
            yield turn
            waits.append(env.now - arrived)
            yield env.timeout(service)

    def source() -> Generator[simpy.Event, object, None]:
        for service, gap in zip(services, gaps, strict=True):
            env.process(customer(service))
            yield env.timeout(gap)

    env.process(source())
    env.run()
    return waits


def ciw_waits(services: list[float], gaps: list[float], servers: int) -> list[float]:
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([0.0, *gaps[:-1], float("inf")])],
        service_distributions=[ciw.dists.Sequential(services)],
        number_of_servers=[servers],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(len(services))
    return [record.waiting_time for record in simulation.get_all_records()]


def queue_by_queue(waits: Callable[[list[float], list[float], int], list[float]]) -> Simulator:
    """Give an event simulator the numbers that ours would draw, drawn once and just as fast."""

    def simulate(
        run: Run, utilizations: Sequence[float], rng: np.random.Generator, servers: int
    ) -> Floats:
        services, gaps = run.trace.tolist(), POISSON.sample(rng, run.customers)
        scaled = ((gaps * run.mean / (servers * rho)).tolist() for rho in utilizations)
        return np.array([np.mean(waits(services, each, servers)) for each in scaled])

    return simulate


SIMULATORS: dict[str, Simulator] = {
    "corrq": with_corrq,
    "SimPy": queue_by_queue(simpy_waits),
    "Ciw": queue_by_queue(ciw_waits),
}


@dataclass(frozen=True)
class Timing:
    simulator: str
    servers: int
    queues: int
    customers: int  # in each queue
    seconds: float
    difference: float  # the largest, relative to our mean waits on the same inputs

    @property
    def rate(self) -> float:
        """Customers served in a second."""
        return self.queues * self.customers / self.seconds


def time_simulator(
    name: str,
    service: Process,
    utilizations: Sequence[float],
    customers: int,
    repeats: int,
    servers: int = 1,
) -> Timing:
    """The median time to draw all the random numbers and serve all the customers."""

    def mean_waits(simulate: Simulator) -> Floats:
        rng = np.random.Generator(np.random.SFC64(2009))
        run = Run(service.sample(rng, customers), service.mean, customers)
        return simulate(run, utilizations, rng, servers)

    ours = mean_waits(with_corrq)  # which also compiles, before any clock starts
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        waits = mean_waits(SIMULATORS[name])
        seconds.append(time.perf_counter() - started)
    np.testing.assert_allclose(waits, ours, rtol=TOLERANCE, err_msg=f"{name} gives other waits")
    difference = float(np.max(np.abs(waits - ours) / np.maximum(ours, 1e-300)))
    return Timing(
        name, servers, len(utilizations), customers, statistics.median(seconds), difference
    )
