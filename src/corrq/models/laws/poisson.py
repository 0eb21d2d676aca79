"""Poisson probabilities, alone and mixed over a density."""

from collections.abc import Callable

import numpy as np

from corrq._support.arrays import Floats

_NODES_PER_PANEL = 10
_BATCH = 160


def poisson_probabilities(counts: Floats, mean: Floats | float) -> Floats:
    """P(Poisson(mean) = counts), broadcast over both."""
    from scipy import special

    return np.asarray(np.exp(special.xlogy(counts, mean) - mean - special.gammaln(counts + 1)))


def quadrature(
    density: Callable[[Floats], Floats], quantile: Callable[[Floats], Floats], top: float
) -> tuple[Floats, Floats]:
    """Points and masses that stand for X, up to `top`, under any Poisson probability of mean X.

    They are Gauss-Legendre panels in log X, good to about 1e-14. Panels end at quantiles of X, and
    wherever a Poisson probability has moved by one standard deviation, so that both are smooth.
    """
    quantiles = quantile(1 / (1 + np.exp(-np.linspace(-35, 35, 141))))
    squares = np.arange(1, np.sqrt(top) + 1, 0.5) ** 2
    edges = np.unique(np.concatenate([quantiles, 2.0 ** np.arange(-40, 0), squares]))
    edges = np.log(edges[(edges >= quantiles[0]) & (edges <= min(quantiles[-1], top))])
    nodes, weights = np.polynomial.legendre.leggauss(_NODES_PER_PANEL)
    half_widths = np.diff(edges)[:, None] / 2
    x = np.exp(edges[:-1, None] + half_widths * (1 + nodes))
    return x.ravel(), (half_widths * weights * x * density(x)).ravel()


def reach(count: float) -> float:
    """A Poisson mean and a count further apart than this have a probability below 1e-21."""
    return float((np.sqrt(count) + 7) ** 2)


def mixed_poisson(means: Floats, masses: Floats, size: int) -> Floats:
    """P(Poisson(X) = j) for j < size, where X takes these increasing values with these masses."""
    probabilities = np.zeros(size)
    for first in range(0, len(means), _BATCH):
        batch = means[first : first + _BATCH]
        low, high = int(max(np.sqrt(batch[0]) - 7, 0) ** 2), min(int(reach(batch[-1])), size)
        band = poisson_probabilities(np.arange(low, high, dtype=float), batch[:, None])
        probabilities[low:high] += masses[first : first + _BATCH] @ band
    return probabilities
