"""What the terminal, the report and the files say about intervals and fits."""

import csv
import io
import re

import numpy as np
import pandas as pd
import pytest
import yaml
from models import DEFAULTS
from studies import Study

import corrq
from corrq import Queue, models
from corrq.reporting.findings.stock import costs_at_ends
from corrq.reporting.formats.model_file import model_yaml
from corrq.reporting.formats.table_files import value_files
from corrq.reporting.formats.terminal import summary
from corrq.reporting.words.numbers import bounds, within
from corrq.statistics.jackknife import Interval
from corrq.study.config.merging import effective_config

SUPPLIERS = models.Switching([[0.9, 0.1], [0.1, 0.9]], [models.Erlang(2, 2), models.Erlang(2, 0.5)])


@pytest.fixture(scope="module")
def study():
    """The trace is long enough to show that its memory is short."""
    trace = SUPPLIERS.sample(np.random.default_rng(0), 10_000)
    stock = {"utilizations": [0.6, 0.98], "backorder": [20]}
    target = {"share": 0.9, "within": 20}
    return Study(trace, [0.6, 0.98], stock=stock, target=target, fit_model=True)


@pytest.fixture(scope="module")
def values(study):
    rows = csv.DictReader(io.StringIO(dict(value_files([study.results]))["results.csv"]))
    return {(row["quantity"], row["method"], row["rho"]): float(row["value"]) for row in rows}


@pytest.mark.parametrize(
    ("value", "interval", "text"),
    [
        (80240.3, Interval(51234.0, 190456.0), "80000 (51000 to 190000)"),
        (18.979, Interval(17.21, 21.6), "19 (17 to 22)"),
        (6.3571, Interval(6.301, 6.42), "6.36 (6.30 to 6.42)"),
        (0.0012345, Interval(0.00071, None), "0.0012 (0.00071 or more)"),
        (11, Interval(10, 13), "11 (10 to 13)"),
    ],
)
def test_values_have_the_digits_that_their_interval_supports(value, interval, text):
    assert f"{within(value, interval)} ({bounds(interval, value)})" == text


def test_each_answer_has_its_limits_in_results_csv(values):
    places = [(name, "0.6") for name in ("mean_wait", "wait_p90", "cost", "base_stock")]
    for name, rho in [*places, ("max_utilization", "")]:
        low, high = (values[f"{name}_{end}", "process", rho] for end in ("low", "high"))
        assert 0 < low <= values[name, "simulation", rho] <= high < 3 * low
    assert values["mean_wait_high", "process", "0.98"] == np.inf
    assert (
        0
        < values["limit_dispersion_low", "process", ""]
        < values["limit_dispersion", "estimate", ""]
    )


def test_the_terminal_and_the_verdict_show_intervals_and_no_half_width(study):
    verdict = study.text.partition("Provenance Verdict")[2].partition("The methods compared")[0]
    for text in (" ".join(summary(study.findings).split()), verdict):
        assert re.search(r"Expect a mean wait of [\d.]+ \(95% interval: [\d.]+ to [\d.]+\)", text)
        assert re.search(r"no upper limit for ρ = 0.98; about [\d,]+ values would", text)
        assert "Cost at the upper end" in text
        assert "±" not in text


def test_the_recommended_stock_costs_at_least_the_best_at_either_end(study):
    curves = study.results.stock[0]
    level, cost = (
        study.results.row(x, "simulation", *curves.place) for x in ("base_stock", "cost")
    )
    low, high = costs_at_ends(curves, level, cost)
    assert cost.interval.low < low < cost.value < cost.interval.high < high < 2 * cost.value


def test_the_model_file_is_an_overlay_that_gives_the_fitted_waits(study, values):
    overlay = yaml.safe_load(model_yaml(study.config, {"x": study.results}))
    (case,) = effective_config(DEFAULTS, [overlay]).selected.values()
    assert (case.service.kind, case.stock.backorder) == ("map", [20])
    assert Queue(case.service, 0.6).mean_wait() == values["mean_wait", "fitted_model", "0.6"]


def test_a_model_that_its_trace_confirms_is_said_to_pass():
    trace = np.random.default_rng(0).exponential(size=2000)
    study = Study(trace, [0.6], replications=2, customers=2000, fit_model=True)
    assert "passes its check" in study.text
    assert "title: A model of" in model_yaml(study.config, {"x": study.results})


def test_a_rejected_model_gives_no_value_and_is_marked_in_its_file():
    trace = np.tile(np.arange(1.0, 51), 40) + np.random.default_rng(0).random(2000)
    study = Study(trace, [0.6], replications=2, customers=2000, fit_model=True)
    assert not [row for row in study.results if row.method == "fitted_model"]
    for text in (
        study.text,
        summary(study.findings),
        model_yaml(study.config, {"x": study.results}),
    ):
        assert "fails its check" in " ".join(text.split())


def test_an_inconclusive_check_is_called_so_wherever_the_model_is_shown():
    model = models.MMPP([[-0.03, 0.03], [0.16, -0.16]], rates=[0.2, 4])
    trace = model.sample(np.random.default_rng(0), 300)
    study = Study(trace, [0.6], replications=2, customers=2000, fit_model=True)
    overlay = model_yaml(study.config, {"x": study.results})
    notes = [row.note for row in study.results if row.method == "fitted_model"]
    assert notes
    for text in (study.text, summary(study.findings), overlay.replace("#", ""), *notes):
        assert "check is inconclusive" in " ".join(text.split())
        assert "passes its check" not in " ".join(text.split())
    assert "title: An unconfirmed model of" in overlay


def test_a_drifting_trace_is_never_said_to_have_a_95_percent_interval():
    trace = np.random.default_rng(0).exponential(size=2000) * np.linspace(1, 3, 2000)
    text = " ".join(summary(Study(trace, [0.5], replications=2, customers=2000).findings).split())
    assert "range over the trace's quarters" in text
    assert "95%" not in text


def test_an_overloaded_log_is_given_no_long_run_wait():
    arrivals, durations = np.random.default_rng(0).exponential(size=(2, 150)) * [[1], [2]]
    log = pd.DataFrame({"arrival": arrivals.cumsum(), "duration": durations})
    analysis = corrq.analyze(log, utilizations=[0.5], replications=2, customers=200)
    assert "waits grow with the log" in " ".join(analysis.summary.split())
    assert "expect" not in analysis.summary
    assert (
        analysis.results.query("quantity == 'mean_wait_high' and rho.isna()").value.item() == np.inf
    )
