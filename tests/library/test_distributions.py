import math

import numpy as np
import pytest
from models import LAWS, assert_mean_is
from scipy import integrate, stats

from corrq import models
from corrq.models.laws import GammaLaw, HyperexponentialLaw, LognormalLaw, WeibullLaw

each_law = pytest.mark.parametrize("law", LAWS, ids=repr)


def expectation(law, function):
    """By adaptive quadrature over the quantiles, which shares nothing with the code's panels."""

    def integrand(z):
        return function(law.quantile(np.array([stats.logistic.cdf(z)]))[0]) * stats.logistic.pdf(z)

    return integrate.quad(integrand, -34, 34, epsabs=1e-13, epsrel=1e-11, limit=200)[0]


@each_law
def test_samples_have_the_stated_moments(law):
    x = law.sample(np.random.default_rng(1), 200_000)
    assert_mean_is(law.mean, x)
    assert_mean_is(law.mean**2 * (1 + law.scv), x**2)


@each_law
def test_residual_life_has_the_renewal_mean(law):
    residuals = law.sample_residual(np.random.default_rng(2), 200_000)
    assert_mean_is(law.mean * (1 + law.scv) / 2, residuals)


@each_law
def test_stop_loss_agrees_with_samples(law):
    points = np.array([0, *law.quantile(np.array([0.1, 0.6, 0.99]))])
    x = law.sample(np.random.default_rng(3), 200_000)
    assert_mean_is(law.stop_loss(points), np.maximum(x[:, None] - points, 0))


@each_law
def test_poisson_counts_agree_with_quadrature(law):
    counts = law.poisson_counts(3.0, 30)
    for j in (0, 7):
        expected = expectation(
            law, lambda x, j=j: math.exp(-3 * x) * (3 * x) ** j / math.factorial(j)
        )
        assert counts[j] == pytest.approx(expected, rel=1e-9, abs=1e-13)


@pytest.mark.parametrize(
    "law", [LognormalLaw(1, 0.5), WeibullLaw(1, 0.9), GammaLaw(1, 0.5)], ids=repr
)
def test_poisson_counts_hold_their_moments_at_a_high_rate(law):
    counts, j = law.poisson_counts(300.0, 60_000), np.arange(60_000)
    assert counts.sum() == pytest.approx(1, abs=1e-10)
    assert counts @ j == pytest.approx(300, rel=1e-9)
    assert counts @ (j * (j - 1)) == pytest.approx(300**2 * (1 + law.scv), rel=1e-8)


@pytest.mark.parametrize("law", [GammaLaw(2.0, 4), HyperexponentialLaw(2.0, 6.0)], ids=repr)
def test_phase_type_form_has_the_same_moments(law):
    form = law.phase_type()
    second = 2 * form.start @ np.linalg.solve(-form.generator, form.remaining)
    assert form.start @ form.remaining == pytest.approx(law.mean)
    assert second == pytest.approx(law.mean**2 * (1 + law.scv))


def test_hyperexponential_quantile_inverts_its_distribution():
    law, u = HyperexponentialLaw(1.0, 500.0), np.array([0, 1e-9, 0.3, 0.999, 1 - 1e-12])
    survival = np.exp(-np.outer(law.quantile(u), law.rates)) @ law.weights
    np.testing.assert_allclose(survival, 1 - u, rtol=1e-9)


def test_weibull_scale_is_the_papers_alpha():
    law = models.Weibull(shape=0.5, scale=1.667).law
    assert (law.mean, law.scv) == pytest.approx((3.334, 5))
