"""The transform with a finite α_E, against the matrix-analytic solver and against its limits."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import residue

from corrq import Queue, models
from corrq.methods.renewal.exponential_residual import exponential_residual_wait
from corrq.methods.renewal.service import RenewalQueue, generalized_erlang
from corrq.models.laws import GammaLaw

DISPERSIONS, LOADS = st.floats(1.01, 30), st.floats(0.1, 0.95)


@pytest.mark.parametrize("stages", [2, 10])
@pytest.mark.parametrize(
    ("dispersion", "alpha", "rho"), [(1.3, 8, 0.2), (9, 0.08, 0.8), (3, 1, 0.5)]
)
def test_the_wait_is_that_of_the_printed_transform(stages, dispersion, alpha, rho):
    mu, a = 0.8, (dispersion - 1) / 2
    numerator, denominator = [mu + a * alpha, mu * alpha], [1, mu + alpha + a * alpha, mu * alpha]
    densities, poles, _ = residue(numerator, denominator)  # a mixture of two exponentials
    service = models.MAP(d0=np.diag(poles).tolist(), d1=np.outer(poles, densities / poles).tolist())
    exact = Queue(service, rho, arrivals=f"erlang:{stages}").mean_wait(method="exact")
    ours = exponential_residual_wait(1 / mu, dispersion, alpha, GammaLaw(1.0, stages), rho)
    assert ours == pytest.approx(exact, rel=1e-7)


@given(DISPERSIONS, st.floats(0.01, 100), LOADS)
def test_with_poisson_arrivals_every_alpha_gives_eq_1(dispersion, alpha, rho):
    wait = exponential_residual_wait(2, dispersion, alpha, GammaLaw(1.0, 1), rho)
    assert wait == pytest.approx(2 * rho * (1 + dispersion) / (2 * (1 - rho)), rel=1e-8)


@given(DISPERSIONS, LOADS, st.sampled_from([0.25, 2, 10]))
def test_a_large_alpha_gives_eq_2(dispersion, rho, shape):
    wait = exponential_residual_wait(2, dispersion, 1e7, GammaLaw(1.0, shape), rho)
    assert wait == pytest.approx(
        RenewalQueue(2, dispersion, GammaLaw(1.0, shape), rho).mean_wait, 1e-3
    )


@given(st.floats(0.05, 0.99), st.integers(1, 2))
def test_eq_4_with_more_phases_keeps_both_moments(dispersion, more):
    service = generalized_erlang(2, dispersion, more)
    square = sum(weight * k * (k + 1) for k, weight in service.weights.items()) / service.rate**2
    assert max(service.weights) == max(generalized_erlang(2, dispersion).weights) + more
    assert min(service.weights.values()) > 0
    assert (service.mean, square / 4 - 1) == pytest.approx((2, dispersion))
