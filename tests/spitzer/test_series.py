"""The series and its parts, against closed forms and against sums that skip nothing."""

import numpy as np
import pytest
from models import assert_mean_is, exact_solver, gamma_shortfall, parse_process

from corrq.methods.spitzer.gaps import gaps_of
from corrq.methods.spitzer.predictor import Predictor
from corrq.methods.spitzer.series import BlockSums
from corrq.models.laws import (
    DeterministicLaw,
    GammaLaw,
    HyperexponentialLaw,
    LognormalLaw,
    UniformLaw,
    WeibullLaw,
    exponential,
)
from corrq.queueing.classical import gi_m_1_wait

LAWS = [
    exponential(),
    GammaLaw(1, 10),
    GammaLaw(1, 0.25),
    HyperexponentialLaw(1, 4),
    UniformLaw(1, 0.8),
    WeibullLaw(1, 0.7),
    LognormalLaw(1, 3),
]


def block_sums(trace, n):
    cumulative = np.cumsum(np.resize(trace, len(trace) + n))
    return (cumulative[n:] - cumulative[:-n]) / trace.mean()


@pytest.mark.parametrize("shape", [0.25, 1, 10])
@pytest.mark.parametrize("n", [1, 2, 7, 48, 2**14])
def test_sums_of_gaps_match_the_gamma_closed_form(shape, n):
    x = n * np.exp(np.linspace(-2, 2, 9) / np.sqrt(n * shape))
    found = gaps_of(GammaLaw(1, shape)).total(n).shortfall(x)
    assert found == pytest.approx(gamma_shortfall(x, n, shape), rel=0.005)


@pytest.mark.parametrize("law", LAWS, ids=str)
def test_sums_of_gaps_keep_their_mean_and_variance(law):
    total = gaps_of(law).total(640)
    assert total.mean == pytest.approx(640)
    assert total.masses @ (total.values - 640) ** 2 == pytest.approx(640 * law.scv, rel=1e-4)


def test_blocks_counted_in_parts_match_the_whole_trace():
    """Long enough for the outline, with parts of odd sizes and a mean that the first misjudges."""
    rng = np.random.default_rng(1)
    trace = rng.exponential(size=1_200_001) * np.linspace(1, 2, 1_200_001)
    parts = np.split(trace, [100, 70_001, 900_000])
    blocks = BlockSums(parts[0].mean(), len(trace))
    for part in parts:
        blocks.add(part)
    blocks.close()

    assert blocks.mean == pytest.approx(trace.mean(), rel=1e-12)
    for n in (1, 3, 16, 160, 4096, 2**17):
        sums = block_sums(trace, n)
        x = n + sums.std() * np.array([-1.0, 0.0, 0.5])
        expected = np.maximum(sums - x[:, None], 0).mean(axis=1)
        assert blocks.total(n).stop_loss(x) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("shape", "rho"), [(1, 0.01), (1, 0.7), (10, 0.2), (10, 0.85), (0.5, 0.6)])
@pytest.mark.parametrize("pattern", ["independent", "periodic", "drifting"])
def test_series_equals_the_sum_over_every_length_and_block(pattern, shape, rho):
    """So binning, the ladder of lengths and the stopping rule together cost under 0.5%."""
    position = np.arange(240)
    trace = {
        "independent": np.random.default_rng(2).exponential(size=240),
        "periodic": 1 + np.sin(2 * np.pi * position / 8),
        "drifting": 0.5 + position / 240,
    }[pattern]
    expected = sum(
        gamma_shortfall(rho * block_sums(trace, n), n, shape).mean() / n for n in range(1, 700)
    )
    found = Predictor([trace]).plain_wait(GammaLaw(1, shape), rho)
    assert found == pytest.approx(trace.mean() * expected / rho, rel=0.005)


@pytest.mark.parametrize(
    "law", [exponential(), GammaLaw(1, 10), HyperexponentialLaw(1, 4)], ids=str
)
@pytest.mark.parametrize("rho", [0.01, 0.5, 0.9, 0.99])
def test_series_is_exact_for_constant_service(law, rho):
    """A constant trace has no sampling error, so this is the series' numerical error alone."""
    model = {"kind": "independent", "distribution": {"kind": "deterministic", "value": 3}}
    expected = exact_solver(parse_process(model), law)(rho).mean_wait
    found = Predictor([np.full(300, 3.0)]).plain_wait(law, rho)
    assert found == pytest.approx(expected, rel=0.002, abs=1e-12)


@pytest.fixture(scope="module")
def exponential_predictors():
    rng = np.random.default_rng(3)
    traces = rng.exponential(size=(12, 30_000))
    return [Predictor([trace / trace.mean()]) for trace in traces]


@pytest.mark.parametrize("law", [*LAWS, DeterministicLaw(1)], ids=str)
@pytest.mark.parametrize("method", [Predictor.plain_wait, Predictor.mean_wait])
def test_independent_service_gives_the_gi_m_1_wait(exponential_predictors, method, law):
    waits = [method(predictor, law, 0.7) for predictor in exponential_predictors]
    assert_mean_is(gi_m_1_wait(1.0, law, 0.7), waits)
