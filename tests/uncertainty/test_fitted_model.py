"""The fitted MAP, against the models that made the traces."""

import math
from statistics import median

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import expm

import corrq
from corrq import CorrqError, Queue, models
from corrq.statistics.hidden_erlang import fit_hidden_erlang

MMPP = models.MMPP([[-0.03, 0.03], [0.16, -0.16]], rates=[0.2, 4])
SUPPLIERS = models.Switching([[0.9, 0.1], [0.3, 0.7]], [models.Erlang(3, 6), models.Erlang(5, 1)])


def log_likelihood(model, times):
    """Of any MAP, from its matrices."""
    d0, d1, total = np.array(model.d0), np.array(model.d1), 0.0
    phases = d1.any(axis=0) / d1.any(axis=0).sum()
    for step in expm(d0 * times[:, None, None]) @ d1:
        phases = phases @ step
        total, phases = total + math.log(phases.sum()), phases / phases.sum()
    return total


def test_the_likelihood_is_that_of_the_map_and_at_least_that_of_the_true_model():
    trace = SUPPLIERS.sample(np.random.default_rng(0), 2000)
    fit = fit_hidden_erlang(trace)
    found = log_likelihood(fit.as_map(), trace)
    assert found == pytest.approx(fit.likelihood - len(trace) * math.log(trace.mean()), abs=0.05)
    assert found > log_likelihood(SUPPLIERS.markov_arrivals(), trace)
    assert sorted(fit.stages) == [3, 5]


def test_on_short_traces_of_the_papers_mmpp_it_finds_two_states_and_beats_replay():
    rng, truth, errors = np.random.default_rng(0), Queue(MMPP, 0.8).mean_wait(), []
    for trace in (MMPP.sample(rng, 2000) for _ in range(20)):
        model = fit_hidden_erlang(trace).as_map()
        with pytest.warns(UserWarning, match="too short"):
            waits = Queue(model, 0.8).mean_wait(), corrq.predict_wait(trace, 0.8)
        errors.append([abs(wait / truth - 1) for wait in waits])
        assert len(model.d0) == 2
    fitted, replay = map(median, zip(*errors, strict=True))
    assert fitted < replay


def test_independent_times_get_no_memory():
    trace = models.Hyperexponential(1, 4).law.sample(np.random.default_rng(0), 3000)
    exact = corrq.fit_model(trace).exact_statistics()
    assert exact.limit_dispersion == pytest.approx(exact.scv, rel=1e-4)


def test_the_same_times_give_the_same_model_which_a_queue_solves():
    trace = SUPPLIERS.sample(np.random.default_rng(1), 2000)
    model = corrq.fit_model(trace)
    assert model == corrq.fit_model(list(trace))
    assert Queue(trace, 0.3).mean_wait("fitted_model") == Queue(model, 0.3).mean_wait()


def test_a_model_that_misses_the_traces_waits_is_rejected():
    """A cycle of 50 customers forgets nothing, and a few hidden states cannot follow it."""
    trace = np.tile(np.arange(1.0, 51), 60) + np.random.default_rng(0).random(3000)
    with pytest.warns(UserWarning, match="fails its check, so do not rely on it"):
        corrq.fit_model(trace)
    with pytest.raises(CorrqError, match="lie outside the trace's intervals"):
        Queue(trace, 0.5).mean_wait("fitted_model")


@pytest.mark.parametrize(
    ("trace", "reason"),
    [
        (np.full(500, 2.5), "constant"),
        (np.linspace(1, 9, 2000) + np.tile([0.5, 0], 1000), "drifts"),
    ],
)
def test_what_no_map_describes_is_declined(trace, reason):
    with pytest.raises(CorrqError, match=reason):
        corrq.fit_model(trace)


@settings(max_examples=10)
@given(st.integers(0, 99), st.sampled_from([0.01, 1, 3]), st.sampled_from([1e-6, 1, 1e6]))
def test_zeros_and_ties_are_fitted_with_their_mean(seed, step, unit):
    trace = unit * step * np.floor(np.random.default_rng(seed).exponential(size=300) / step)
    assert fit_hidden_erlang(trace).as_map().mean == pytest.approx(trace.mean(), rel=0.1)


def test_a_wait_that_only_a_wide_interval_admits_leaves_the_check_inconclusive():
    trace = MMPP.sample(np.random.default_rng(0), 300)
    with pytest.warns(UserWarning, match="its check is inconclusive: the trace's intervals are so"):
        model = corrq.fit_model(trace)
    with pytest.warns(UserWarning, match="check is inconclusive"):
        wait = Queue(trace, 0.9).mean_wait("fitted_model")
    with pytest.warns(UserWarning, match="no upper limit"):
        assert wait > 2 * corrq.wait_interval(trace, 0.9).estimate
    assert wait == Queue(model, 0.9).mean_wait()
