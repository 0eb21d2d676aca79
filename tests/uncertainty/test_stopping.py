"""An analysis simulates only as long as its answers need."""

import json

import numpy as np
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


def test_it_goes_on_where_the_interval_is_narrow():
    """Nearly constant times leave little doubt about the process, and the arrivals much noise."""
    times = np.random.default_rng(0).uniform(0.9, 1.1, 3000)
    analysis = corrq.analyze(times, utilizations=[0.5], replications=10, percentiles=[90])
    assert customers(analysis) > 100_000
    assert noise_shares(analysis).max() <= 1 / 3 or customers(analysis) == 1_000_000
