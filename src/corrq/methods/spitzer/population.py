"""The number in the system N, from the time in the system T.

In a first-come-first-served queue, E[(N - n)+] = λ E[(T - A_n)+], because a customer's time in
the system does not depend on the arrivals after it.
"""

from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.methods.spitzer.atoms import Atoms
from corrq.methods.spitzer.gaps import Gaps
from corrq.queueing.occupancy import MAX_LEVELS, TAIL, Occupancy

_GROWTH = 1.01  # of the levels that are evaluated; the curve is linear between them


@dataclass(frozen=True)
class Waiting:
    """The number who wait, Q = (N - 1)+, as E[(Q - q)+] at some levels q."""

    levels: Floats
    excess: Floats

    @classmethod
    def given(cls, sojourn: Atoms, gaps: Gaps, rho: float) -> "Waiting":
        """From T, in mean service times."""
        time = Atoms(rho * sojourn.values, sojourn.masses)
        levels, excess = [0], [gaps.overshoot(time, 1)]
        while excess[-1] > TAIL or levels[-1] < time.values[-1]:
            levels.append(int(_GROWTH * levels[-1]) + 1)
            excess.append(gaps.overshoot(time, levels[-1] + 1))
        return cls(np.array([*levels, levels[-1] + 1.0]), np.array([*excess, 0.0]))

    @property
    def negative_mass(self) -> float:
        """The sum of the negative probabilities: the sign of a grid too coarse for the shape."""
        survival = -np.diff(self.excess) / np.diff(self.levels)
        return float(np.maximum(np.diff(survival), 0).sum())

    def occupancy(self, rho: float, wait: float) -> Occupancy:
        """N, with the tail of Q made monotone, and scaled to this mean wait, in mean service times.

        Scaling Q, and not N, leaves the share of time that the server is busy at ρ.
        """
        widths = np.diff(self.levels)
        drops = -np.diff(np.maximum(self.excess, 0))
        survival = np.minimum.accumulate(np.clip(drops / widths, 0, rho))
        excess = np.append(np.cumsum((survival * widths)[::-1])[::-1], 0.0)
        mean = rho * wait  # Little's law
        if min(mean, excess[0]) <= TAIL:
            return Occupancy(np.array([rho + mean, mean, 0.0, 0.0]))
        scale = mean / excess[0]
        last = scale * self.levels[np.count_nonzero(excess)]
        if last > MAX_LEVELS:
            raise Unavailable(
                f"over {MAX_LEVELS:,} customers can be waiting; lower the utilization"
            )
        curve = scale * np.interp(np.arange(last + 2) / scale, self.levels, excess)
        return Occupancy(np.append(rho + mean, curve))
