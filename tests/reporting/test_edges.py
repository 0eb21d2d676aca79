"""Awkward models and traces go through every stage, in memory, and come out right or refused."""

import io
import re

import numpy as np
import pytest
from models import DEFAULTS, erlang
from studies import Study

from corrq._support.files import load, store
from corrq.reporting import contents
from corrq.reporting.figures.case import draw_figure
from corrq.reporting.findings.accuracy import misses
from corrq.reporting.formats.terminal import summary
from corrq.study.results import CaseResults
from corrq.study.rows import Row, Rows

CONSTANT = {"kind": "independent", "distribution": {"kind": "deterministic", "value": 2}}


def generator(seed):
    return np.random.default_rng(seed)


@pytest.fixture
def study(tmp_path):
    """Run a model or a measured trace, and give its results and the text of its report."""

    def run(service, utilizations=(0.3, 0.6, 0.8), replications=5, **case):
        stock = {"utilizations": [utilizations[-1]], "backorder": [10]} | case.pop("stock", {})
        done = Study(service, utilizations, replications, stock=stock, **case)
        store(tmp_path / "all.json", done.results, CaseResults)  # which refuses what is not finite
        results, text = load(tmp_path / "all.json", CaseResults), done.text
        for name in contents.figures_of(done.findings.case):
            draw_figure(name, results).savefig(io.BytesIO(), format="raw", dpi=20)
        assert not re.search(r"\b(nan|inf|None)\b", text + summary(done.findings))
        return results, text

    return run


def test_constant_service_times(study):
    results, text = study(
        CONSTANT, arrivals=["deterministic"], stock={"arrivals": ["deterministic"]}
    )
    for method in ("independent", "pk", "renewal"):
        assert results.value("mean_wait", method, "poisson", 0.6) == pytest.approx(1.5)
    for method in ("simulation", "independent", "renewal", "spitzer"):
        assert results.value("mean_wait", method, "deterministic", 0.8) == 0
        assert results.value("cost", method, "deterministic", 0.8, 10) == pytest.approx(0.2)
    assert "The service times are constant" in text


def test_a_limit_of_one_with_one_replication_at_one_utilization(study):
    service = {"kind": "independent", "distribution": erlang(1, mean=1e-6)}
    results, text = study(service, [0.5], replications=1, fit="power", arrivals=["lognormal:2"])
    assert results.value("mean_wait", "renewal", "poisson", 0.5) == pytest.approx(1e-6)
    assert results.row("mean_wait", "simulation", "poisson", 0.5).half_width is None
    assert "no exponent fits better" in results.row("fit_parameter", "power").note
    assert "With one replication, the precision of simulated values is unknown" in text


def test_a_dispersion_that_crosses_one_at_extreme_utilizations(study):
    service = {"kind": "tes", "low": -0.1, "high": 0.1, "marginal": erlang(5, mean=1e6)}
    results, text = study(service, [0.01, 0.5, 0.8, 0.99], fit="anchored", arrivals=["erlang:10"])
    fitted = [row.value for row in results.values("dispersion", "fitted")]
    assert fitted[0] < 1 < fitted[-1]
    waits = [row.value for row in results.values("mean_wait", "renewal", "erlang10")]
    assert waits == sorted(waits)
    assert len(waits) == 4
    assert "warm-up is too short" in results.row("mean_wait", "simulation", "poisson", 0.99).note
    assert "No customer waited" in results.row("mean_wait", "simulation", "erlang10", 0.01).note
    assert text.count("The run is too short for this utilization") == 1


def test_a_fit_below_zero_gives_no_number(study):
    stock = {"utilizations": [0.01]}
    results, text = study(DEFAULTS["cases"]["mmpp"]["service"], fit="log", stock=stock)
    assert results.value("base_stock", "renewal", "poisson", 0.01, 10) is None
    assert results.value("base_stock", "spitzer", "poisson", 0.01, 10) == 0
    assert "no service time has a negative variance" in text


def test_a_drifting_trace(study):
    results, text = study(generator(1).exponential(np.linspace(1, 3, 5000)), fit="power")
    assert results.fit.form == "interpolate"
    assert not results.values("limit_dispersion", "estimate") + results.values("mean_wait", "pk")
    assert "The trace drifts" in text
    assert "The trace is too short for this utilization" in text
    assert "The paper's approximation is not put to the test here" in text


def test_a_short_independent_trace_is_not_judged_by_its_replay(study):
    results, text = study(generator(5).gamma(1 / 15, 1, 300), [0.2, 0.9], stock={"backorder": [80]})
    replayed, simple = (
        results.value("cost", method, "poisson", 0.9, 80)
        for method in ("simulation", "independent")
    )
    assert simple > 2 * replayed
    assert "an effect of autocorrelation cannot be told from chance" in text
    assert "miss a stock cost" not in text


@pytest.mark.parametrize(
    ("trace", "words"),
    [
        (generator(2).gamma(100, 1, 300), "only strong dependence would show"),
        (generator(3).gamma(1 / 15, 1, 5000), "nearly independent"),
        (generator(4).choice([0, 0, 0, 1, 2], 1000), "nearly independent"),
        (np.tile([1, 1, 1, 9], 500), "periodic pattern"),
        (np.tile(np.repeat([1, 3], 100), 10), "holds few cycles"),
        (np.repeat(generator(6).uniform(1, 3, 30), 10), "too short to show where their memory"),
    ],
    ids=[
        "short, c² 0.01",
        "c² 15",
        "zeros and few values",
        "periodic",
        "long period",
        "long memory",
    ],
)
def test_awkward_traces_get_a_sound_report(study, trace, words):
    results, text = study(trace, replications=10, arrivals=["erlang:3"])
    assert words in text
    for simulated in results.values("mean_wait", "simulation"):
        predicted = results.value("mean_wait", "spitzer", simulated.arrivals, simulated.rho)
        assert abs(predicted - simulated.value) <= 3 * simulated.half_width + 0.01 * predicted


def test_a_slow_cycle_makes_a_run_too_short(study):
    marginal = {"kind": "uniform", "low": 0, "high": 2}
    service = {"kind": "tes", "low": -0.00004, "high": 0.00007, "marginal": marginal}
    results, text = study(service, [0.8], stock={"utilizations": [0.5]})
    assert "run is too short" in results.row("mean_wait", "simulation", "poisson", 0.8).note
    assert (
        "fitted to a run that is too short"
        in results.row("cost", "renewal", "poisson", 0.5, 10).note
    )
    assert "The paper's approximation misses" not in text


def test_a_sum_of_autocorrelations_is_told_from_the_first(study):
    marginal = {"kind": "uniform", "low": 0, "high": 2}
    _, text = study({"kind": "tes", "low": 0.04, "high": 0.06, "marginal": marginal})
    assert "negatively autocorrelated:" not in text
    _, text = study({"kind": "tes", "low": 0.0, "high": 0.4, "marginal": marginal})
    assert "negatively autocorrelated in sum, though the autocorrelation at lag 1 is 0.12" in text


def test_a_prediction_of_no_wait_misses_by_all_of_it():
    place = {"case": "x", "quantity": "mean_wait", "arrivals": "even"}
    rows = [Row(case="x", quantity=name, method="exact", value=1.0) for name in ("mean", "scv")]
    for rho, truth in ((0.1, 1e-18), (0.99, 0.45)):
        rows += [Row(**place, rho=rho, method="exact", value=truth)]
        rows += [Row(**place, rho=rho, method="renewal", value=0.0)]
    results = Rows("x", rows)
    (miss,) = misses(results, results.values("mean_wait", "renewal"))
    assert (miss.row.rho, miss.error) == (0.99, -1)
