"""Long inputs, where the recursion lets negligible masses rest and shortens its warm-up."""

import numpy as np
import pytest

from corrq.methods.spitzer.carry import LONG_TRACE
from corrq.methods.spitzer.cycle import Cycle
from corrq.methods.spitzer.predictor import Predictor
from corrq.models.laws import DeterministicLaw, GammaLaw, HyperexponentialLaw, exponential
from corrq.queueing.stock import Costs, cost_at, optimal_base_stock

#: A tenth of the method's numerical errors, which are the smallest that it documents.
WAIT_ALLOWANCE, COST_ALLOWANCE = 2e-4, 5e-4

LAWS = {
    "poisson": exponential(),
    "erlang": GammaLaw(1, 10),
    "bursty": HyperexponentialLaw(1, 4),
    "paced": DeterministicLaw(1),
}

#: From release 0.2.0: the mean wait, its 90th and 99.9th percentiles, and the least cost of stock
#: at backorder costs of 80 and 10,000.
RELEASED = {
    ("one trace", "poisson", 0.3): [0.4030065, 1.167158, 12.32277, 7.024583, 17.63965],
    ("one trace", "poisson", 0.98): [136.1799, 363.5909, 655.2398, 992.6849, 1355.889],
    ("one trace", "erlang", 0.1): [0.005194963, 0, 1.649503, 0.9924482, 2.185661],
    ("one trace", "erlang", 0.8): [7.164146, 21.1933, 72.06587, 84.55975, 149.2852],
    ("one trace", "bursty", 0.6): [3.792196, 11.8629, 45.22479, 47.55001, 97.83779],
    ("one trace", "paced", 0.8): [7.032539, 20.84732, 70.62862, 83.01282, 142.962],
    ("replications", "poisson", 0.9): [20.18638, 53.36164, 163.0933, 232.2872, 358.6108],
    ("replications", "erlang", 0.3): [0.1531131, 0.1044324, 7.95128, 4.088062, 10.94],
    ("replications", "bursty", 0.2): [0.3684308, 1.076965, 11.01112, 5.780926, 15.23718],
    ("replications", "paced", 0.6): [1.731608, 6.169585, 29.5116, 27.15036, 53.34421],
}


def spells(rng, size):
    """Exponential times, whose mean is drawn anew for each 20 customers."""
    means = np.repeat(0.2 + rng.random(size // 20) ** 3, 20)
    return (-means * np.log1p(-rng.random(size))).astype(np.float32)


def predictors_of_spells():
    rng = np.random.default_rng(1)
    return {
        "one trace": Predictor([spells(rng, 300_000)]),
        "replications": Predictor([spells(rng, 300_000) for _ in range(5)], memory=1_200_000),
    }


def answers(predictor, law, rho):
    tail, occupancy = predictor.tail(law, rho), predictor.occupancy(law, rho)
    waits = [predictor.mean_wait(law, rho), tail.percentile(90), tail.percentile(99.9)]
    prices = Costs(1, 80), Costs(1, 10_000)
    costs = [cost_at(occupancy, each, optimal_base_stock(occupancy, each)) for each in prices]
    return waits, costs


@pytest.fixture(scope="module")
def predictors():
    return predictors_of_spells()


@pytest.mark.parametrize(("data", "law", "rho"), RELEASED)
def test_long_inputs_keep_their_released_values(predictors, data, law, rho):
    waits, costs = answers(predictors[data], LAWS[law], rho)
    assert waits == pytest.approx(RELEASED[data, law, rho][:3], rel=WAIT_ALLOWANCE)
    assert costs == pytest.approx(RELEASED[data, law, rho][3:], rel=COST_ALLOWANCE)


@pytest.mark.parametrize("rho", [0.001, 0.3, 0.9, 0.999])
def test_a_long_constant_trace_has_the_pollaczek_khinchine_wait(rho):
    found = Predictor([np.ones(LONG_TRACE + 1)]).mean_wait(exponential(), rho)
    assert found == pytest.approx(rho / (2 * (1 - rho)), rel=0.002)


@pytest.mark.parametrize("gap", [1.01, 1.5, 40])
def test_the_peak_is_the_longest_wait_of_a_cycle(gap):
    """The busiest spell spans the end of the trace and its start."""
    trace = spells(np.random.default_rng(2), 200_000)
    trace[:500] = trace[-500:] = 3
    cycle = Cycle(trace)
    longest = max(waits.max() for waits, _ in cycle.paced(gap))
    assert cycle.peak(gap) == pytest.approx(longest, rel=1e-9)
