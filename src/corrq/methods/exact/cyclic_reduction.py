"""Quasi-birth-death chains by cyclic reduction.

Each step doubles the number of levels accounted for, so slow phases cost little. But the matrices
have the size of the service process times that of the arrivals.
"""

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.models.laws import PhaseType

#: Matrices of this size take about 15 s.
MAX_SIZE = 1_200
_MOST_STEPS = 50


def censored_level(up: Floats, within: Floats, down: Floats) -> Floats:
    """U: the generator within a level, with every excursion above it folded in."""
    lowest = within
    for _ in range(_MOST_STEPS):
        then_up, then_down = np.hsplit(np.linalg.solve(-within, np.hstack([up, down])), 2)
        returning = up @ then_down
        lowest = lowest + returning
        if np.abs(returning).max() < 1e-17:
            return lowest
        within = within + returning + down @ then_up
        up, down = up @ then_up, down @ then_down
    raise Unavailable("the cyclic reduction did not settle")


def rate_matrix_by_reduction(d0: Floats, d1: Floats, gaps: PhaseType) -> Floats:
    """R of PH/MAP/1: the mean number of arrivals that find one more than a given one, by phase."""
    arrival, service = np.eye(len(gaps.start)), np.eye(len(d0))
    enter, leave = np.kron(gaps.start, service), np.kron(gaps.exits[:, None], service)
    within = np.kron(gaps.generator, service) + np.kron(arrival, d0)
    lowest = censored_level(leave @ enter, within, np.kron(arrival, d1))
    return np.asarray(enter @ np.linalg.solve(-lowest, leave))
