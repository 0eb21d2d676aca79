"""Poisson probabilities, alone and mixed over a density."""

from collections.abc import Callable

import numpy as np

from corrq._support.arrays import Floats

_NODES_PER_PANEL = 10
_BATCH = 160
_FEWEST_SAMPLED = 4096  # counts, below which interpolating saves nothing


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


def mixed_poisson(means: Floats, masses: Floats, size: int, is_smooth: bool) -> Floats:
    """P(Poisson(X) = j) for j < size, where X takes these increasing values with these masses.

    If X has a wide and smooth density, large counts are interpolated from steps of 1%.
    """
    counts = np.arange(size, dtype=float)
    if not is_smooth or size < _FEWEST_SAMPLED:
        return _mixed_at(counts, means, masses)
    from scipy.interpolate import make_interp_spline

    steps = np.geomspace(1, size, int(100 * np.log(size)))
    sampled = np.union1d(counts[:200], steps.round())
    spline = make_interp_spline(sampled, _mixed_at(sampled, means, masses), k=5)
    return np.asarray(np.maximum(spline(counts), 0))


def _mixed_at(counts: Floats, means: Floats, masses: Floats) -> Floats:
    from scipy.special import gammaln

    probabilities, log_factorials = np.zeros(len(counts)), gammaln(counts + 1)
    for first in range(0, len(means), _BATCH):
        batch = means[first : first + _BATCH]
        ends = int(max(np.sqrt(batch[0]) - 7, 0) ** 2), int(reach(batch[-1]))
        near = slice(*np.searchsorted(counts, ends))
        logs = np.outer(np.log(batch), counts[near]) - batch[:, None] - log_factorials[near]
        probabilities[near] += masses[first : first + _BATCH] @ np.exp(logs)
    return probabilities
