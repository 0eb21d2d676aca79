"""The random models, the scores and their summary."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from running import pipeline, read_csv

from corrq.queueing.classical import pollaczek_khinchine_wait
from scoreboard.models import FAMILIES, random_model
from scoreboard.scoring import ARRIVALS, Score, score_model
from scoreboard.summary import markdown, summarize

NUMBERS = {family: number for number, family in enumerate(FAMILIES)}


@given(st.integers(0, 2**32), st.integers(0, 10_000))
def test_every_model_is_valid_and_repeatable(seed, number):
    model = random_model(seed, number)
    assert model.process.mean > 0
    assert model == random_model(seed, number)


def test_models_cover_every_kind_and_sign_of_correlation():
    kinds = {random_model(0, number).settings["kind"] for number in NUMBERS.values()}
    assert kinds == {"independent", "tes", "superposition", "mmpp", "switching", "failures"}

    def autocorrelation(family):
        return random_model(0, NUMBERS[family]).process.exact_statistics(20).autocorrelation

    assert autocorrelation("MMPP")[0] > 0 > autocorrelation("alternating suppliers")[0]
    period = len(random_model(0, NUMBERS["periodic suppliers"]).settings["transitions"])
    periodic = autocorrelation("periodic suppliers")
    assert periodic[period:] == pytest.approx(periodic[:-period])


def test_an_independent_model_is_scored_against_pollaczek_khinchine():
    law = random_model(0, NUMBERS["independent"]).process.distribution.law
    scores = list(score_model(0, NUMBERS["independent"], customers=5000))
    for score in scores:
        if score.arrivals == "poisson":
            expected = pollaczek_khinchine_wait(law.mean, law.scv, score.rho)
            assert score.reference == pytest.approx(expected)
    assert {s.arrivals for s in scores if s.method == "spitzer"} == set(ARRIVALS)
    assert {s.arrivals for s in scores if s.method == "pk"} == {"poisson"}
    assert "zhou_gans" not in {score.method for score in scores}


def test_summary_by_hand():
    base = Score(0, "MMPP", "poisson", 0.3, "spitzer", None, 1.0, None, 2.0, 0.1, "")
    waits = [1.01, 0.98, 1.5, None]
    scores = [replace(base, model=model, wait=wait) for model, wait in enumerate(waits)]
    lines = {(line.against, line.grouping): line for line in summarize(scores)}

    line = lines["model", "all"]
    assert (line.queues, line.unanswered, line.failures) == (4, 1, 2)
    assert (line.median, line.worst) == pytest.approx((0.02, 0.5))
    assert line.worst_at == "model 2 (MMPP), poisson, ρ = 0.3"
    assert lines["replay", "all"].worst == pytest.approx(0.51)
    assert "| spitzer | 4 | 2.0% | 45.2% | 50.0% | 2 |" in markdown(scores)
    assert summarize([base])[0].median is None


@pytest.mark.slow
def test_the_target_writes_the_same_bytes_for_any_number_of_jobs(tmp_path):
    written = []
    for jobs in (1, 5):
        settings = {"scoreboard": {"models": 2, "customers": 2000, "jobs": jobs}}
        pipeline(tmp_path / str(jobs), settings, "scoreboard", "--cores", 1)
        folder = tmp_path / str(jobs) / "results/scoreboard"
        written.append({path.name: path.read_bytes() for path in folder.glob("*.*")})
    assert written[0] == written[1]
    assert set(written[0]) == {
        "summary.md",
        *(f"{x}.csv" for x in ("summary", "errors", "models", "pairs", "intervals", "fits")),
        *(f"{x}.csv" for x in ("lines", "losses", "replays")),
    }

    errors = [
        float(r["error"]) for r in read_csv(folder / "errors.csv") if r["method"] == "spitzer"
    ]
    line = next(row for row in read_csv(folder / "summary.csv") if row["method"] == "spitzer")
    assert float(line["worst"]) == np.abs(errors).max()
