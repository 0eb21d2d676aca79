from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from models import PAPER
from scipy.signal import lfilter

from corrq.statistics.estimation import estimate_traces
from corrq.statistics.moments import Statistics
from corrq.statistics.run_length import as_note, relaxation_time, run_cautions


def noise(size, seed=16):
    return np.random.default_rng(seed).exponential(1.0, size)


def test_statistics_equal_their_definitions():
    x = noise(3200) + np.roll(noise(3200), 1)
    estimate, y = estimate_traces([x]), x - x.mean()
    assert (estimate.mean, estimate.scv) == pytest.approx((x.mean(), x.var() / x.mean() ** 2))
    assert estimate.autocorrelation[:3] == pytest.approx(
        [y @ np.roll(y, j) / (y @ y) for j in (1, 2, 3)]
    )
    blocks = sum(np.roll(y, j) for j in range(4))
    assert estimate.dispersion_curve[3] == pytest.approx(blocks.var() / 4 / x.mean() ** 2, rel=2e-3)


@pytest.mark.parametrize(
    ("case", "character"),
    [
        ("tes", "positive"),
        ("superposed", "negative"),
        ("mmpp", "positive"),
        ("failures", "negative"),
    ],
)
def test_estimates_agree_with_the_models(case, character):
    rng, exact = np.random.default_rng(17), PAPER[case].exact_statistics(200)
    estimate = estimate_traces([PAPER[case].sample(rng, 100_000, np.float32) for _ in range(5)])
    assert estimate.character == character
    for name, width in estimate.half_widths.items():
        assert abs(getattr(estimate, name) - getattr(exact, name)) <= 2 * width, name
    at_16 = estimate.dispersion_curve[estimate.block_lengths.index(16)]
    assert at_16 == pytest.approx(exact.dispersion_curve[15], rel=5 * np.sqrt(4 * 16 / 500_000))


@given(st.integers(0, 10**6), st.sampled_from([300, 5000]), st.sampled_from([0.01, 1, 15]))
def test_independent_traces_are_called_independent(seed, size, scv):
    trace = np.random.default_rng(seed).gamma(1 / scv, scv, size)
    assert estimate_traces([trace]).character == "independent"


@pytest.mark.parametrize(
    "level",
    [
        np.linspace(1, 1.5, 20_000),
        np.repeat([1.0, 1.3], 10_000),
        np.exp(np.cumsum(np.random.default_rng(18).normal(0, 0.004, 20_000))),
        np.linspace(0.2, 3, 300) ** 2,
        np.linspace(1, 2, 1000),
        np.repeat([1.0, 1.4, 1.0], 7000),
    ],
    ids=["trend", "step", "random walk", "short trend", "trend under noise", "bump"],
)
def test_a_drifting_trace_has_no_limit(level):
    estimate = estimate_traces([level * (0.5 + noise(len(level)))])
    assert (estimate.character, estimate.limit_dispersion) == ("drifting", None)


@pytest.mark.parametrize("period", [2, 3, 7, 24, 100])
def test_a_periodic_trace_has_a_limit_of_zero(period):
    estimate = estimate_traces([1.0 + np.arange(10_000) % period])
    assert estimate.character == "periodic"
    assert estimate.limit_dispersion <= estimate.half_widths["limit_dispersion"]


@pytest.mark.parametrize(
    ("size", "cycles"), [(2000, 10), (10_000, 4.5), (10_000, 25), (10**6, 700)]
)
def test_a_long_period_is_no_drift(size, cycles):
    level = 2 + np.sin(np.linspace(0, 2 * np.pi * cycles, size))
    assert estimate_traces([level * noise(size)]).character == "periodic"


@pytest.mark.parametrize(("size", "carry"), [(300, 0.8), (1000, 0.9), (3000, 0.95)])
def test_a_short_stationary_trace_is_seldom_called_drifting(size, carry):
    shocks = np.random.default_rng(19).normal(size=(100, 2 * size))
    traces = np.exp(0.5 * lfilter([np.sqrt(1 - carry**2)], [1, -carry], shocks)[:, size:])
    wrong = sum(estimate_traces([trace]).character != "positive" for trace in traces)
    assert wrong <= 5  # a rate of 1%, and four standard errors


def test_a_constant_trace():
    estimate = estimate_traces([np.full(300, 0.1)])
    assert (estimate.character, estimate.scv, estimate.lag1) == ("constant", 0, None)


@given(st.sampled_from([1e-9, 1e9]))
def test_the_unit_of_time_does_not_matter(scale):
    usual, scaled = estimate_traces([noise(2000)]), estimate_traces([scale * noise(2000)])
    assert scaled.limit_dispersion == pytest.approx(usual.limit_dispersion)


def test_the_papers_own_sizes_get_no_caution():
    assert run_cautions(1_000_000, 1000, relaxation_time(0.9, 1, 26.3), delayed=1e6) == ()


@pytest.mark.parametrize(
    ("customers", "warmup", "rho", "delayed", "words"),
    [
        (1_000_000, 1000, 0.99, 1e6, "warm-up is too short"),
        (500, 100_000, 0.75, 1e3, "run is too short for this utilization: use 3,200 "),
        (1_000_000, 1000, 0.9999, 1e6, "more than a replication can hold"),
        (1_000_000, 1000, 0.01, 0, "No customer waited"),
        (1_000_000, 1000, 0.01, 12, "only 12 of its customers waited"),
    ],
)
def test_cautions_about_a_run(customers, warmup, rho, delayed, words):
    assert words in as_note(run_cautions(customers, warmup, relaxation_time(rho, 1, 1), delayed))


def test_a_trace_is_too_short_only_for_high_utilizations():
    statistics = Statistics(
        replace(estimate_traces([1 + np.arange(300.0) % 2]), limit_dispersion=1.0)
    )
    assert statistics.trace_cautions(0.3) == ()
    assert "about 1,600 values" in as_note(statistics.trace_cautions(0.75))


def test_the_limit_dispersion_is_unbiased():
    """Each sum of two neighbouring draws has the mean 2, and adds 4 to a long sum's variance."""
    draws = np.random.default_rng(0).exponential(size=(60, 100_001))
    found = [estimate_traces([row[1:] + row[:-1]]).limit_dispersion for row in draws]
    assert np.mean(found) == pytest.approx(1, abs=3.5 * np.std(found) / np.sqrt(len(found)))
