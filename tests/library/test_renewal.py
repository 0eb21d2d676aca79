import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from models import LAWS, assert_mean_is, erlang, exact_solver, gamma_shortfall, independent
from scipy import stats
from simulating import Run, simulate_occupancy, simulate_waits

from corrq._support.errors import Unavailable
from corrq.methods.renewal.mixed_erlang import MixedErlangQueue
from corrq.methods.renewal.service import RenewalQueue, generalized_erlang, renewal_service
from corrq.models.laws import (
    DeterministicLaw,
    GammaLaw,
    HyperexponentialLaw,
    LognormalLaw,
    UniformLaw,
    WeibullLaw,
    exponential,
)
from corrq.queueing.classical import gi_m_1_wait, implied_dispersion, pollaczek_khinchine_wait
from corrq.statistics.kolmogorov import check_fit, rejecting_size

dispersions = st.floats(0.01, 0.999) | st.floats(1, 50)


@given(st.floats(1e-6, 1e6), dispersions | st.integers(2, 500).map(lambda k: 1 / k))
def test_eqs_2_and_4_have_the_mean_and_variability_asked_for(mean, dispersion):
    service = renewal_service(mean, dispersion)
    second = sum(w * k * (k + 1) for k, w in service.weights.items()) / service.rate**2
    assert all(0 <= weight <= 1 for weight in service.weights.values())
    assert service.mean == pytest.approx(mean, rel=1e-12)
    assert second / mean**2 - 1 == pytest.approx(dispersion, rel=1e-8)


def test_the_corrected_eq_4_gives_the_papers_own_p():
    assert generalized_erlang(1.5, 0.4578).weights[3] == pytest.approx(0.8273, abs=1e-4)
    assert set(generalized_erlang(1, 1 / 49).weights) == {1, 49}


@given(dispersions, st.floats(0.01, 0.97))
def test_the_solver_gives_pollaczek_khinchine_for_poisson_arrivals(dispersion, rho):
    queue = MixedErlangQueue(renewal_service(2.0, dispersion), exponential(), rho)
    wait = pollaczek_khinchine_wait(2.0, dispersion, rho)
    assert queue.mean_wait == pytest.approx(wait, rel=1e-9)
    assert implied_dispersion(2.0, wait, rho) == pytest.approx(dispersion, abs=1e-10)


@pytest.mark.parametrize("law", LAWS, ids=repr)
@pytest.mark.parametrize("rho", [0.01, 0.6, 0.99])
def test_eq_2_is_gi_m_1_with_customers_who_bring_no_work(law, rho):
    queue = MixedErlangQueue(renewal_service(1.0, 1.0), law, rho)
    assert queue.mean_wait == pytest.approx(gi_m_1_wait(1.0, law, rho), rel=1e-8, abs=1e-14)


@pytest.mark.parametrize("law", LAWS, ids=repr)
@pytest.mark.parametrize("dispersion", [0.3, 4.0])
def test_the_distribution_obeys_littles_law_and_the_utilization(law, dispersion):
    queue = RenewalQueue(2.0, dispersion, law, 0.8)
    occupancy = queue.occupancy
    assert occupancy.mean == pytest.approx(0.8 * queue.mean_wait / 2.0 + 0.8, rel=1e-8)
    assert occupancy.probabilities[0] == pytest.approx(0.2, rel=1e-8)
    assert occupancy.probabilities.min() > -1e-12


@pytest.mark.parametrize(
    "law", [GammaLaw(1, 10), HyperexponentialLaw(1, 4), DeterministicLaw(1)], ids=repr
)
@pytest.mark.parametrize("rho", [0.3, 0.99])
def test_erlang_service_agrees_with_the_matrix_solvers(law, rho):
    ours, theirs = (
        RenewalQueue(1.0, 1 / 7, law, rho),
        exact_solver(independent(erlang(7)), law)(rho),
    )
    assert ours.mean_wait == pytest.approx(theirs.mean_wait, rel=1e-8)
    np.testing.assert_allclose(ours.occupancy.excess[:4], theirs.occupancy.excess[:4], atol=1e-8)


@pytest.mark.parametrize("law", [LognormalLaw(1, 2), DeterministicLaw(1)], ids=repr)
@pytest.mark.parametrize("dispersion", [0.4, 3.0])
def test_agrees_with_simulation_batch_departures_included(law, dispersion):
    service, rng = renewal_service(1.0, dispersion), np.random.default_rng(10)
    waits, curves = [], []
    for _ in range(20):
        phases = rng.choice(list(service.weights), 30_500, p=list(service.weights.values()))
        run = Run(rng.gamma(phases, 1 / service.rate), 1.0, customers=30_000, warmup=500)
        waits.append(simulate_waits(run, law, [0.7], rng).mean[0])
        curves.append(simulate_occupancy(run, law, [0.7], rng)[0].excess[:3])
    queue = RenewalQueue(1.0, dispersion, law, 0.7)
    assert_mean_is(queue.mean_wait, waits)
    assert_mean_is(queue.occupancy.excess[:3], curves)


@pytest.mark.parametrize("law", [GammaLaw(1, 10), HyperexponentialLaw(1, 4)], ids=repr)
@pytest.mark.parametrize("rho", [0.5, 0.9])
def test_no_variability_is_constant_service(law, rho):
    constant = exact_solver(independent({"kind": "deterministic", "value": 1}), law)(rho)
    queue = RenewalQueue(1.0, 0.0, law, rho)
    assert queue.mean_wait == pytest.approx(constant.mean_wait, rel=1e-6)
    np.testing.assert_allclose(queue.occupancy.excess[:3], constant.occupancy.excess[:3], atol=1e-6)


def test_constant_service_and_arrivals_never_wait():
    queue = RenewalQueue(1.0, 0.0, DeterministicLaw(1), 0.99)
    assert queue.mean_wait == 0
    np.testing.assert_allclose(queue.occupancy.probabilities, [0.01, 0.99])


def test_the_wait_is_continuous_where_the_dispersion_crosses_one():
    waits = [RenewalQueue(1, i, GammaLaw(1, 10), 0.6).mean_wait for i in (1 - 1e-9, 1.0, 1 + 1e-9)]
    assert waits == pytest.approx([waits[1]] * 3, rel=1e-7)


def test_a_utilization_past_the_size_limit_is_refused():
    with pytest.raises(Unavailable, match="too close to 1"):
        _ = RenewalQueue(1.0, 0.5, GammaLaw(1, 2), 1 - 1e-8).mean_wait


def test_kolmogorov_smirnov_agrees_with_scipy():
    sample = np.random.default_rng(11).lognormal(0, 0.5, 5000)
    check = check_fit(sample, renewal_service(1.13, 0.28).cdf)
    expected = stats.kstest(sample, renewal_service(1.13, 0.28).cdf).statistic
    assert check.statistic == pytest.approx(expected)
    for distance in (0.03, 0.1, 0.29):
        size = rejecting_size(distance)
        assert stats.kstwo.sf(distance, size + 2) < 0.1 < stats.kstwo.sf(distance, size - 2)


def test_kolmogorov_smirnov_accepts_a_true_fit_with_an_atom():
    rng = np.random.default_rng(12)
    sample = (rng.random(20_000) < 0.5) * rng.exponential(2, 20_000)
    assert check_fit(sample, renewal_service(1.0, 3.0).cdf).rejects_from is None


def test_constant_service_has_the_right_far_tail_in_heavy_traffic():
    constant = exact_solver(independent({"kind": "deterministic", "value": 1}), GammaLaw(1, 2))(
        0.99
    )
    ours = RenewalQueue(1.0, 0.0, GammaLaw(1, 2), 0.99).occupancy
    assert ours.excess[300] == pytest.approx(constant.occupancy.excess[300], rel=1e-3)


@pytest.mark.parametrize(
    "law", [LognormalLaw(1, 1e-6), UniformLaw(1, 1e-4), WeibullLaw(1, 1000)], ids=repr
)
def test_nearly_constant_arrivals_and_service_are_near_the_constant_arrivals(law):
    constant = RenewalQueue(1.0, 1e-3, DeterministicLaw(1), 0.99).mean_wait
    assert constant < RenewalQueue(1.0, 1e-3, law, 0.99).mean_wait < 1.003 * constant


@pytest.mark.parametrize(("stages", "rho"), [(100, 0.9), (1000, 0.9), (1000, 0.99), (10_000, 0.99)])
def test_constant_service_under_nearly_regular_arrivals(stages, rho):
    n = np.arange(1.0, 5000)
    series = np.sum(gamma_shortfall(rho * n, n, stages) / n) / rho  # Spitzer's
    assert RenewalQueue(1.0, 0.0, GammaLaw(1, stages), rho).mean_wait == pytest.approx(series, 1e-3)


def test_arrivals_too_regular_to_extrapolate_for_are_refused():
    with pytest.raises(Unavailable, match="too near to constant"):
        _ = RenewalQueue(1.0, 0.0, GammaLaw(1, 1e6), 0.999).mean_wait
