from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from models import (
    ARRIVALS,
    PAPER,
    REFERENCE,
    any_laws,
    assert_mean_is,
    exact_solver,
    independent,
    parse_process,
    phase_type_arrivals,
    phase_type_laws,
    solvable_models,
    switchings,
)
from scipy.special import gammainc
from simulating import Run, simulate_waits

from corrq._support.errors import Unavailable
from corrq.methods.exact import markov_service
from corrq.methods.exact.markov_service import MarkovServiceQueue
from corrq.methods.exact.switching_service import SwitchingServiceQueue
from corrq.methods.exact.two_state_mmpp import two_state_mmpp_wait
from corrq.models.laws import GammaLaw, LognormalLaw, exponential
from corrq.queueing.classical import pollaczek_khinchine_wait
from corrq.queueing.stock import Costs, cost_at, optimal_base_stock

utilizations = st.sampled_from([0.01, 0.99]) | st.floats(0.05, 0.95)


def two_states(switching, rates):
    generator = [[-switching[0], switching[0]], [switching[1], -switching[1]]]
    return parse_process({"kind": "mmpp", "generator": generator, "rates": list(rates)})


@pytest.mark.parametrize(
    "row",
    [row for row in REFERENCE if not row["half_width"]],
    ids=lambda row: "-".join(list(row.values())[:5]),
)
def test_every_exact_reference_value(row):
    queue = exact_solver(PAPER[row["case"]], ARRIVALS[row["arrivals"]])(float(row["rho"]))
    if row["quantity"] == "mean_wait":
        value = queue.mean_wait
    else:
        costs = Costs(1, float(row["backorder"]))
        level = optimal_base_stock(queue.occupancy, costs)
        value = level if row["quantity"] == "base_stock" else cost_at(queue.occupancy, costs, level)
    assert f"{value:.6g}" == row["value"]


@given(st.tuples(*[st.floats(0.01, 2)] * 2), st.tuples(*[st.floats(0.1, 5)] * 2), utilizations)
def test_eqs_5_to_8_agree_with_the_matrix_solver(switching, rates, rho):
    if abs(rates[0] - rates[1]) < 0.01:  # equal rates leave Eq. 7 no way to split P(idle)
        rates = rates[0], rates[1] + 1
    queue = exact_solver(two_states(switching, rates), exponential())(rho)
    assert queue.mean_wait == pytest.approx(two_state_mmpp_wait(switching, rates, rho), rel=1e-6)


@given(switchings(phase_type_laws), phase_type_arrivals, utilizations)
def test_the_two_matrix_solvers_agree(process, arrivals, rho):
    first = MarkovServiceQueue(process.markov_arrivals(), arrivals, rho)
    second = SwitchingServiceQueue(process.suppliers(), arrivals, rho)
    assert second.mean_wait == pytest.approx(first.mean_wait, rel=1e-7)
    ours, theirs = first.occupancy.excess, second.occupancy.excess
    shared = min(len(ours), len(theirs), 300)
    np.testing.assert_allclose(theirs[:shared], ours[:shared], rtol=1e-6, atol=1e-8)


@given(any_laws, utilizations)
def test_independent_service_gives_pollaczek_khinchine(law, rho):
    process = independent(law)
    expected = pollaczek_khinchine_wait(process.mean, process.distribution.law.scv, rho)
    assert exact_solver(process, exponential())(rho).mean_wait == pytest.approx(expected, rel=1e-8)


@settings(max_examples=25)
@given(solvable_models, phase_type_arrivals, st.floats(0.05, 0.95))
def test_the_distribution_obeys_littles_law_and_the_utilization(process, arrivals, rho):
    queue = exact_solver(process, arrivals)(rho)
    occupancy = queue.occupancy
    assert occupancy.probabilities[0] == pytest.approx(1 - rho, rel=1e-8)
    assert occupancy.mean == pytest.approx(rho * queue.mean_wait / process.mean + rho, rel=1e-8)
    assert occupancy.probabilities.min() > -1e-10
    assert occupancy.excess[-1] < 1e-6 * (1 + occupancy.mean)  # the levels add up to the mean


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_the_unit_of_time_does_not_matter(scale):
    usual = exact_solver(PAPER["mmpp"], GammaLaw(1, 10))(0.99).mean_wait
    scaled = two_states((0.03 * scale, 0.16 * scale), (0.2 * scale, 4 * scale))
    assert exact_solver(scaled, GammaLaw(1, 10))(0.99).mean_wait * scale == pytest.approx(
        usual, 1e-8
    )


@pytest.mark.parametrize("rho", [0.01, 0.5, 0.99])
def test_rates_twelve_orders_apart(rho):
    # With one state that never serves, a service is M/G/1's: exponential work, plus stops.
    stops, restarts, rate = 1.0, 1.0, 1e6
    work, per_work = 1 / rate, stops / restarts
    mean = work * (1 + per_work)
    scv = 1 + 2 * work * stops / restarts**2 / mean**2
    queue = exact_solver(two_states((restarts, stops), (0, rate)), exponential())(rho)
    assert queue.mean_wait == pytest.approx(pollaczek_khinchine_wait(mean, scv, rho), rel=1e-6)


def test_a_heavy_tail_biases_no_cost():
    process = independent({"kind": "lognormal", "mean": 1, "scv": 50})
    occupancy = exact_solver(process, exponential())(0.7).occupancy
    assert occupancy.mean == pytest.approx(0.7 + 0.7 * pollaczek_khinchine_wait(1, 50, 0.7))
    idle_during_service = process.distribution.law.laplace(0.7)
    assert occupancy.probabilities[1] == pytest.approx(0.3 * (1 / idle_during_service - 1))


@pytest.mark.parametrize(
    ("case", "arrivals", "reason"),
    [
        ("tes", exponential(), "not a Markovian arrival process"),
        ("failures", exponential(), "not phase-type"),
        ("mmpp", LognormalLaw(1, 1), "arrival law"),
        ("suppliers", GammaLaw(1, 300), "size limit is 400"),
    ],
)
def test_what_has_no_exact_solution_says_why(case, arrivals, reason):
    with pytest.raises(Unavailable, match=reason):
        exact_solver(PAPER[case], arrivals)(0.5)


def test_light_traffic_keeps_its_relative_accuracy():
    # Only the previous customer can delay: E[(1 - A)+] for Erlang-10 gaps A of mean 100.
    expected = gammainc(10, 0.1) - 100 * gammainc(11, 0.1)
    constant = independent({"kind": "deterministic", "value": 1})
    wait = exact_solver(constant, GammaLaw(1, 10))(0.01).mean_wait
    assert wait == pytest.approx(expected, rel=1e-6, abs=0)


def test_many_slow_phases_agree_with_simulation():
    law = {"kind": "hyperexponential", "mean": 200, "scv": 20}
    process = parse_process(
        {"kind": "superposition", "streams": [{"count": 200, "distribution": law}]}
    )
    rng = np.random.default_rng(21)
    runs = [Run(process.sample(rng, 105_000), 1.0, 100_000, warmup=5000) for _ in range(20)]
    waits = [simulate_waits(run, exponential(), [0.8], rng).mean[0] for run in runs]
    assert_mean_is(exact_solver(process, exponential())(0.8).mean_wait, waits)


@settings(max_examples=15)
@given(switchings(phase_type_laws), phase_type_arrivals, utilizations)
def test_cyclic_reduction_agrees_with_the_solver_for_suppliers(process, arrivals, rho):
    with patch.multiple(markov_service, _STEPS_FROM_ZERO=1, _STEPS_BEFORE_REDUCTION=1):
        wait = MarkovServiceQueue(process.markov_arrivals(), arrivals, rho).mean_wait
    other = SwitchingServiceQueue(process.suppliers(), arrivals, rho)
    assert wait == pytest.approx(other.mean_wait, rel=1e-7)
