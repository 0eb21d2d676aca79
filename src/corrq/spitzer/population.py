"""The number in the system N, from the time in the system T.

In a first-come-first-served queue, E[(N - n)+] = λ E[(T - A_n)+], because a customer's time in
the system does not depend on the arrivals after it.
"""

import numpy as np

from corrq.arrays import Floats
from corrq.errors import Unavailable
from corrq.occupancy import MAX_LEVELS, TAIL, Occupancy
from corrq.spitzer.atoms import Atoms
from corrq.spitzer.gaps import Gaps

_GROWTH = 1.01  # of the levels that are evaluated; the curve is linear between them


def occupancy_from(sojourn: Atoms, gaps: Gaps, rho: float, wait: float) -> Occupancy:
    """N, with the shape that T gives it and this mean wait. Time is in mean service times."""
    levels, excess = _queue_excess(Atoms(rho * sojourn.values, sojourn.masses), gaps)
    queue = rho * wait  # Little's law
    if not queue or not excess[0]:
        return Occupancy(np.array([rho + queue, queue, 0.0, 0.0]))
    # Scaling the number who wait leaves the share of time that the server is busy at ρ.
    scale = queue / excess[0]
    if scale * levels[-1] > MAX_LEVELS:
        raise Unavailable(f"the queue grows beyond {MAX_LEVELS:,} customers; lower the utilization")
    curve = scale * np.interp(np.arange(scale * levels[-1] + 2) / scale, levels, excess)
    return Occupancy(np.append(rho + queue, curve))


def _queue_excess(time: Atoms, gaps: Gaps) -> tuple[Floats, Floats]:
    """Levels q, and E[(Q - q)+] for the number waiting, Q = (N - 1)+. `time` is λT."""
    levels, excess = [0], [gaps.overshoot(time, 1)]
    while excess[-1] > TAIL:
        levels.append(int(_GROWTH * levels[-1]) + 1)
        excess.append(gaps.overshoot(time, levels[-1] + 1))
    levels.append(levels[-1] + 1)
    excess = [*np.maximum(excess, 0.0), 0.0]
    # Ripples from the grid's negative masses must not become negative probabilities.
    widths = np.diff(levels)
    survival = np.minimum.accumulate(np.maximum(-np.diff(excess) / widths, 0.0))
    return np.array(levels, float), np.append(np.cumsum((survival * widths)[::-1])[::-1], 0.0)
