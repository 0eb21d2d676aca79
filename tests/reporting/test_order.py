"""Every sentence about autocorrelation rests on the same times in random order."""

import numpy as np
import pytest
from models import DEFAULTS, assert_mean_is
from scipy import signal, stats
from studies import Study

from corrq.queueing.classical import pollaczek_khinchine_wait
from corrq.reporting.findings.order import order_finding
from corrq.reporting.words.case import importance
from corrq.study.results import OrderEffect
from corrq.study.rows import Place, Row, Rows

LOGNORMAL = {"kind": "independent", "distribution": {"kind": "lognormal", "mean": 1, "scv": 2}}
CLAIM = "Autocorrelation matters here"


def test_shuffled_times_wait_as_independent_ones_of_their_distribution():
    study = Study(DEFAULTS["cases"]["suppliers"]["service"], [0.5, 0.8], 20, stock={})
    mean, scv, _ = study.results.service.statistics.moments
    for row in study.results.values("mean_wait", "shuffled"):
        assert abs(row.value - pollaczek_khinchine_wait(mean, scv, row.rho)) < 2.5 * row.half_width
    assert len(study.results.values("cost", "shuffled")) == 6
    assert CLAIM in study.text


def test_shuffled_stock_is_that_of_mm1_for_exponential_times():
    service = DEFAULTS["cases"]["tes"]["service"]
    stock = {"utilizations": [0.5], "backorder": [10]}
    costs = [
        Study(service, [0.5], 2, seed=seed, stock=stock).results.values("cost", "shuffled")[0].value
        for seed in range(8)
    ]
    assert_mean_is(3 - (1 - 0.5**3) + 10 * 0.5**3, costs)


@pytest.mark.parametrize("is_measured", [False, True])
def test_an_error_of_two_moments_is_not_blamed_on_autocorrelation(is_measured):
    service = np.random.default_rng(1).lognormal(0, 1, 50_000) if is_measured else LOGNORMAL
    study = Study(service, [0.3, 0.6], 10, 50_000, arrivals=["deterministic"], stock={})
    assert CLAIM not in study.text
    assert "Autocorrelation matters little here" in importance(study.findings)
    assert "The two-moment formula still misses a wait" in importance(study.findings)
    assert "in random order cost" not in study.text


@pytest.mark.slow
def test_chance_orders_of_short_heavy_tailed_traces_are_seldom_called_an_effect():
    rng, trials = np.random.default_rng(2), 60
    verdicts = [
        importance(Study(rng.lognormal(0, 1.5, 400), [0.5, 0.9], 20, 4000).findings)
        for _ in range(trials)
    ]
    assert sum(CLAIM in verdict for verdict in verdicts) <= stats.binom(trials, 0.02).ppf(0.999)
    assert any("chance alone could give that difference" in verdict for verdict in verdicts)


def test_a_real_effect_is_found_in_either_direction():
    noise = np.random.default_rng(3).standard_normal(3000)
    slow = Study(np.exp(0.4 * signal.lfilter([1], [1, -0.8], noise)), [0.7], 10)
    assert slow.findings.order.verdict == "autocorrelation"
    effect = slow.findings.order.effect
    assert effect.ordered > 2 * effect.shuffled
    alternating = Study(np.tile([0.5, 1.5], 2000), [0.9], 10, 10**5, arrivals=["deterministic"])
    assert alternating.findings.order.verdict == "autocorrelation"
    effect = alternating.findings.order.effect
    assert (effect.place.arrivals, effect.ordered < effect.shuffled) == ("deterministic", True)


def test_one_replication_claims_nothing():
    assert CLAIM not in Study(DEFAULTS["cases"]["suppliers"]["service"], [0.7], 1).text


def finding(effects, daily=None, of_replay=False):
    rows = [Row(case="x", quantity="mean", method="exact", value=1.0)]
    rows.append(Row.at("x", Place("logged"), "mean_wait", "daily_pattern").having(daily))
    return order_finding(Rows("x", rows), effects, of_replay)


@pytest.mark.parametrize("rho", [0.8, None], ids=["at a load", "replayed"])
@pytest.mark.parametrize(
    ("ordered", "shuffled", "is_beyond_chance", "is_unsettled", "verdict"),
    [
        (2, 1, True, False, "autocorrelation"),
        (1, 2, True, False, "autocorrelation"),
        (2, 1, False, False, "chance"),
        (1.05, 1, True, False, "little"),
        (2, 1, True, True, "unknown"),
        (0.009, 0.001, True, False, "unknown"),
    ],
)
def test_one_rule_judges_loads_and_replays(
    rho, ordered, shuffled, is_beyond_chance, is_unsettled, verdict
):
    effect = OrderEffect(Place("logged", rho), ordered, shuffled, is_beyond_chance, is_unsettled)
    assert finding([effect], of_replay=rho is None).verdict == verdict
    assert finding([effect], of_replay=rho is not None).verdict == "unknown"


@pytest.mark.parametrize(("daily", "verdict"), [(3.1, "daily peak"), (2.9, "autocorrelation")])
def test_a_daily_peak_must_explain_half_of_the_effect(daily, verdict):
    effect = OrderEffect(Place("logged"), 5, 1, True, False)
    assert finding([effect], daily, of_replay=True).verdict == verdict


def test_a_real_effect_goes_before_a_larger_one_that_may_be_chance():
    real = OrderEffect(Place("poisson", 0.5), 2, 1, True, False)
    assert finding([OrderEffect(Place("poisson", 0.9), 9, 1, False, False), real]).effect == real
