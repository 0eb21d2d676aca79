"""The rate matrix of a PH/MAP/1 queue, by cyclic reduction of its quasi-birth-death chain.

Each step doubles the number of levels accounted for, so slow phases cost little. But the matrices
have the size of the service process times that of the arrival law.
"""

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.models.laws import PhaseType

#: Matrices of this size take about 15 s.
MAX_SIZE = 1_200
_MOST_STEPS = 50


def rate_matrix_by_reduction(d0: Floats, d1: Floats, gaps: PhaseType) -> Floats:
    """R: the mean number of arrivals that find one more than a given arrival did, by phase."""
    arrival, service = np.eye(len(gaps.start)), np.eye(len(d0))
    enter, leave = np.kron(gaps.start, service), np.kron(gaps.exits[:, None], service)
    up, down = leave @ enter, np.kron(arrival, d1)
    # `lowest` is the generator within a level, with all the excursions above it seen so far.
    lowest = within = np.kron(gaps.generator, service) + np.kron(arrival, d0)
    for _ in range(_MOST_STEPS):
        then_up, then_down = np.hsplit(np.linalg.solve(-within, np.hstack([up, down])), 2)
        returning = up @ then_down
        lowest = lowest + returning
        if np.abs(returning).max() < 1e-17:
            return np.asarray(enter @ np.linalg.solve(-lowest, leave))
        within = within + returning + down @ then_up
        up, down = up @ then_up, down @ then_down
    raise Unavailable("the cyclic reduction did not settle")
