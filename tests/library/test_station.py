"""The simulator with a capacity, patience and a schedule, against Ciw, an event list and chains."""

import math
from dataclasses import replace

import ciw
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from models import assert_mean_is

from corrq import models
from corrq.data.traces import Sampling
from corrq.methods import METHODS
from corrq.methods.simulation import solve_together
from corrq.models.laws import GammaLaw, exponential
from corrq.queueing.log import Log
from corrq.queueing.log_queue import log_queue
from corrq.queueing.quantities import applying, asked
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.schedule import Schedule
from corrq.queueing.target import Target
from corrq.queueing.times import POISSON, ModelTimes
from corrq.simulator.counters import JobCounter
from corrq.simulator.driver import Feed
from corrq.simulator.replications import replicate
from corrq.simulator.station import StationCounter
from corrq.simulator.tallies import ABANDONED, LOST

MMPP = models.MMPP([[-0.03, 0.03], [0.16, -0.16]], [0.2, 4])
EXPONENTIAL = models.Independent(models.Exponential(2))
COUNT = 300


class ByCustomer(ciw.dists.Distribution):
    """Ciw draws a patience only for some customers, and corrq for each."""

    def __init__(self, values):
        self.values = values

    def sample(self, t=None, ind=None):
        return self.values[ind.id_number - 1]


@settings(max_examples=25)
@given(st.integers(1, 4), st.none() | st.integers(0, 6), st.booleans(), st.floats(0.5, 2))
def test_each_customers_fate_is_ciws(servers, room, is_impatient, rho):
    rng, law = np.random.default_rng(servers), GammaLaw(1.5, 2) if is_impatient else None
    services, gaps = rng.lognormal(-0.5, 1, COUNT), rng.exponential(1, COUNT)
    capacity = None if room is None else servers + room
    queue = QueueingSystem(POISSON, POISSON, rho, servers, capacity, law)
    counter, ours = StationCounter(Feed(services, 1.0), [queue]), np.empty((COUNT, 1))
    for part in (slice(100), slice(100, None)):
        counter.serve(gaps[part], 0, ours[part])

    patience = law and law.sample(POISSON.sampling.stream("patience", 0), COUNT)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([0.0, *gaps[:-1] / (servers * rho), math.inf])],
        service_distributions=[ciw.dists.Sequential(services.tolist())],
        number_of_servers=[servers],
        queue_capacities=[math.inf if room is None else room],
        reneging_time_distributions=[ByCustomer(patience) if law else None],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(1e6)
    fates = {"rejection": LOST, "renege": ABANDONED}
    records = sorted(simulation.get_all_records(), key=lambda record: record.id_number)
    theirs = np.array([fates.get(record.record_type, record.waiting_time) for record in records])
    np.testing.assert_allclose(ours[:, 0], theirs, atol=1e-8)
    (tally,) = counter.tallies()
    assert (tally.lost, tally.abandoned) == (sum(theirs == LOST), sum(theirs == ABANDONED))
    assert tally.mean_wait == pytest.approx(theirs[theirs >= 0].mean())


@given(
    st.lists(st.tuples(st.integers(0, 4), st.integers(1, 9)), min_size=2, max_size=40),
    st.lists(st.integers(0, 3), max_size=8),
)
def test_a_schedule_gives_the_starts_of_a_clock_that_ticks(jobs, staff):
    gaps, durations = np.transpose(jobs)
    arrivals, staff = np.cumsum(gaps) - gaps[0] + (np.arange(len(gaps)) > 0), [*staff, 1]
    starts = []
    for tick in range(1000):
        while len(starts) < len(arrivals) and arrivals[len(starts)] <= tick:
            busy = sum(start + durations[job] > tick for job, start in enumerate(starts))
            if busy >= staff[min(tick // 7, len(staff) - 1)]:
                break
            starts.append(tick)
    queue = log_queue(
        Log(arrivals * 1.0, durations * 1.0), Sampling(0, "x", 1, 1, 0, 0), max(staff)
    )
    schedule = Schedule(7.0 * np.arange(len(staff)), np.array(staff))
    ((_, replayed),) = replicate(JobCounter, [replace(queue, schedule=schedule)])
    np.testing.assert_allclose(replayed.waits, starts - arrivals, atol=1e-9)


@pytest.mark.parametrize(
    ("service", "arrivals", "settings"),
    [
        (MMPP, None, {"rho": 0.8, "capacity": 20}),
        (MMPP, MMPP, {"rho": 1.2, "capacity": 7}),
        (EXPONENTIAL, None, {"rho": 1, "servers": 3, "capacity": 8}),
        (EXPONENTIAL, None, {"rho": 1.1, "servers": 5, "patience": exponential(2)}),
        (EXPONENTIAL, None, {"rho": 1, "servers": 2, "capacity": 6, "patience": exponential(1)}),
        (EXPONENTIAL, MMPP, {"rho": 0.3, "servers": 4}),
    ],
)
def test_simulation_agrees_with_the_exact_method(service, arrivals, settings):
    sampling = Sampling(1, "x", 1, 20, 40_000, 2000)
    gaps = ModelTimes("a", arrivals, sampling, "arrivals") if arrivals else POISSON
    queue = QueueingSystem(ModelTimes("x", service, sampling), gaps, **settings)
    quantities = applying(asked([90], Target(share=0.9, within=1)), queue.features)
    (simulated,), exact = solve_together([queue], quantities), METHODS["exact"].solve(queue)
    for quantity in quantities:
        assert_mean_is(exact.answer(quantity).value, simulated.each(quantity))
        assert simulated.cautions(quantity) == ()


def test_a_customer_who_arrives_as_another_leaves_is_not_lost():
    constant = models.Independent(models.Deterministic(0.1))
    sampling = Sampling(1, "x", 1, 1, 150_000, 0)
    service = ModelTimes("x", constant, sampling)
    queues = [QueueingSystem(service, ModelTimes("a", constant), rho, capacity=1) for rho in (1, 2)]
    assert [one.loss_probability for one in solve_together(queues)] == [0, 0.5]
