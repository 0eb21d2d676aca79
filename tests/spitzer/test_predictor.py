"""The public interface: replications, invariants and refusals."""

import subprocess
import sys
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from models import DEFAULTS, PAPER, REFERENCE, assert_mean_is, parse_process

from corrq._support.errors import CorrqError, Unavailable
from corrq.methods.spitzer.predictor import Predictor, Survey
from corrq.models.laws import (
    DeterministicLaw,
    GammaLaw,
    HyperexponentialLaw,
    UniformLaw,
    exponential,
)

SAWTOOTH = parse_process(DEFAULTS["cases"]["tes"]["service"] | {"low": -0.1, "high": 0.3})

traces = (
    st.lists(st.sampled_from([0, 0.1, 0.5, 1, 2, 7, 30]), min_size=1, max_size=40)
    .filter(any)
    .map(lambda values: np.array(values, float))
)
laws = st.sampled_from(
    [
        exponential(),
        GammaLaw(1, 10),
        HyperexponentialLaw(1, 4),
        UniformLaw(1, 0.5),
        DeterministicLaw(1),
    ]
)
utilizations = st.floats(0.01, 0.94)


class Counted(Sequence):
    """Replications that count how often each is read."""

    def __init__(self, replications):
        self.replications, self.reads = replications, Counter()

    def __len__(self):
        return len(self.replications)

    def __getitem__(self, index):
        self.reads[index] += 1
        return self.replications[index]


def draw(process, rng, replications, size):
    return [process.sample(rng, size, np.float32) for _ in range(replications)]


@pytest.mark.parametrize("case", ["tes", "mmpp"])
def test_replications_give_the_reference_waits(case):
    rng, process = np.random.default_rng(5), PAPER[case]
    predictors = [Predictor(draw(process, rng, 4, 20_000), memory=80_000) for _ in range(8)]
    rows = [
        row
        for row in REFERENCE
        if (row["case"], row["arrivals"]) == (case, "erlang10") and row["rho"] in ("0.4", "0.7")
    ]
    assert len(rows) == 2
    for row in rows:
        waits = [
            predictor.mean_wait(GammaLaw(1, 10), float(row["rho"])) for predictor in predictors
        ]
        assert_mean_is(float(row["value"]), waits)


def test_a_stretch_corrects_the_series_for_all_the_data():
    rng, queue = np.random.default_rng(6), (GammaLaw(1, 4), 0.6)
    corrected, plain = [], []
    for _ in range(8):
        replications = draw(SAWTOOTH, rng, 10, 10_000)
        whole = Predictor([np.concatenate(replications)]).mean_wait(*queue)
        predictor = Predictor(replications, memory=80_000)
        corrected.append(predictor.mean_wait(*queue) / whole)
        plain.append(predictor.plain_wait(*queue) / whole)
    assert_mean_is(1.0, corrected)
    assert min(plain) > 1.1


def test_each_replication_is_read_once_and_queries_do_not_interact():
    replications = Counted(draw(SAWTOOTH, np.random.default_rng(7), 12, 3000))
    busy = Predictor(replications, memory=32_000)
    for law, rho in [(exponential(), 0.9), (GammaLaw(1, 3), 0.2), (DeterministicLaw(1), 0.8)]:
        busy.occupancy(law, rho)
    assert replications.reads == Counter(range(12))

    fresh = Predictor(replications, memory=32_000)
    assert busy.mean_wait(GammaLaw(5, 3), 0.7) == fresh.mean_wait(GammaLaw(1, 3), 0.7)
    assert busy.mean_service == pytest.approx(np.mean(replications.replications, dtype=float))


def test_occupancy_of_replications_obeys_littles_law():
    predictor = Predictor(draw(SAWTOOTH, np.random.default_rng(8), 12, 3000), memory=32_000)
    waiting = 0.8 * predictor.mean_wait(GammaLaw(1, 2), 0.8) / predictor.mean_service
    occupancy = predictor.occupancy(GammaLaw(1, 2), 0.8)
    assert occupancy.excess[:2] == pytest.approx([0.8 + waiting, waiting])
    assert occupancy.probabilities.min() >= -1e-12


def test_a_query_replays_as_much_as_its_queue_needs():
    """Replications that repeat one short cycle, so that every stretch must give the same wait."""
    cycle = np.array([0.1, 0.5, 1.0, 6.0], np.float32)
    replications = [np.tile(cycle, 2**16)] * 16
    survey = Survey.of(replications, 16, memory=2**24)
    assert [len(survey.stretch(n)) for n in (1, 2**19 + 1, 10**9)] == [2**19, 2**22, 2**22]

    many, one = Predictor(replications), Predictor([cycle])
    for rho in (0.5, 0.9):  # at 0.9 the wait and the occupancy take different stretches
        found, expected = (each.occupancy(GammaLaw(1, 4), rho) for each in (many, one))
        assert found.excess[:9] == pytest.approx(expected.excess[:9], rel=0.01, abs=1e-4)


def test_few_replications_are_one_trace():
    parts = draw(SAWTOOTH, np.random.default_rng(9), 3, 500)
    joined = Predictor([np.concatenate(parts)])
    assert Predictor(parts).mean_wait(exponential(), 0.5) == joined.mean_wait(exponential(), 0.5)


@settings(max_examples=25)
@given(traces, laws, utilizations, st.integers(0, 40), st.sampled_from([1e-6, 3.0, 1e6]))
def test_wait_ignores_the_unit_and_the_start_of_the_cycle(trace, law, rho, shift, unit):
    wait = Predictor([trace]).mean_wait(law, rho)
    moved = Predictor([unit * np.roll(trace, shift)]).mean_wait(law, rho)
    assert moved / unit == pytest.approx(wait, rel=0.002, abs=1e-9)


@settings(max_examples=25)
@given(traces, laws, utilizations)
def test_random_arrivals_wait_longer_than_regular_ones(trace, law, rho):
    """Jensen's inequality, since the wait is convex in the interarrival times."""
    predictor = Predictor([trace])
    assert predictor.mean_wait(law, rho) >= 0.998 * predictor.mean_wait(DeterministicLaw(1), rho)


@settings(max_examples=25)
@given(traces, laws, utilizations)
def test_occupancy_is_a_distribution_with_the_right_idle_time_and_mean(trace, law, rho):
    predictor = Predictor([trace])
    occupancy = predictor.occupancy(law, rho)
    assert occupancy.probabilities.min() >= -1e-9
    assert occupancy.probabilities.sum() == pytest.approx(1)
    assert occupancy.probabilities[0] == pytest.approx(1 - rho)
    assert occupancy.mean == pytest.approx(rho * (1 + predictor.mean_wait(law, rho) / trace.mean()))


@pytest.mark.parametrize(
    "bad", [[], [[]], [[0.0, 0.0]], [[1.0, -1.0]], [[1.0, np.nan]], [[1.0, np.inf]], np.ones(5)]
)
def test_bad_traces_are_refused(bad):
    with pytest.raises(CorrqError):
        Predictor(bad)


@pytest.mark.parametrize("method", [Predictor.mean_wait, Predictor.plain_wait, Predictor.occupancy])
@pytest.mark.parametrize("rho", [0, 1, np.nan])
def test_bad_utilizations_are_refused(method, rho):
    with pytest.raises(CorrqError, match="utilization"):
        method(Predictor([np.ones(300)]), exponential(), rho)


@pytest.mark.parametrize("method", [Predictor.mean_wait, Predictor.plain_wait, Predictor.occupancy])
def test_a_utilization_too_close_to_one_is_unavailable(method):
    with pytest.raises(Unavailable, match="too close to 1"):
        method(Predictor([np.ones(300)]), exponential(), 1 - 1e-12)


def test_the_method_does_not_import_the_simulator():
    code = "import sys, corrq.methods.spitzer; sys.exit('corrq.methods.simulation' in sys.modules)"
    assert subprocess.call([sys.executable, "-c", code]) == 0
