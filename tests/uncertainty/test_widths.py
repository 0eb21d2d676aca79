"""Intervals are as wide as variances that are known in closed form, and no wider.

Coverage alone is a weak check: an interval that is a fifth too narrow still covers 89%.
"""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, sem, t

import corrq
from corrq import Queue, models
from corrq.statistics.intervals import half_widths
from corrq.statistics.jackknife import relative_limits

QUANTILE = t.ppf(0.975, 31)  # for 32 blocks


def assert_root_mean_square(widths, expected):
    """Within 3.3 standard errors, which must be few enough to notice a fifth less."""
    squares = (np.array(widths) / expected) ** 2
    assert 3.3 * sem(squares) < 1 - 0.85**2
    assert squares.mean() == pytest.approx(1, abs=3.3 * sem(squares))


def assert_covers_95_percent(held):
    fewest, most = binom.interval(0.999, len(held), 0.95)
    assert fewest <= sum(held) <= most


def test_the_jackknife_covers_a_mean_95_times_in_100():
    held = []
    for blocks in np.random.default_rng(0).normal(1, 0.05, (2000, 32)):
        without_each = (blocks.sum() - blocks) / 31
        low, high, _ = relative_limits([np.log(without_each / blocks.mean())], 0.0)
        held.append(low <= 1 / blocks.mean() <= high)
    assert_covers_95_percent(held)


def test_half_widths_of_replications_cover_95_times_in_100():
    values = np.random.default_rng(0).normal(size=(10, 4000))
    assert_covers_95_percent(np.abs(values.mean(axis=0)) <= half_widths(values))


def test_the_mean_wait_has_the_width_of_the_delta_method():
    """In light traffic W goes as E[S²] / E[S], whose relative variance is 2 / n for M/M/1."""
    rng, rho, length = np.random.default_rng(0), 0.15, 4000
    traces = [rng.exponential(size=length) for _ in range(40)]
    found = [corrq.wait_interval(x, rho) for x in traces if not corrq.estimate(x).long_memory]
    # Daley's (1968) relative variance of a simulated mean wait, over 100 servings of the trace.
    noise = (2 + 5 * rho - 4 * rho**2 + rho**3) / (rho * (1 - rho) ** 2) / 100
    expected = QUANTILE * math.sqrt((2 + noise) / length)
    assert_root_mean_square([math.log(one.estimate / one.low) for one in found], expected)


def test_the_mean_and_the_scv_have_the_widths_of_their_known_variances():
    """For exponential times these are 1 / n and 4 / n."""
    traces = np.random.default_rng(0).exponential(size=(60, 5000))
    found = [corrq.estimate(trace).half_widths for trace in traces]
    for name, variance in (("mean", 1), ("scv", 4)):
        expected = QUANTILE * math.sqrt(variance / 5000)
        assert_root_mean_square([one[name] for one in found], expected)


def test_the_servers_needed_by_a_log_hold_those_of_erlang_c():
    """The log's 6 erlangs are shared among the servers tried, whatever number it had itself."""
    gaps, durations = np.random.default_rng(0).exponential(size=(2, 6000)) * [[1 / 6], [1]]
    log = pd.DataFrame({"arrival": gaps.cumsum(), "duration": durations})
    needed = next(
        servers
        for servers in range(7, 20)
        if Queue(models.Exponential(1), 6 / servers, servers=servers).wait_percentile(90) <= 0.4
    )
    settings = {"utilizations": [0.5], "replications": 2, "customers": 200}
    results = corrq.analyze(log, servers=20, target=(0.9, 0.4), **settings).results
    low, high = (
        results.query(f"quantity == 'servers_needed_{end}'").value.item() for end in ("low", "high")
    )
    assert needed - 1 <= low <= needed <= high <= needed + 1


@pytest.mark.parametrize(
    ("length", "spread", "rho"),
    [(100, 0.01, 0.5), (100, 0, 0.1), (150, 0.01, 0.9), (700, 0.05, 0.95), (3000, 0.01, 0.5)],
)
def test_the_estimates_own_noise_is_small_beside_its_interval(length, spread, rho):
    """Such times leave nothing to their order, so Eq. 1 gives the trace's own wait."""
    trace = np.random.default_rng(0).normal(1, spread, length)
    wait = rho / (1 - rho) * np.mean(trace**2) / (2 * trace.mean())
    estimate, low, high = corrq.wait_interval(trace, rho)
    # The noise is at most a sixth of the half-width, and 3.3 times that is allowed.
    assert abs(estimate - wait) < 0.55 * (estimate - low)
    assert high < 1.3 * wait


def test_100_nearly_constant_times_give_the_wait_of_md1():
    trace = np.random.default_rng(0).normal(1, 0.001, 100)
    # Four million customers leave a standard error of 0.2%.
    assert corrq.wait_interval(trace, 0.5).estimate == pytest.approx(0.5, rel=0.007)
