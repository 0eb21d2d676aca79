"""M/MMPP/1 with two states, by the paper's generating function (Eqs. 5 to 8)."""

from numpy.polynomial import Polynomial


def two_state_mmpp_wait(
    switching: tuple[float, float], rates: tuple[float, float], rho: float
) -> float:
    """The mean wait, given the rates (σ₁, σ₂) of leaving each state and (μ₁, μ₂) of service."""
    (sigma1, sigma2), (mu1, mu2) = switching, rates
    mixed = mu1 * sigma2 + mu2 * sigma1
    service_rate = mixed / (sigma1 + sigma2)
    lam = rho * service_rate

    # Eq. 6: the balance equations of Eq. 5 give G(z) = (P01 H1(z) + P02 H2(z)) / denominator.
    z = Polynomial([0, 1])
    h1, h2 = (-lam * mu * z**2 + (lam * mu + mu1 * mu2 + mixed) * z - mu1 * mu2 for mu in rates)
    h3 = lam * (lam + sigma1 + sigma2 + mu1 + mu2) * z**2
    h4 = (lam * (mu1 + mu2) + mixed + mu1 * mu2) * z
    denominator = lam**2 * z**3 - h3 + h4 - mu1 * mu2

    # Eq. 7: P01 + P02 = 1 - ρ. And the numerator vanishes at the one root inside the unit circle.
    root = min(denominator.roots().real.tolist(), key=abs)
    root -= denominator(root) / denominator.deriv()(root)  # a Newton step, for light traffic
    p01 = (1 - rho) * h2(root) / (h2(root) - h1(root))
    numerator = p01 * h1 + (1 - rho - p01) * h2

    # Eq. 8, with L = G'(1) and G(1) = 1.
    in_system = (numerator - denominator).deriv()(1) / denominator(1)
    return float(in_system / lam - 1 / service_rate)
