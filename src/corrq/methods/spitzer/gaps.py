"""An interarrival time A of mean 1, and the sums A_n, by quadrature for any arrival law."""

import functools
import math

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq.methods.spitzer.atoms import Atoms, arcsinh
from corrq.models.laws import Law

#: The ladder of lengths n: all up to `DENSE`, then four to the octave. Each is the sum of two
#: earlier ones, so one convolution gives its A_n.
DENSE = 16
LENGTHS: Integers = np.concatenate(
    [np.arange(1, DENSE + 1), np.outer(2 ** np.arange(2, 47), [5, 6, 7, 8]).ravel()]
)

#: Probabilities at which the quantile function is read, as log(u / (1 - u)).
_LOG_ODDS = np.linspace(-40, 36, 3801)
_BINS_PER_UNIT = 32  # of asinh(standardized log A_n)
_NEGLIGIBLE = 1e-20
_DECAY_RATES = 2 ** np.arange(-30, 30, 0.25)


class Gaps:
    """One arrival law, with whatever has been computed of it so far."""

    def __init__(self, law: Law) -> None:
        self.scv = law.scv
        self.single = _discretize(law) if self.scv else Atoms(np.ones(1), np.ones(1))
        self._sums = {1: self.single}
        self._coarse_sums: dict[int, Atoms] = {}

    def total(self, n: int) -> Atoms:
        """A_n, for a length on the ladder."""
        if not self.scv:
            return Atoms(np.full(1, float(n)), np.ones(1))
        if n not in self._sums:
            first = 1 << ((n - 1).bit_length() - 1)  # the largest power of 2 below n
            one, other = self._coarse(first), self._coarse(n - first)
            values = np.add.outer(one.values, other.values).ravel()
            masses = np.outer(one.masses, other.masses).ravel()
            self._sums[n] = self._merge(values, masses, n, 8 * _BINS_PER_UNIT)
        return self._sums[n]

    def overshoot(self, time: Atoms, n: int) -> float:
        """E[(T - A_n)+] for any n >= 1, where T is independent of the arrivals.

        Between two lengths of the ladder, each lends its shape, with the mean and variance of A_n.
        """
        rung = int(np.searchsorted(LENGTHS, n, side="right")) - 1
        low, high = int(LENGTHS[rung]), int(LENGTHS[rung + 1])
        if n <= DENSE:
            return float(time.masses @ self.total(n).shortfall(time.values))
        result = 0.0
        for m, share in ((low, high - n), (high, n - low)):
            shape = self.total(m)
            values = n + math.sqrt(n / m) * (shape.values - m)
            result += share / (high - low) * float(shape.masses @ time.stop_loss(values))
        return result

    def decay_rate(self, gap: float) -> float:
        """A rate γ with E[exp(γ (gap - A))] <= 1, near the largest; 0 if there is none.

        By Kingman's bound, max over n of (n gap - A_n) exceeds x with probability <= exp(-γ x).
        """
        return float(_DECAY_RATES[self._effective_gaps >= gap].max(initial=0.0))

    @functools.cached_property
    def _effective_gaps(self) -> Floats:
        """-log E[exp(-γ A)] / γ at each rate."""
        lowest, masses = self.single.values[0], self.single.masses
        above = self.single.values - lowest
        return np.array([lowest - math.log(masses @ np.exp(-r * above)) / r for r in _DECAY_RATES])

    def _coarse(self, n: int) -> Atoms:
        """A_n in few enough atoms to convolve."""
        if n not in self._coarse_sums:
            total = self.total(n)
            self._coarse_sums[n] = self._merge(total.values, total.masses, n, _BINS_PER_UNIT)
        return self._coarse_sums[n]

    def _merge(self, values: Floats, masses: Floats, n: int, bins_per_unit: int) -> Atoms:
        """Fewer atoms for A_n, with the same mean and variance.

        Bins are fine near the mean and follow both tails in the logarithm, since light traffic
        depends on the rare A_n near zero.
        """
        spread = min(math.sqrt(self.scv / n), 1.0)
        position = arcsinh(np.log(np.maximum(values / n, 1e-12)) / spread)
        bins = (bins_per_unit * (position - position.min())).astype(np.intp)
        weights = np.bincount(bins, masses)
        kept = weights > _NEGLIGIBLE
        means = np.bincount(bins, masses * values)[kept] / weights[kept]
        weights = weights[kept] / weights[kept].sum()
        return Atoms(_with_moments(means, weights, n, n * self.scv), weights)


def _with_moments(values: Floats, masses: Floats, mean: float, variance: float) -> Floats:
    """c × values^p, with p just over 1, to restore the variance that merging takes away."""
    values = values / (masses @ values)
    logs = np.log(np.maximum(values, 1e-300))
    slope = 2 * (masses @ (values**2 * logs) - (masses @ values**2) * (masses @ (values * logs)))
    values = values ** (1 + (variance / mean**2 - masses @ (values - 1) ** 2) / slope)
    return np.asarray(mean * values / (masses @ values))


def _discretize(law: Law) -> Atoms:
    """The trapezoid rule in the log odds, which reaches far into both tails."""
    u = 1 / (1 + np.exp(-_LOG_ODDS))
    atoms = Atoms.from_unsorted(law.quantile(u), u / (1 + np.exp(_LOG_ODDS)))
    return Atoms(atoms.values / atoms.mean, atoms.masses)


@functools.lru_cache(maxsize=16)
def _of_unit_law(law: Law) -> Gaps:
    return Gaps(law)


def gaps_of(arrivals: Law) -> Gaps:
    """The shared `Gaps` of this law, whatever its mean."""
    return _of_unit_law(arrivals.with_mean(1.0))
