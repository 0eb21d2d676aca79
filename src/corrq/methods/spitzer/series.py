"""The Spitzer-Kac series: E[W] = Σ E[(B_n - A_n)+] / n, over n >= 1.

B_n is the sum of n service times and A_n of n interarrival times. The series is exact if the
service times are independent or exchangeable, and is otherwise blind to their order in a block.
"""

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.methods.spitzer.blocks import BlockSums
from corrq.methods.spitzer.gaps import Gaps
from corrq.methods.spitzer.ladder import DENSE, LENGTHS

_TOLERANCE = 1e-6


def series_wait(blocks: BlockSums, gaps: Gaps, rho: float) -> float:
    """The series, in mean service times."""
    terms: list[float] = []
    for n in map(int, LENGTHS):
        work = blocks.total(n)
        terms.append(float(work.masses @ gaps.total(n).shortfall(rho * work.values)) / rho)
        # A small term proves nothing by itself, since slow drift in the trace can revive the terms.
        if n > DENSE and terms[-1] <= _TOLERANCE * max(terms):
            most_work = np.array([rho * (n + blocks.swing)])
            if gaps.total(n).shortfall(most_work)[0] / rho <= _TOLERANCE * max(terms):
                return _sum_over_lengths(np.array(terms))
    raise Unavailable(f"ρ = {rho} is too close to 1 for the series to converge")


def _sum_over_lengths(terms: Floats) -> float:
    """Σ term(n) / n, from the terms on the ladder.

    Beyond the dense part this is an integral by Simpson's rule, since each octave has four equal
    steps, with the Euler-Maclaurin correction at its start.
    """
    terms = np.pad(terms, (0, (len(terms) - DENSE) % 2))
    lengths = LENGTHS[: len(terms)]
    dense, sparse = (terms / lengths)[:DENSE], (terms / lengths)[DENSE - 1 :]
    widths = np.diff(lengths[DENSE - 1 :: 2])
    integral = widths @ (sparse[:-1:2] + 4 * sparse[1::2] + sparse[2::2]) / 6
    return float(dense.sum() + integral - dense[-1] / 2 - (dense[-1] - dense[-2]) / 12)
