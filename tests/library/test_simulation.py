from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from models import Renewal, assert_mean_is
from scipy import stats
from simulating import Run, simulate_occupancy, simulate_waits

from corrq.data.shuffling import shuffled
from corrq.data.traces import Sampling
from corrq.methods.simulation import Simulated
from corrq.models.laws import DeterministicLaw, GammaLaw, exponential
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.times import MeasuredTimes

traces = st.lists(st.floats(0, 5), min_size=1, max_size=30).map(np.array)


def event_times(run, rho, seed):
    """Arrival, start and departure times, by the definition of first come, first served."""
    count = run.warmup + run.customers
    gaps = np.random.default_rng(seed).exponential(1.0, count) * run.mean_service / rho
    arrivals, services = np.concatenate([[0], np.cumsum(gaps)]), np.resize(run.services, count)
    starts, free = [], 0.0
    for arrival, service in zip(arrivals[:-1], services, strict=True):
        starts.append(max(arrival, free))
        free = starts[-1] + service
    return arrivals, np.array(starts), np.array(starts) + services


@given(traces, st.integers(0, 20), st.lists(st.floats(0.05, 0.99), min_size=1, max_size=5))
def test_waits_equal_those_of_a_plain_event_list(services, warmup, utilizations):
    run = Run(services, 2.0, customers=70, warmup=warmup)
    waits = simulate_waits(run, exponential(), utilizations, np.random.default_rng(5))
    for rho, wait in zip(utilizations, waits.mean, strict=True):
        arrivals, starts, _ = event_times(run, rho, seed=5)
        assert wait == pytest.approx((starts - arrivals[:-1])[warmup:].mean(), abs=1e-9)


@given(traces, st.integers(0, 20), st.floats(0.05, 0.99))
def test_time_at_each_level_equals_that_of_a_plain_event_list(services, warmup, rho):
    run = Run(services, 2.0, customers=70, warmup=warmup)
    (occupancy,) = simulate_occupancy(run, exponential(), [rho], np.random.default_rng(6))
    arrivals, _, departures = event_times(run, rho, seed=6)
    edges = np.unique(np.clip([*arrivals, *departures], arrivals[warmup], arrivals[-1]))
    middles = (edges[1:, None] + edges[:-1, None]) / 2
    levels = (arrivals <= middles).sum(axis=1) - (departures <= middles).sum(axis=1)
    expected = np.bincount(levels, np.diff(edges), len(occupancy.probabilities)) / np.ptp(edges)
    np.testing.assert_allclose(occupancy.probabilities, expected, atol=1e-9)


def test_mm1_across_many_blocks():
    rng, waits, distributions = np.random.default_rng(7), [], []
    for _ in range(20):
        run = Run(rng.exponential(2.0, 101_000), 2.0, customers=100_000, warmup=1000)
        waits.append(simulate_waits(run, exponential(), [0.3, 0.8], rng).mean)
        distributions.append(
            simulate_occupancy(run, exponential(), [0.8], rng)[0].probabilities[:6]
        )
    assert_mean_is([2 * 0.3 / 0.7, 2 * 0.8 / 0.2], waits)
    assert_mean_is(0.2 * 0.8 ** np.arange(6), distributions)


def test_one_utilization_does_not_depend_on_the_others():
    run = Run(np.random.default_rng(8).exponential(1, 999), 1.0, customers=5000)
    alone = simulate_waits(run, GammaLaw(1, 3), [0.7], np.random.default_rng(9))
    among = simulate_waits(run, GammaLaw(1, 3), [0.2, 0.7, 0.9], np.random.default_rng(9))
    assert alone.mean[0] == among.mean[1]


def test_a_replay_serves_whole_cycles_after_a_whole_one():
    # Gaps of 4 and services of 1, 1, 7 give waits of 3, 0, 0, once the 7 has been served.
    service = MeasuredTimes("x", [np.array([1.0, 1.0, 7.0])], Sampling(0, "x", 1, 1, 100, 0))
    waits = Simulated(QueueingSystem(service, Renewal(DeterministicLaw(1)), 0.75)).pooled
    assert (waits.histogram.zeros, waits.histogram.delayed, waits.mean_wait) == (68, 34, 1.0)


@pytest.mark.parametrize("dtype", [np.float32, float])
def test_every_order_of_a_shuffle_is_equally_likely(dtype):
    rng = np.random.default_rng(10)
    orders = Counter(tuple(shuffled(np.arange(4, dtype=dtype), rng)) for _ in range(6000))
    assert len(orders) == 24
    assert stats.chisquare(list(orders.values())).pvalue > 1e-4
    long = shuffled(np.arange(200_000, dtype=dtype), rng)
    assert np.array_equal(np.sort(long), np.arange(200_000))
    assert abs(np.corrcoef(long, np.arange(200_000))[0, 1]) < 4.5 / 200_000**0.5
