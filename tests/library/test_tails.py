"""The distribution of the wait, against closed forms and from one method to another."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from models import PAPER, assert_mean_is, exact_solver, phase_type_arrivals, solvable_models
from scipy.integrate import quad
from scipy.optimize import brentq
from simulating import Run, simulate_waits
from studies import Study

from corrq import models
from corrq._support.errors import Unavailable
from corrq.methods.spitzer.predictor import Predictor
from corrq.models.laws import DeterministicLaw, GammaLaw, HyperexponentialLaw, exponential
from corrq.queueing.target import HEAVIEST, Target
from corrq.simulator.waits import WaitCounter
from scoreboard.references import at_loads

MM = {"kind": "independent", "distribution": {"kind": "exponential", "rate": 0.5}}
EXPONENTIAL = models.Independent(models.Exponential(0.5))


@pytest.mark.parametrize(
    "arrivals", [exponential(), GammaLaw(1, 4), DeterministicLaw(1), HyperexponentialLaw(1, 5)]
)
@pytest.mark.parametrize("rho", [0.3, 0.9, 0.995])
def test_the_exact_tail_of_gi_m_1_is_exponential(arrivals, rho):
    gaps = arrivals.with_mean(2 / rho)
    sigma = brentq(lambda s: gaps.laplace(0.5 * (1 - s)) - s, 0, 1 - 1e-6, xtol=1e-15)
    solution = exact_solver(EXPONENTIAL, arrivals)(rho)
    assert solution.delay_probability == pytest.approx(sigma, rel=1e-7)
    for percent in (50, 99, 99.9999):
        expected = max(math.log(sigma / (1 - percent / 100)) / (0.5 * (1 - sigma)), 0)
        assert solution.tail.percentile(percent) == pytest.approx(expected, rel=1e-6)


@given(solvable_models, phase_type_arrivals, st.floats(0.2, 0.9))
def test_an_exact_tail_has_the_exact_mean(process, arrivals, rho):
    solution = exact_solver(process, arrivals)(rho)
    try:
        tail = solution.tail
    except Unavailable:
        assert not all(law.phases for law in process.suppliers().laws)
        return
    area = quad(tail.survival, 0, tail.percentile(100 - 1e-8), epsrel=1e-7)[0]
    assert area == pytest.approx(solution.mean_wait, rel=1e-5, abs=1e-8)
    assert tail.survival(0) == pytest.approx(solution.delay_probability, abs=1e-7)


def test_poisson_arrivals_wait_with_probability_rho_whatever_the_service():
    assert exact_solver(PAPER["suppliers"], exponential())(0.7).delay_probability == pytest.approx(
        0.7
    )


@given(st.floats(1e-9, 1e9), st.floats(0.3, 0.95), st.sampled_from([1, 3]), st.floats(1, 99.9))
def test_a_simulated_percentile_is_within_half_a_percent_of_the_sorted_waits(mean, rho, c, percent):
    rng = np.random.default_rng(1)
    counter = WaitCounter(rng.exponential(mean, 3 * 999), mean, at_loads([rho], c))
    waits = np.empty((3, 999, 1))
    for block in waits:
        counter.serve(rng.exponential(1, 999), 0, block)
    histogram = counter.tallies()[0].histogram
    low, high = np.percentile(waits, [percent - 0.04, percent + 0.04], method="inverted_cdf")
    assert 0.995 * low <= histogram.tail().percentile(percent) <= 1.005 * high
    assert histogram.delayed == np.count_nonzero(waits)
    assert (histogram + histogram).tail().percentile(percent) == histogram.tail().percentile(
        percent
    )


def test_simulated_percentiles_of_mm1_and_their_intervals():
    results = Study(MM, [0.4, 0.8], 20, 100_000).results
    for rho in (0.4, 0.8):
        expected = {"delay_probability": rho}
        expected |= {
            f"wait_p{p}": max(math.log(rho / (1 - p / 100)), 0) * 2 / (1 - rho)
            for p in (50, 90, 99)
        }
        for quantity, value in expected.items():
            assert results.value(quantity, "exact", "poisson", rho) == pytest.approx(value)
            for method in ("simulation", "shuffled"):
                row = results.row(quantity, method, "poisson", rho)
                assert abs(row.value - value) <= 2.5 * row.half_width <= 0.15 * value
                assert row.note == ""


@pytest.mark.parametrize("case", ["tes", "suppliers", "mmpp"])
@pytest.mark.parametrize("arrivals", [exponential(), GammaLaw(1, 10), DeterministicLaw(1)])
def test_spitzer_is_within_two_percent_of_a_long_replay(case, arrivals):
    rng = np.random.default_rng(2)
    trace, loads = PAPER[case].sample(rng, 5000), [0.5, 0.8]
    runs = [
        simulate_waits(Run.in_cycles(trace, 200_000, 0), arrivals, loads, rng) for _ in range(10)
    ]
    for index, rho in enumerate(loads):
        tail, tails = (
            Predictor([trace]).tail(arrivals, rho),
            [r.histograms[index].tail() for r in runs],
        )
        for ask in (
            lambda t: t.survival(0),
            lambda t: t.percentile(90),
            lambda t: t.percentile(99),
        ):
            each = np.array(list(map(ask, tails)))
            assert (
                abs(ask(tail) - each.mean()) <= 0.02 * each.mean() + 4 * each.std(ddof=1) / 10**0.5
            )


def test_a_percentile_with_few_customers_beyond_it_has_a_caution():
    short = Study(MM, [0.5], 2, 2000).results
    assert "Too few customers" in short.row("wait_p99", "simulation", "poisson", 0.5).note
    assert short.row("wait_p50", "simulation", "poisson", 0.5).note == ""
    measured = Study(np.random.default_rng(3).exponential(size=600), [0.3], 5, 10**5).results
    for method in ("simulation", "spitzer"):
        assert "the trace has only 600" in measured.row("wait_p99", method, "poisson", 0.3).note
        assert measured.row("wait_p90", method, "poisson", 0.3).note == ""


@pytest.mark.parametrize(("share", "within"), [(0.9, 20), (0.8, 0)])
def test_the_highest_utilization_of_mm1(share, within):
    expected = brentq(lambda rho: rho * math.exp(-(1 - rho) * within / 2) - (1 - share), 0, 1)
    study = Study(MM, [0.5], 12, target={"share": share, "within": within})
    rows = {row.method: row for row in study.results if row.quantity == "max_utilization"}
    assert rows.keys() == {"exact", "simulation", "shuffled", "spitzer"}
    assert rows["exact"].value == pytest.approx(expected, abs=1e-5)
    for method in ("simulation", "shuffled", "spitzer"):
        assert abs(rows[method].value - expected) < 2.5 * rows["simulation"].half_width
    assert f"can be at most {expected:.2f}. Shuffled times would have promised" in study.text


def test_autocorrelation_lowers_the_highest_utilization():
    target = {"share": 0.9, "within": 10}
    limits = [
        [
            results.value("max_utilization", method, "poisson")
            for method in ("simulation", "shuffled")
        ]
        for seed in range(6)
        for results in [
            Study(PAPER["tes"].model_dump(), [0.5], 2, seed=seed, target=target).results
        ]
    ]
    ordered, shuffled = np.transpose(limits)
    assert_mean_is(brentq(lambda rho: rho * math.exp(-8 * (1 - rho)) - 0.1, 0, 1), shuffled)
    assert ordered.max() < shuffled.min()


def test_a_target_that_is_always_or_never_met():
    target = Target(share=0.9, within=1)
    assert (target.highest_utilization(lambda _: 0), target.highest_utilization(lambda _: 1)) == (
        HEAVIEST,
        0,
    )
