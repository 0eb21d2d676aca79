"""The transform before Eq. 2, which has a finite α_E. Eq. 2 is its limit as α_E grows."""

import math

from corrq.models.laws import Law


def exponential_residual_wait(
    mean: float, dispersion: float, alpha: float, arrivals: Law, rho: float
) -> float:
    """The mean wait in GI/GI/1, for I = 2A + 1 > 1 and service times with the transform

        b(s) = (μα + (μ + Aα) s) / (μα + (μ + α + Aα) s + s²).

    The denominator is (s + r₁)(s + r₂). If a is the transform of the arrivals, a(η) b(-η) = 1 has
    the roots 0 < η₁ < r₁ < η₂ < r₂, and the mean wait is Σ (1 / η - 1 / r).
    """
    from scipy.optimize import brentq

    mu, gaps = 1 / mean, arrivals.with_mean(mean / rho)
    slope = mu + (dispersion - 1) / 2 * alpha
    fast = (slope + alpha + math.sqrt((slope + alpha) ** 2 - 4 * mu * alpha)) / 2
    slow = mu * alpha / fast

    def balance(eta: float) -> float:
        return gaps.laplace(eta) * (mu * alpha - slope * eta) - (slow - eta) * (fast - eta)

    past_zero = 1e-3 * slow * (1 - rho) / (1 + gaps.scv)  # 0 is a root too
    first = brentq(balance, past_zero, slow, xtol=1e-15 * slow)
    second = brentq(balance, slow, fast, xtol=1e-15 * slow)
    return float(1 / first - 1 / slow + 1 / second - 1 / fast)
