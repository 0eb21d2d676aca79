"""Several servers, against Ciw and Erlang's formula."""

import math

import ciw
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from models import assert_mean_is
from scipy import stats
from simulating import Run, simulate_waits
from studies import Study

from corrq import CorrqError, Queue, models
from corrq.models.laws import exponential
from corrq.simulator.waits import WaitCounter
from scoreboard.references import at_loads


def erlang_c(servers, rho):
    """From the Poisson distribution, and not by the recursion that corrq uses."""
    busy = stats.poisson.pmf(servers, servers * rho) / (1 - rho)
    return busy / (busy + stats.poisson.cdf(servers - 1, servers * rho))


@settings(max_examples=15)
@given(st.integers(2, 12), st.floats(0.5, 0.99), st.integers(0, 1000))
@example(200, 0.99, 0)  # the most that are kept sorted, and the fewest in a heap
@example(201, 0.99, 0)
def test_each_wait_is_ciws(servers, rho, seed):
    rng = np.random.default_rng(seed)
    services, gaps = rng.lognormal(-0.5 + (servers > 99), 1, 400), rng.exponential(1, 400)
    counter = WaitCounter(services, 1.0, at_loads([0.2, rho], servers))
    ours = np.empty((400, 2))
    for part in (slice(150), slice(150, None)):
        counter.serve(gaps[part], 0, ours[part])

    spaced = [0.0, *(gaps[:-1] / (servers * rho)), math.inf]
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential(spaced)],
        service_distributions=[ciw.dists.Sequential(services.tolist())],
        number_of_servers=[servers],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(400)
    theirs = [
        r.waiting_time for r in sorted(simulation.get_all_records(), key=lambda r: r.id_number)
    ]
    np.testing.assert_allclose(ours[:, 1], theirs, atol=1e-9)
    assert servers < 99 or np.count_nonzero(theirs) > 50


@pytest.mark.parametrize(("servers", "rho"), [(2, 0.5), (8, 0.8), (300, 0.95)])
def test_simulation_agrees_with_erlang_c(servers, rho):
    rng, found = np.random.default_rng(4), []
    delayed, rate = erlang_c(servers, rho), servers * (1 - rho) / 3
    for _ in range(20):
        run = Run(rng.exponential(3, 110_000), 3.0, 100_000, 10_000)
        counter = simulate_waits(run, exponential(), [rho], rng, servers)
        tail = counter.histograms[0].tail()
        found.append([counter.mean[0], tail.survival(0), tail.survival(1 / rate)])
    assert_mean_is([delayed / rate, delayed, delayed / math.e], found)


@pytest.mark.parametrize(("servers", "rho"), [(3, 0.7), (10_000, 0.995)])
def test_exact_and_the_textbook_formula_are_erlang_c(servers, rho):
    queue, delayed = Queue(models.Exponential(2), rho, servers=servers), erlang_c(servers, rho)
    rate = 2 * servers * (1 - rho)
    assert queue.mean_wait() == queue.mean_wait("independent") == pytest.approx(delayed / rate)
    assert queue.wait_percentile(99) == pytest.approx(math.log(100 * delayed) / rate)
    regular = Queue(models.Erlang(4, 8), rho, arrivals="erlang:2", servers=servers)
    assert regular.mean_wait("independent") == pytest.approx((1 / 4 + 1 / 2) / 2 * delayed / rate)


def test_a_case_with_many_servers_is_warmed_up_and_says_what_does_not_apply():
    service = {"kind": "independent", "distribution": {"kind": "exponential", "rate": 1}}
    study = Study(service, [0.98], 10, 300_000, servers=2000)
    row = study.results.row("delay_probability", "simulation", "poisson", 0.98)
    assert abs(row.value - erlang_c(2000, 0.98)) < 2.5 * row.half_width
    for method in ("spitzer", "renewal", "pk"):
        assert "for one server" in study.results.row("mean_wait", method, "poisson", 0.98).note
    assert "servers2,000" in study.text


def test_stock_is_refused():
    with pytest.raises(CorrqError, match="servers = 2: stock is for one server"):
        Queue(models.Exponential(1), 0.5, servers=2).base_stock(backorder=10)
