"""The mean wait by other simulators, from given service times and the gap after each arrival."""

import math
import statistics
from collections.abc import Callable, Generator
from importlib.util import find_spec
from typing import Any

import ciw  # type: ignore[import-untyped]
import simpy

from corrq._support.arrays import Floats
from corrq.queueing.queue import QueueingSystem

Peer = Callable[[QueueingSystem, Floats, Floats], float]


def with_simpy(queue: QueueingSystem, services: Floats, gaps: Floats) -> float:
    """As in SimPy's own examples: a process for each customer, and a resource for the server."""
    env = simpy.Environment()
    server = simpy.Resource(env, capacity=queue.servers)
    waits: list[float] = []

    def customer(service: float) -> Generator[simpy.Event, object, None]:
        arrived = env.now
        with server.request() as turn:
            yield turn
            waits.append(env.now - arrived)
            yield env.timeout(service)

    def source() -> Generator[simpy.Event, object, None]:
        for service, gap in zip(services.tolist(), gaps.tolist(), strict=True):
            env.process(customer(service))
            yield env.timeout(gap)

    env.process(source())
    env.run()
    return statistics.fmean(waits)


class ByCustomer(ciw.dists.Distribution):  # type: ignore[misc]
    """Ciw draws a patience only for some customers, and corrq for each."""

    def __init__(self, values: Floats) -> None:
        self.values = values.tolist()

    def sample(self, t: float | None = None, ind: Any = None) -> float:
        return self.values[ind.id_number - 1]


def with_ciw(queue: QueueingSystem, services: Floats, gaps: Floats) -> float:
    patience = None
    if law := queue.patience:
        patience = ByCustomer(law.sample(queue.service.sampling.stream("patience", 0), len(gaps)))
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([0.0, *gaps[:-1].tolist(), math.inf])],
        service_distributions=[ciw.dists.Sequential(services.tolist())],
        number_of_servers=[queue.servers],
        queue_capacities=[(queue.capacity or math.inf) - queue.servers],
        reneging_time_distributions=[patience],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(gaps.sum() + services.sum())
    served = simulation.get_all_records(only=["service"])
    return statistics.fmean(record.waiting_time for record in served)


def with_cimba(queue: QueueingSystem, services: Floats, gaps: Floats) -> float:
    from cimba_queue import cimba_wait

    return cimba_wait(services, gaps)


PEERS: dict[str, Peer] = {"SimPy": with_simpy, "Ciw": with_ciw}
if find_spec("cimba"):
    PEERS["cimba"] = with_cimba
