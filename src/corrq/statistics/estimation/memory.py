"""Tell whether a trace's dispersion curve is still rising at the trace's own length.

The curve is a smoothed spectrum, and the spectrum's points are nearly independent. So the rival
shapes are compared there, by Whittle's likelihood for the discrete cosine transform (DCT). Each is
white noise plus one of these, in the frequency k:

    a short memory    1 / (1 + (k / corner)²), which is level at the lowest frequencies
    a long memory     k^(1 - 2H), for a Hurst exponent H of 0.6 to 1
    a drift           k^-2 or so, as from a trend, a step or a random walk
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from corrq._support.arrays import Floats

#: Each band holds so many of the lowest frequencies. A narrow one sees past any short memory that
#: is mixed in, and a wide one has more evidence.
_BANDS = (64, 256, 1024, 4096)
_BINS = 40  # in a band, even in the logarithm
_CELLS = 16_384  # a longer trace is averaged down to at least so many values
_HURST = np.linspace(0.6, 1, 9)
_DRIFT_SLOPES = np.array([1.75, 2, 2.5, 3])
_LOWEST_CORNER = 16  # a short memory fades within a fiftieth of the trace
_CORNERS = 24
_STRENGTHS = np.logspace(-2, 2, 25)  # of a shape, against the white noise
#: Prior odds against a long memory, in logarithms. To overlook one is the worse mistake.
_NONE, _SHORT, _DRIFT = 0.4, -1.4, -2.0


@dataclass(frozen=True)
class LongMemory:
    level_error: float  # the relative standard deviation of the mean of a trace of this length
    explains_drift: bool  # the trace's slow movements are not too smooth for a long memory

    def wait_error(self, rho: float, servers: int) -> float:
        """The relative change of a wait in a stretch whose level is off by `level_error`.

        The factor is about the elasticity of the M/M/c wait in the load.
        """
        return self.level_error * (1 / (1 - rho) + (servers - 1) * (1 - rho))


class _Posterior(NamedTuple):
    evidence: float  # the logarithm of the likelihood, averaged over the shapes and strengths
    log_dispersion: float  # of the fitted spectrum at the lowest frequency


class _Band:
    """The lowest frequencies, with their powers averaged in bins."""

    def __init__(self, powers: Floats, size: int) -> None:
        edges = np.unique(np.geomspace(1, size, _BINS).astype(int))
        counts, k = np.diff(edges), np.sqrt(edges[:-1] * (edges[1:] - 1))
        k = np.sinc(k / (2 * len(powers))) * k  # as the spectrum of a sequence has it
        self._count, self._weights = int(counts.sum()), counts / counts.sum()
        self._powers = np.add.reduceat(powers[: edges[-1]], edges[:-1]) / counts

        corners = np.geomspace(_LOWEST_CORNER, 1.6 * size, _CORNERS)[:, None]
        none, short = self._fit(np.ones((1, len(k)))), self._fit(1 / (1 + (k / corners) ** 2))
        level = np.logaddexp(none.evidence + _NONE, short.evidence + _SHORT)
        long = self._fit(k ** (1 - 2 * _HURST[:, None]))
        drift = self._fit(k ** -_DRIFT_SLOPES[:, None])
        self.log_dispersion = long.log_dispersion
        self.long_over_level = long.evidence - level
        self.long_over_drift = long.evidence - (drift.evidence + _DRIFT)

    def _fit(self, shapes: Floats) -> _Posterior:
        spectra = 1 + _STRENGTHS[:, None, None] * shapes / (shapes @ self._weights)[:, None]
        spectra *= (self._powers / spectra @ self._weights)[..., None]  # to the likeliest scale
        likelihoods = -self._count / 2 * (np.log(spectra) @ self._weights)
        return _average(likelihoods, np.log(spectra[..., 0]))


def find_long_memory(trace: Floats) -> LongMemory | None:
    """None unless a long memory is more likely than a curve that has levelled off."""
    powers = _cosine_powers(trace)
    widest = len(powers) // 2
    if widest <= _LOWEST_CORNER:
        return None
    bands = [_Band(powers, size) for size in sorted({min(size, widest) for size in _BANDS})]
    evidence, log_dispersion = _average(
        np.array([band.long_over_level for band in bands]),
        np.array([band.log_dispersion for band in bands]),
    )
    if evidence <= 0:
        return None
    return LongMemory(
        level_error=math.sqrt(math.exp(log_dispersion) / len(trace)),
        explains_drift=all(band.long_over_drift > 0 for band in bands),
    )


def _average(likelihoods: Floats, log_dispersions: Floats) -> _Posterior:
    """Over rivals with equal priors, from the logarithms of their likelihoods."""
    weights = np.exp(likelihoods - likelihoods.max())
    evidence = float(likelihoods.max()) + math.log(weights.mean())
    return _Posterior(evidence, float(np.average(log_dispersions, weights=weights)))


def _cosine_powers(trace: Floats) -> Floats:
    """Scaled so that their limit at low frequencies is I_x."""
    cell = max(len(trace) // _CELLS, 1)
    means = trace[: len(trace) // cell * cell].reshape(-1, cell).mean(axis=1, dtype=float)
    y = means / (means.mean() or 1) - 1
    powers = np.abs(np.fft.rfft(np.append(y, y[::-1]))[:-1]) ** 2 * cell / (2 * len(y))
    return np.asarray(powers + 1e-13)  # a strict cycle has only rounding errors at most frequencies
