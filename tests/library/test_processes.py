import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from models import (
    PAPER,
    any_laws,
    assert_mean_is,
    erlang,
    failing_machines,
    mmpps,
    parse_process,
    phase_type_laws,
    superpositions,
    switchings,
)

from corrq._support.errors import Unavailable
from corrq._support.streams import random_stream
from corrq.data.traces import Sampling, Traces, store_traces

tes_processes = st.builds(
    lambda low, width, law: parse_process(
        {"kind": "tes", "low": low, "high": low + width, "marginal": law}
    ),
    st.floats(-0.5, 0.1),
    st.floats(0.2, 0.39),
    any_laws,
)


@pytest.mark.parametrize(
    ("case", "scv", "lag1", "limit"),
    [
        ("tes", 1, 0.3207, 3.5697),
        ("superposed", 0.8451, -0.0748, 5 / 12),
        ("mmpp", 5.0336, 0.3367, 26.2632),
        ("suppliers", 0.8216, 0.6382 * 0.7, 3.2687),
    ],
)
def test_exact_statistics_of_the_papers_models(case, scv, lag1, limit):
    exact = PAPER[case].exact_statistics(1)
    assert (exact.scv, exact.lag1, exact.limit_dispersion) == pytest.approx(
        (scv, lag1, limit), abs=6e-5
    )


def test_the_failure_model_as_printed_is_not_the_papers():
    printed, calibrated = (
        PAPER[c].exact_statistics(1) for c in ("failures_as_printed", "failures")
    )
    assert (printed.limit_dispersion, printed.lag1) == pytest.approx((2.05, 0.12), abs=5e-3)
    assert calibrated.limit_dispersion == pytest.approx(0.2844, abs=1e-4)


@settings(max_examples=20)
@given(
    tes_processes | mmpps() | switchings() | superpositions(any_laws) | failing_machines(any_laws)
)
def test_traces_have_the_models_moments(process):
    exact = process.exact_statistics(1)
    traces = np.array([process.sample(random_stream(1, "x", "test", r), 4000) for r in range(40)])
    y = traces / exact.mean - 1
    # A trace of constant streams is short of its mean by up to one gap at either end.
    assert abs(y.mean()) <= 5 * y.mean(axis=1).std() / np.sqrt(40) + 1e-3
    if exact.scv is not None:
        assert_mean_is(exact.scv, (y**2).mean(axis=1), errors=5)
    if exact.lag1 is not None:
        assert_mean_is(exact.lag1 * exact.scv, (y[:, 1:] * y[:, :-1]).mean(axis=1), errors=5)


@pytest.mark.parametrize("case", PAPER)
def test_the_first_values_are_already_in_steady_state(case, monkeypatch):
    process = PAPER[case]
    monkeypatch.setattr(f"{type(process).__module__}.BLOCK", 16)
    rng = np.random.default_rng(4)
    starts = np.array([process.sample(rng, 40) for _ in range(1500)])
    exact = process.exact_statistics(1)
    assert_mean_is(exact.mean, starts)  # across the joins between blocks too
    assert_mean_is(exact.mean**2 * (1 + exact.scv), starts[:, :2] ** 2)


@settings(max_examples=8)
@given(failing_machines() | switchings(phase_type_laws) | superpositions())
def test_two_routes_to_the_second_moments_agree(process):
    own, markov = process.second_order(3), process.markov_arrivals().second_order(3)
    assert own.long_run_variance == pytest.approx(markov.long_run_variance, rel=1e-9)
    if own.variance is not None:
        assert own.variance == pytest.approx(markov.variance, rel=1e-5)
        np.testing.assert_allclose(own.covariances, markov.covariances, atol=1e-5 * own.variance)


def test_like_streams_are_lumped():
    assert len(PAPER["superposed"].markov_arrivals().d0) == 126


def test_a_superposition_past_the_size_limit_keeps_its_exact_statistics():
    streams = [{"count": 500, "distribution": {"kind": "hyperexponential", "mean": 1, "scv": 1}}]
    process = parse_process({"kind": "superposition", "streams": streams})
    with pytest.raises(Unavailable, match="501 states, and the size limit is 400"):
        process.markov_arrivals()
    exact = process.exact_statistics(1)  # Poisson streams in disguise
    assert (exact.mean, exact.scv, exact.limit_dispersion) == pytest.approx((1 / 500, 1, 1))


def test_alternating_suppliers_have_only_their_own_variance_in_the_long_run():
    service = {"transitions": [[0, 1], [1, 0]], "distributions": [erlang(1, 1), erlang(4, 3)]}
    exact = parse_process({"kind": "switching", **service}).exact_statistics(2)
    assert exact.limit_dispersion == pytest.approx((1 + 9 / 4) / 2 / 2**2)
    assert exact.autocorrelation[0] == pytest.approx(-exact.autocorrelation[1])


def test_streams_differ_by_each_part_of_their_key():
    keys = [
        (1, "a", "p", 1),
        (2, "a", "p", 1),
        (1, "b", "p", 1),
        (1, "a", "q", 1),
        (1, "a", "p", 2),
    ]
    draws = [random_stream(*key).random() for key in [*keys, keys[0]]]
    assert len(set(draws)) == len(keys)


def test_stored_and_redrawn_traces_are_the_same(tmp_path):
    store_traces(
        tmp_path / "trace.npy", Traces.drawn(PAPER["mmpp"], Sampling(1, "x", 3, 4, 450, 50))
    )
    again = list(Traces.drawn(PAPER["mmpp"], Sampling(1, "x", 1, 4, 450, 50)))[2:]
    np.testing.assert_array_equal(list(Traces.stored([tmp_path / "trace.npy"])), again)
    assert np.load(tmp_path / "trace.npy").shape == (2, 500)


def test_the_narrowest_tes_step_is_allowed_wherever_it_lies():
    marginal = {"kind": "exponential", "rate": 1}
    assert (
        parse_process({"kind": "tes", "low": 0.4999, "high": 0.5, "marginal": marginal}).mean == 1
    )
