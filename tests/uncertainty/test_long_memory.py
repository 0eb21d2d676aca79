"""Traces whose dispersion curve never levels off."""

import csv
import io
import math
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binom, sem
from studies import Study

import corrq
from corrq import models
from corrq.models.laws import DeterministicLaw, UniformLaw, exponential
from corrq.reporting.formats.table_files import value_files
from corrq.reporting.formats.terminal import summary
from scoreboard.long_memory import FractionalNoise, ParetoRegimes
from scoreboard.sample_summary import samples_markdown
from scoreboard.samples import score_long_memory

NOISE = FractionalNoise(0.8, exponential())
RISING = "dispersion curve seems to be still rising, as with a long memory"


def assert_rare(events, share):
    """Independent trials, at the 0.1% level."""
    assert sum(events) <= binom.ppf(0.999, len(events), share)


def assert_mean(values, expected):
    assert np.mean(values) == pytest.approx(expected, abs=3.3 * sem(values))


def test_fractional_noise_has_its_autocorrelation():
    """Uniform times have 6 / π asin(r / 2), where r is that of the Gaussian noise."""
    rng, model = np.random.default_rng(0), FractionalNoise(0.8, UniformLaw(1, 1), white=0.25)
    y = np.array([model.sample(rng, 200) for _ in range(1000)]) - 1
    for lag in (1, 50):
        r = 0.75 * ((lag + 1) ** 1.6 - 2 * lag**1.6 + (lag - 1) ** 1.6) / 2
        assert_mean(3 * (y[:, lag:] * y[:, :-lag]).mean(axis=1), 6 / math.pi * math.asin(r / 2))


def test_pareto_regimes_are_stationary_from_the_start():
    """Two times are alike if one regime holds both, which the residual length decides."""
    rng, model = np.random.default_rng(0), ParetoRegimes(0.7, DeterministicLaw(1), 0.5, 2)
    y = 2 * (np.array([model.sample(rng, 100) for _ in range(4000)]) - 1)
    for start in (0, 70):
        assert_mean(y[:, start] * y[:, start + 20], (2 / 20) ** 0.6 / 1.6)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_pieces_of_a_trace_seldom_rule_out_the_wait_of_the_whole():
    whole = NOISE.sample(np.random.default_rng(0), 2**18)
    truth = corrq.Queue(whole, 0.6).mean_wait("simulation")
    found = [corrq.wait_interval(piece[:2000], 0.6) for piece in np.split(whole, 16)]
    assert_rare([not one.low <= truth <= one.high for one in found], 0.05)


def test_a_long_memory_is_told_from_a_short_one():
    rng = np.random.default_rng(0)

    def seem_long(model):
        found = (corrq.estimate(model.sample(rng, 3000)) for _ in range(60))
        return [math.isinf((one.limit_dispersion_interval or (0, math.inf))[1]) for one in found]

    assert_rare([not seems for seems in seem_long(FractionalNoise(0.7, exponential()))], 0.05)
    assert_rare(seem_long(exponential()), 0.05)
    assert_rare(seem_long(models.ARTA([0.7], models.Exponential(1))), 0.1)


def test_python_says_why_the_interval_is_wide_or_open():
    trace = FractionalNoise(0.65, exponential()).sample(np.random.default_rng(0), 5000)
    with pytest.warns(UserWarning, match=f"{RISING}, so the intervals are widened"):
        assert corrq.wait_interval(trace, 0.2).high < math.inf
    with pytest.warns(UserWarning, match=f"no upper limit for the wait, because their {RISING}"):
        assert corrq.wait_interval(trace, 0.85).high == math.inf


def test_gaps_with_a_long_memory_open_the_interval_too():
    rng = np.random.default_rng(0)
    with pytest.warns(UserWarning, match=RISING):
        found = corrq.wait_interval(np.ones(500), 0.7, arrivals=NOISE.sample(rng, 5000))
    assert found.high == math.inf


def test_the_terminal_the_report_and_the_notes_say_why():
    trace = FractionalNoise(0.65, exponential()).sample(np.random.default_rng(0), 5000)
    study = Study(trace, [0.2, 0.85], replications=2, customers=2000)
    for text in (" ".join(summary(study.findings).split()), study.text):
        assert f"no upper limit for ρ = 0.85, because their {RISING}" in text
        assert f"{RISING}, so the intervals are widened" in text
    files = value_files([study.results])
    assert RISING in files["notes.csv"]
    rows = csv.DictReader(io.StringIO(files["results.csv"]))
    assert [r["value"] for r in rows if r["quantity"] == "limit_dispersion_high"] == ["inf"]


def test_a_long_memory_that_looks_like_a_drift_gets_an_interval_and_no_range():
    rng, model = np.random.default_rng(0), FractionalNoise(0.9, exponential())
    traces = [model.sample(rng, 4000) for _ in range(60)]
    drifting = [trace for trace in traces if corrq.estimate(trace).character == "drifting"][:5]
    with warnings.catch_warnings(action="ignore"):
        highs = [corrq.wait_interval(trace, 0.8).high for trace in drifting]
    assert np.median(highs) == math.inf


@settings(max_examples=25)
@given(st.integers(100, 40_000), st.integers(1, 60), st.sampled_from([1e-6, 1, 1e6]))
def test_a_strict_cycle_has_no_long_memory(length, period, unit):
    trace = unit * (1.0 + np.arange(max(length // period, 40) * period) % period)
    assert corrq.estimate(np.tile(trace, 3)).long_memory is None


def test_the_scoreboard_counts_the_intervals_that_are_closed_and_miss():
    trials = [trial for number in range(3) for trial in score_long_memory(1, number, 20_000)]
    waits = [trial for trial in trials if trial.quantity == "mean_wait"]
    assert len({trial.family for trial in waits}) == 3
    for rho in (0.6, 0.8):
        assert_rare([not trial.covers for trial in waits if trial.rho == rho], 0.05)
    missed = np.mean([trial.high is not None and not trial.covers for trial in waits])
    (row,) = (x for x in samples_markdown([], [], trials).splitlines() if "| mean_wait |" in x)
    assert row.split(" | ")[3] == f"{missed:.1%}"
