"""An analysis simulates only as long as its answers need."""

import json

import numpy as np
import pandas as pd
import pytest

import corrq
from corrq import models

MILD = models.MMPP([[-0.1, 0.1], [0.3, -0.3]], [1, 5])
OPTIONS = {"utilizations": [0.3, 0.8], "percentiles": [90]}


def customers(analysis):
    return analysis._config.simulation.customers


def noise_shares(analysis):
    """Each mean wait's half-width, over the lower half of its interval."""
    rows = analysis.results.set_index(["quantity", "method", "rho"]).sort_index()
    waits, lows = rows.loc["mean_wait", "simulation"], rows.loc["mean_wait_low", "process"]
    return waits["half_width"] / (waits["value"] - lows["value"])


@pytest.fixture(scope="module")
def times():
    return MILD.sample(np.random.default_rng(0), 3000)


def test_it_stops_early_and_the_stated_length_gives_the_same_on_any_cores(times, tmp_path):
    short = corrq.analyze(times, cores=2, **OPTIONS)
    assert customers(short) < 50_000
    assert noise_shares(short).max() <= 1 / 3
    short.save(tmp_path)
    recorded = json.loads((tmp_path / "results" / "provenance.json").read_bytes())
    length = recorded["config"]["simulation"]["customers"]
    assert short.results.equals(corrq.analyze(times, cores=1, customers=length, **OPTIONS).results)


def test_a_shorter_run_narrows_no_interval(times):
    short, long = (corrq.analyze(times, customers=n, **OPTIONS).results for n in (None, 100_000))
    ends = [
        rows[rows["quantity"].isin(["mean_wait_low", "mean_wait_high"])] for rows in (short, long)
    ]
    assert list(ends[0]["value"]) == list(ends[1]["value"])


@pytest.mark.parametrize(
    "more",
    [
        {"backorder": [5]},
        {"target": (0.9, 2)},
        {"arrivals": [{"name": "spells", "process": MILD.model_dump()}]},
        {"arrival": "arrival"},
    ],
)
def test_a_longer_run_keeps_only_the_stages_that_its_length_does_not_change(more, monkeypatch):
    rng = np.random.default_rng(1)
    frame = pd.DataFrame({"time": rng.uniform(0.5, 1.5, 400)})
    if "arrival" in more:
        frame["arrival"] = np.cumsum(rng.exponential(2, 400))
    options = {"utilizations": [0.5], "replications": 3, "percentiles": [90]} | more
    shortfalls = iter([[1.1], []])
    monkeypatch.setattr("corrq.study.stopping._shortfalls", lambda _: next(shortfalls))
    twice = corrq.analyze(frame, "time", **options)
    assert next(shortfalls, None) is None
    once = corrq.analyze(frame, "time", customers=customers(twice), **options)
    assert twice.results.equals(once.results)


def test_it_goes_on_where_the_interval_is_narrow():
    """Nearly constant times leave little doubt about the process, and the arrivals much noise."""
    times = np.random.default_rng(0).uniform(0.9, 1.1, 3000)
    analysis = corrq.analyze(times, utilizations=[0.5], replications=10, percentiles=[90])
    assert customers(analysis) > 100_000
    assert noise_shares(analysis).max() <= 1 / 3 or customers(analysis) == 1_000_000
