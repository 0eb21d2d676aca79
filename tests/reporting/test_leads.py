"""What a report leads with, and how much background it carries."""

import re

import numpy as np
from models import DEFAULTS
from running import ROOT
from studies import Study

import corrq

TIMES = np.loadtxt(ROOT / "examples" / "generated_times.csv", delimiter=",", skiprows=2, usecols=-1)
SMALL = {"replications": 10, "customers": 20_000, "cores": 1}


def test_an_analysis_leads_with_the_highest_load_that_its_data_support():
    analysis = corrq.analyze(TIMES, utilizations=[0.5, 0.7, 0.9], **SMALL)
    short = set(analysis.notes[analysis.notes["note"].str.contains("trace is too short")]["rho"])
    assert short == {0.9}
    lead = " ".join(analysis.summary.partition("\n\n")[0].split())
    assert re.match(r"Expect a mean wait of .* at ρ = 0.7\.", lead)
    assert re.search(r"Autocorrelation matters here: [^.]*(\.\d[^.]*)*ρ = 0.7\)", lead)


def test_it_leads_with_the_target_if_there_is_one():
    analysis = corrq.analyze(TIMES, utilizations=[0.7], target=(0.9, 30), **SMALL)
    assert analysis.summary.startswith("For 90% of customers to wait 30 or less")
    verdict = Study(TIMES, [0.7], target={"share": 0.9, "within": 30}).text.rpartition("Verdict")[2]
    assert verdict.index("For 90% of customers") < verdict.index("Expect a mean wait")


def test_the_background_holds_only_what_the_results_use():
    service = DEFAULTS["cases"]["tes"]["service"]
    parts = ("Pollaczek-Khinchine", "Laplace transform", "make-to-stock system", "Better forms")
    for case, used in (
        ({"servers": 2}, 0),
        ({}, 1),
        ({"arrivals": ["erlang:2"]}, 2),
        ({"stock": {"utilizations": [0.5]}}, 3),
    ):
        text = Study(service, [0.5], 2, 2000, **case).text
        assert [part in text for part in parts] == [place < used for place in range(4)]
        assert ("The variability I(ρ) that the queue feels" in text) == bool(used)
