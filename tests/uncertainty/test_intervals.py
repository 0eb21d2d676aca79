"""Intervals for the process behind a trace, against models whose answers are known."""

import math
import warnings
from statistics import fmean, median

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binom

import corrq
from corrq import Queue, models
from corrq.data.traces import Sampling
from corrq.intervals.decisions import utilization_interval
from corrq.intervals.questions import question_for
from corrq.intervals.resampling import resample_waits
from corrq.queueing import queue as core
from corrq.queueing.quantities import MEAN_WAIT, percentile
from corrq.queueing.target import Target
from corrq.queueing.times import POISSON, LoggedTimes, MeasuredTimes
from corrq.statistics.jackknife import relative_limits
from scoreboard.sample_summary import relative_widths
from scoreboard.samples import score_short_memory

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MMPP = models.MMPP([[-0.03, 0.03], [0.16, -0.16]], rates=[0.2, 4])


def times_of(values, seed=0, role="service", is_logged=False):
    sampling = Sampling(seed, "test", 1, 1, 100_000, 1000)
    kind = LoggedTimes if is_logged else MeasuredTimes
    return kind(role, [np.asarray(values, float)], sampling, role)


def assert_covers(held, share=0.95):
    """Independent trials, at the 0.1% level."""
    assert sum(held) >= binom.ppf(0.001, len(held), share)


def test_the_scoreboards_study_in_small():
    """One model of each family. The traces are independent, and a trace's loads are not."""
    trials = [t for n in range(12) for t in score_short_memory(1, n, 15_000, fit=False).intervals]
    waits = [trial for trial in trials if trial.quantity == "mean_wait"]
    assert len({trial.family for trial in waits}) == 12
    for rho in (0.3, 0.9):
        assert_covers([trial.covers for trial in waits if trial.rho == rho])
    for quantity in ("cost", "base_stock", "limit_dispersion"):
        assert_covers([trial.covers for trial in trials if trial.quantity == quantity])
    assert fmean(trial.high is None for trial in waits if trial.is_long_enough) < 0.05
    assert 0.8 < median(relative_widths(waits)) < 2


def test_heavy_tails_are_covered_for_the_wait_and_for_the_limit_dispersion():
    model, rng = models.Lognormal(1, 15), np.random.default_rng(0)
    traces = [model.law.sample(rng, 2000) for _ in range(40)]
    waits = [corrq.wait_interval(trace, 0.5) for trace in traces]
    assert_covers([low <= 8 <= high for _, low, high in waits], 0.9)  # by Eq. 1
    limits = filter(None, (corrq.estimate(trace).limit_dispersion_interval for trace in traces))
    assert_covers([low <= 15 <= high for low, high in limits], 0.9)


def test_the_width_is_that_of_the_delta_method_at_a_given_utilization():
    """W is in proportion to E[S²] / E[S], whose relative variance is 2 / n if S is exponential."""
    trace = np.random.default_rng(0).exponential(size=40_000)
    _, low, high = corrq.wait_interval(trace, 0.2)
    # A standard deviation from 32 blocks has a relative error of 13%.
    assert math.log(high / low) == pytest.approx(4.08 * math.sqrt(2 / len(trace)), rel=0.45)


def test_several_servers_cover_erlang_c():
    truth, rng = Queue(models.Exponential(1), 0.7, servers=4).mean_wait(), np.random.default_rng(0)
    found = [corrq.wait_interval(rng.exponential(size=1000), 0.7, servers=4) for _ in range(20)]
    assert_covers([low <= truth <= high < 2 * truth for _, low, high in found])


def test_measured_gaps_add_their_own_uncertainty():
    rng, service = np.random.default_rng(0), np.ones(500)
    found = [
        corrq.wait_interval(service, 0.6, arrivals=rng.exponential(size=1000)) for _ in range(15)
    ]
    assert_covers([low <= 0.75 <= high for _, low, high in found])  # M/D/1
    with_law = corrq.wait_interval(service, 0.6)
    assert median(high - low for _, low, high in found) > 3 * (with_law.high - with_law.low)


def test_a_log_includes_the_uncertainty_of_its_load():
    rng, held, widths = np.random.default_rng(0), [], []
    for _ in range(100):
        durations, gaps = rng.exponential(0.6, 5000), rng.exponential(1, 5000)
        log = core.QueueingSystem(
            times_of(durations, is_logged=True),
            times_of(gaps, role="arrivals", is_logged=True),
            durations.mean() / gaps.mean(),
        )
        free, given_load = (
            resample_waits([log], is_load_given)[0].interval(question_for(MEAN_WAIT))
            for is_load_given in (False, True)
        )
        held.append(free.low <= 0.9 <= (free.high or math.inf))  # M/M/1
        widths.append(free.low < given_load.low)
    assert_covers(held)
    assert fmean(widths) > 0.8


def test_the_highest_utilization_of_mm1_is_covered():
    """P(W > 3) = ρ exp(-3 (1 - ρ)), which is 0.1 at ρ = 0.4817."""
    rng, target = np.random.default_rng(0), Target(share=0.9, within=3)
    traces = [rng.exponential(size=1000) for _ in range(10)]
    found = [
        utilization_interval(core.QueueingSystem(times_of(x), POISSON, 0.5), target) for x in traces
    ]
    assert 0.4817 * math.exp(-3 * (1 - 0.4817)) == pytest.approx(0.1, rel=0.02)
    assert_covers([0.35 < one.low <= 0.4817 <= one.high < 0.6 for one in found])


def test_a_trace_too_short_for_its_load_is_open_and_says_what_would_do():
    trace = MMPP.sample(np.random.default_rng(0), 2000)
    with pytest.warns(UserWarning, match=r"no upper limit for the wait; about [\d,]{6,} values"):
        estimate, low, high = corrq.wait_interval(trace, 0.95)
    assert 0 < low < estimate < high == math.inf


def test_a_drifting_trace_gets_the_range_over_its_quarters():
    trace = np.random.default_rng(0).exponential(size=20_000) * np.repeat([1, 2, 3, 4], 5000)
    with pytest.warns(UserWarning, match="range over its quarters"):
        _, low, high = corrq.wait_interval(trace, 0.25)
    # Arrivals come at the rate 0.1, so the first quarter and the last are M/M/1 queues.
    assert (low, high) == pytest.approx((0.1 / 0.9, 4 * 0.4 / 0.6), rel=0.15)


def test_a_percentile_with_too_few_values_beyond_it_is_open():
    queue = core.QueueingSystem(
        times_of(np.random.default_rng(0).exponential(size=900)), POISSON, 0.3
    )
    (one,) = resample_waits([queue])
    assert one.interval(question_for(percentile(99))).high is None
    assert one.interval(question_for(percentile(90))).high < 3
    assert one.interval(question_for(percentile(50))).high == 0  # only 30% wait at all


def test_where_no_customer_waits_the_interval_is_narrow_and_starts_at_zero():
    trace = np.random.default_rng(0).uniform(0.9, 1.1, 1000)
    estimate, low, high = corrq.wait_interval(trace, 0.5, arrivals="deterministic")
    assert estimate == low == 0 < high < 0.01


@settings(max_examples=10)
@given(st.integers(0, 1000), st.sampled_from([1e-6, 60.0]), st.floats(0.1, 0.95))
def test_the_interval_holds_its_estimate_in_any_unit(seed, unit, rho):
    trace = MMPP.sample(np.random.default_rng(seed), 300)
    with warnings.catch_warnings(action="ignore"):
        plain, scaled = corrq.wait_interval(trace, rho), corrq.wait_interval(unit * trace, rho)
    assert 0 <= plain.low <= plain.estimate <= plain.high
    assert scaled == pytest.approx([unit * value for value in plain], rel=1e-6)


@given(st.lists(st.floats(-0.2, 0.2), min_size=8, max_size=32), st.floats(0, 1))
def test_limits_reach_further_up_than_down(changes, dominance):
    low, high, _ = relative_limits([np.array(changes)], dominance)
    assert 0 < low <= 1 <= high
    assert low * high >= 1 - 1e-9


def test_a_weekend_does_not_count_as_a_change_of_load():
    durations, gaps = np.random.default_rng(0).exponential(size=(2, 5000)) * [[0.5], [1]]
    gaps[499::500] = [500, 500, 500, 500, 3000] * 2
    logged = times_of(gaps, role="arrivals", is_logged=True)
    (one,) = resample_waits(
        [core.QueueingSystem(times_of(durations, is_logged=True), logged, 0.5 / gaps.mean())]
    )
    found = one.interval(question_for(MEAN_WAIT))
    assert 0.3 < found.low < 0.5 < found.high < 0.9  # by day it is M/M/1 at ρ = 0.5
