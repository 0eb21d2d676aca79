"""Poisson probabilities, alone and mixed over a density."""

from collections.abc import Callable

import numpy as np

from corrq.arrays import Floats

_NODES_PER_PANEL = 10
_PANELS_PER_BATCH = 16


def poisson_probabilities(counts: Floats, mean: Floats | float) -> Floats:
    """P(Poisson(mean) = counts), broadcast over both."""
    from scipy import special

    return np.asarray(np.exp(special.xlogy(counts, mean) - mean - special.gammaln(counts + 1)))


def mixed_poisson(
    density: Callable[[Floats], Floats], quantile: Callable[[Floats], Floats], size: int
) -> Floats:
    """P(Poisson(X) = j) for j < size, to about 1e-14, by Gauss-Legendre panels in log X.

    Panels end at quantiles of X, and wherever a Poisson probability has moved by one standard
    deviation, so both factors of the integrand are smooth on each.
    """
    quantiles = quantile(1 / (1 + np.exp(-np.linspace(-35, 35, 141))))
    top = np.sqrt(size) + 7
    edges = np.concatenate([quantiles, 2.0 ** np.arange(-40, 0), np.arange(1, top + 1, 0.5) ** 2])
    edges = np.log(
        np.unique(edges[(edges >= quantiles[0]) & (edges <= min(quantiles[-1], top**2))])
    )
    nodes, weights = np.polynomial.legendre.leggauss(_NODES_PER_PANEL)
    half_widths = np.diff(edges)[:, None] / 2
    x = np.exp(edges[:-1, None] + half_widths * (1 + nodes))
    masses = half_widths * weights * x * density(x)

    probabilities = np.zeros(size)
    for first in range(0, len(x), _PANELS_PER_BATCH):
        means = x[first : first + _PANELS_PER_BATCH].ravel()
        low = int(max(np.sqrt(means[0]) - 7, 0) ** 2)
        high = min(int((np.sqrt(means[-1]) + 7) ** 2), size)
        band = poisson_probabilities(np.arange(low, high, dtype=float), means[:, None])
        probabilities[low:high] += masses[first : first + _PANELS_PER_BATCH].ravel() @ band
    return probabilities
