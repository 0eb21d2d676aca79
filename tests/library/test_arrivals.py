"""Autocorrelated arrivals: the two new kinds, MAP/MAP/1, and the approximation."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from models import PAPER, assert_mean_is, exact_solver, phase_type_arrivals, solvable_models
from scipy import sparse
from scipy.sparse.linalg import spsolve
from simulating import Run, simulate_occupancy, simulate_waits
from studies import Study

from corrq import CorrqError, Queue, models
from corrq.methods.exact.markov_pair import MarkovPairQueue
from corrq.methods.renewal.arrivals import implied_arrival_dispersion
from corrq.models.laws import GammaLaw
from corrq.models.markov import Suppliers
from corrq.queueing.classical import gi_m_1_wait
from corrq.simulator.driver import in_cycle

SPELLS = {"kind": "mmpp", "generator": [[-0.1, 0.1], [0.3, -0.3]], "rates": [1, 5]}


@st.composite
def maps(draw):
    size, rng = draw(st.integers(1, 4)), np.random.default_rng(draw(st.integers(0, 10**6)))
    quiet = rng.uniform(0.02, 0.4, (size, size)) * (1 - np.eye(size))
    d1 = rng.exponential(size=(size, size)) ** 2 * (rng.random((size, size)) < 0.5)
    d1[0, 0] += 0.5
    return models.MAP(quiet - np.diag(quiet.sum(axis=1) + d1.sum(axis=1)), d1)


artas = st.builds(
    lambda coefficients, marginal: models.ARTA(coefficients, marginal),
    st.sampled_from([[0.7], [-0.6], [0.5, 0.3], [0.9, -0.5], [0, 0, 0.6]]),
    st.sampled_from([models.Exponential(2), models.Uniform(1, 3), models.Weibull(2, 1)]),
)


@settings(max_examples=25)
@given(maps() | artas)
def test_draws_have_the_models_moments_from_the_first_value(process):
    rng, exact = np.random.default_rng(1), process.exact_statistics(2)
    y = np.array([process.sample(rng, 33_000) for _ in range(30)]) / process.mean - 1
    moments = [y.mean(axis=1), *((y[:, : -j or None] * y[:, j:]).mean(axis=1) for j in range(3))]
    expected = [0, exact.scv, *(exact.scv * exact.autocorrelation)]
    assert_mean_is(expected, np.transpose(moments), errors=5)
    assert_mean_is(0, y[:, 0], errors=6)


def test_a_map_starts_at_an_event_and_joins_its_blocks():
    process = models.MAP([[-100.001, 100], [100, -100.2]], [[0.001, 0], [0, 0.2]])  # 33 to a block
    assert_mean_is(process.mean, process.sample(np.random.default_rng(2), 3000))


@pytest.mark.parametrize("a", [0.9, -0.5, 0.999])
def test_arta_with_a_lognormal_marginal_has_its_closed_form(a):
    exact = models.ARTA([a], models.Lognormal(2, 3)).exact_statistics(5)
    covariances = np.expm1(math.log(4) * a ** np.arange(1, 100_000))
    np.testing.assert_allclose(exact.autocorrelation, covariances[:5] / 3, rtol=1e-6)
    assert exact.limit_dispersion == pytest.approx(3 + 2 * covariances.sum(), rel=1e-6)


@given(solvable_models, phase_type_arrivals, st.floats(0.05, 0.99))
def test_with_renewal_arrivals_it_equals_the_other_solver(process, arrivals, rho):
    if process.suppliers() and not all(law.phases for law in process.suppliers().laws):
        process = PAPER["mmpp"]
    stream = Suppliers(np.ones((1, 1)), [arrivals]).markov_arrivals()
    ours, other = (
        MarkovPairQueue(process.markov_arrivals(), stream, rho),
        exact_solver(process, arrivals)(rho),
    )
    assert ours.mean_wait == pytest.approx(other.mean_wait, rel=1e-7)
    assert ours.tail.percentile(99.9) == pytest.approx(other.tail.percentile(99.9), rel=1e-6)
    np.testing.assert_allclose(
        ours.occupancy.excess[:4], other.occupancy.excess[:4], rtol=1e-6, atol=1e-10
    )


@settings(max_examples=15)
@given(maps(), maps(), st.floats(0.2, 0.6))
def test_the_number_in_the_system_is_that_of_the_whole_chain(service, arrivals, rho):
    solved = MarkovPairQueue(service.markov_arrivals(), arrivals.markov_arrivals(), rho)
    levels, scale = len(solved.occupancy.excess) + 10, arrivals.mean * rho / service.mean
    of_a, of_s, busy = np.eye(len(arrivals.d0)), np.eye(len(service.d0)), np.arange(levels) > 0
    up = sparse.eye(levels, k=1).tolil()
    up[-1, -1] = 1
    chain = (
        sparse.kron(sparse.eye(levels), scale * np.kron(arrivals.d0, of_s))
        + sparse.kron(up, scale * np.kron(arrivals.d1, of_s))
        + sparse.kron(sparse.diags(1.0 * busy), np.kron(of_a, service.d0))
        + sparse.kron(sparse.eye(levels, k=-1), np.kron(of_a, service.d1))
    ).T.tocsc()
    weights = np.append(1, spsolve(chain[1:, 1:], -chain[1:, [0]].toarray().ravel()))
    p = weights.reshape(levels, -1).sum(axis=1) / weights.sum()
    np.testing.assert_allclose(solved.occupancy.probabilities[:5], p[:5], rtol=1e-6, atol=1e-10)
    waiting = p @ np.maximum(np.arange(levels) - 1, 0)
    assert solved.mean_wait == pytest.approx(waiting * service.mean / rho, rel=1e-6)


@settings(max_examples=15)
@given(maps(), maps(), st.floats(0.3, 0.7))
def test_simulation_agrees_with_exact_on_random_pairs(service, arrivals, rho):
    exact = MarkovPairQueue(service.markov_arrivals(), arrivals.markov_arrivals(), rho)
    rng, found, p90 = np.random.default_rng(3), [], exact.tail.percentile(90)
    for _ in range(25):
        run = Run(service.sample(rng, 22_000), service.mean, 20_000, 2000)
        gaps = arrivals.sample(rng, 22_000) / arrivals.mean
        counter = simulate_waits(run, in_cycle(gaps), [rho], rng)
        tail, (number,) = (
            counter.histograms[0].tail(),
            simulate_occupancy(run, in_cycle(gaps), [rho], rng),
        )
        found.append([counter.mean[0], tail.survival(0), tail.survival(p90), number.excess[2]])
    expected = [
        exact.mean_wait,
        exact.delay_probability,
        exact.tail.survival(p90),
        exact.occupancy.excess[2],
    ]
    assert_mean_is(expected, found, errors=5)


@given(st.floats(0.01, 100), st.floats(0.1, 0.95))
def test_the_implied_variability_of_gamma_gaps_is_their_own(scv, rho):
    wait = gi_m_1_wait(1.0, GammaLaw(1.0, 1 / scv), rho)
    assert implied_arrival_dispersion(wait, rho) == pytest.approx(scv, rel=1e-5)


def test_a_case_with_an_arrival_process():
    arrivals = [{"name": "spells", "process": SPELLS}]
    stock = {"arrivals": arrivals, "utilizations": [0.6], "backorder": [10]}
    study = Study(SPELLS, [0.3, 0.6], 10, 100_000, arrivals=arrivals, stock=stock)
    results, place = study.results, ("spells", 0.6)
    for quantity, where in (("mean_wait", place), ("wait_p90", place), ("cost", (*place, 10))):
        row = results.row(quantity, "simulation", *where)
        assert abs(row.value - results.value(quantity, "exact", *where)) < 2.5 * row.half_width
    for quantity, where in (("mean_wait", place), ("cost", (*place, 10))):
        exact = results.value(quantity, "exact", *where)
        ours, simple = (results.value(quantity, m, *where) for m in ("renewal", "independent"))
        assert abs(ours - exact) < abs(simple - exact) / 3
    assert results.value("scv", "exact", "spells") == results.value("scv", "exact")
    assert "independent interarrival times" in results.row("mean_wait", "spitzer", *place).note
    assert "Shuffling only the service times gives" in study.text

    # Shuffled, the MMPP is a MAP that forgets its state at each event.
    form = models.MMPP(SPELLS["generator"], SPELLS["rates"]).markov_arrivals()
    start = form.mean * form.phase_probabilities @ form.d1
    renewal = models.MAP(form.d0, np.outer(form.d1.sum(axis=1), start))
    for method, service, gaps in (
        ("shuffled", renewal, renewal),
        ("shuffled_service", renewal, {"process": SPELLS}),
        ("shuffled_arrivals", SPELLS, renewal),
    ):
        row = results.row("mean_wait", method, *place)
        assert (
            abs(row.value - Queue(service, 0.6, arrivals=gaps).mean_wait()) < 2.5 * row.half_width
        )


def test_measured_gaps_wait_as_the_process_that_made_them():
    process, rng = models.MMPP(SPELLS["generator"], SPELLS["rates"]), np.random.default_rng(5)
    service = models.Erlang(2, 1)
    waits = [
        Queue(service, 0.4, arrivals=process.sample(rng, 20_000)).mean_wait() for _ in range(4)
    ]
    assert_mean_is(Queue(service, 0.4, arrivals=process).mean_wait(), waits, errors=8)


def test_a_pair_past_the_size_limit_is_declined_before_it_is_built():
    large = models.Independent(models.Erlang(300, 1))
    with pytest.raises(CorrqError, match="is 1,500, and the limit is 1,200"):
        Queue(
            large, 0.5, arrivals=models.Superposition([models.Streams(4, models.Erlang(2, 1))])
        ).mean_wait("exact")
