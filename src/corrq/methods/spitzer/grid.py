"""A distribution of waits as masses on a few nodes, and one customer's effect on them.

The mass at node j is E[φ_j(W)], where φ_j is the cubic spline that is 1 at that node and 0 at the
others. Masses can be negative. In return they keep the mean and the variance, so that rounding to
the grid spreads nothing out, however often it is repeated.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.compiled import kernel
from corrq.methods.spitzer.atoms import Atoms

_POINTS_PER_CELL = 16
_ROWS = 256  # of the matrices, made at a time


@dataclass(frozen=True)
class WaitGrid:
    """Nodes that rise from 0. Each begins a cell, and the last cell has no end."""

    nodes: Floats

    @classmethod
    def spanning(cls, top: float, knee: float, size: int) -> "WaitGrid":
        """Nodes up to `top`, at even steps of the mean of w / top and log(1 + w / knee) / its top.

        The logarithm resolves the short waits near an empty queue, and w the sharp upper edge
        that a drifting trace gives to the distribution.
        """
        targets, span = np.linspace(0, 2, size)[1:], np.log1p(top / knee)
        x = np.full(size - 1, span)  # log(1 + w / knee)
        for _ in range(40):  # Newton's method, down a convex function
            miss = x / span + np.expm1(x) * knee / top - targets
            x -= miss / (1 / span + np.exp(x) * knee / top)
            if miss.max() < 1e-12:
                break
        return cls(np.append(0.0, knee * np.expm1(x)))

    def transitions(self, services: Floats, gap: Atoms) -> Floats:
        """E[φ_j((w_i + s - A)+)], indexed [s, i, j]: Lindley's recursion as a matrix for each s."""
        powers = gap.masses[:, None] * gap.values[:, None] ** np.arange(4)
        moments = np.vstack([np.zeros(4), np.cumsum(powers, axis=0)])
        size, sojourns = len(self.nodes), np.add.outer(services, self.nodes).ravel()
        splines, matrices = self._splines.reshape(-1, size), np.empty((len(sojourns), size))
        for first in range(0, len(sojourns), _ROWS):
            rows = slice(first, first + _ROWS)
            by_cell = _moments_by_cell(sojourns[rows], gap.values, moments, self.nodes)
            np.dot(by_cell.reshape(len(by_cell), -1), splines, out=matrices[rows])
        return matrices.reshape(len(services), size, size)

    def smooth(self, values: Floats, masses: Floats) -> Atoms:
        """These masses, spread into the spline density that has the same E[φ_j]."""
        fractions, weights = _quadrature()
        widths = np.diff(self.nodes)[:, None]
        offsets = widths * (1 + fractions) / 2
        points = (self.nodes[:-1, None] + offsets).ravel()
        basis = (offsets[..., None] ** np.arange(4) @ self._splines[:-1]).reshape(len(points), -1)
        weighted = basis * (widths * weights / 2).reshape(-1, 1)
        density = np.linalg.solve(basis.T @ weighted, self._on_nodes(values, masses))
        return Atoms(points, weighted @ density)

    def _on_nodes(self, values: Floats, masses: Floats) -> Floats:
        """E[φ_j(X)], for an X with these values and masses."""
        size = len(self.nodes)
        cells = np.searchsorted(self.nodes, values, side="right") - 1
        offsets = values - self.nodes[cells]
        by_cell = np.array([np.bincount(cells, masses * offsets**p, size) for p in range(4)])
        return np.asarray(by_cell.T.ravel() @ self._splines.reshape(-1, size))

    @cached_property
    def _splines(self) -> Floats:
        """The coefficient of (w - the cell's first node)^p in φ_j, indexed [cell, p, j].

        The second node is no knot. The top is a parabola that goes on without end: a ceiling would
        take away the work that reaches it, and heavy traffic magnifies any such loss.
        """
        size, widths = len(self.nodes), np.diff(self.nodes)[:, None]
        values = np.eye(size)
        chords = np.diff(values, axis=0) / widths
        thirds = chords  # the same differences turn second derivatives into third ones
        balance = widths[:-1] * (values[:-2] + 2 * values[1:-1])
        balance += widths[1:] * (2 * values[1:-1] + values[2:])
        equations = np.vstack([thirds[0] - thirds[1], balance, thirds[-1]])
        bends = np.linalg.solve(equations, np.pad(6 * np.diff(chords, axis=0), ((1, 1), (0, 0))))
        slopes = chords - widths * (2 * bends[:-1] + bends[1:]) / 6
        slopes = np.vstack([slopes, slopes[-1] + widths[-1] * bends[-1]])
        cubes = np.pad(thirds @ bends / 6, ((0, 1), (0, 0)))
        return np.stack([values, slopes, bends / 2, cubes], axis=1)


@cache
def _quadrature() -> tuple[Floats, Floats]:
    """Gauss-Legendre points on (-1, 1), and their weights."""
    return np.polynomial.legendre.leggauss(_POINTS_PER_CELL)


@kernel("float64[:, :, ::1](float64[::1], float64[::1], float64[:, ::1], float64[::1])")
def _moments_by_cell(sojourns: Floats, gaps: Floats, moments: Floats, nodes: Floats) -> Floats:
    """E[(W - the cell's first node)^p; W is in the cell] for W = (t - A)+, indexed [t, cell, p].

    `moments[i, p]` is E[A^p; A is among the first i gaps].
    """
    at = np.uint64  # spares each index the test for a negative one
    result = np.zeros((len(sojourns), len(nodes), 4))
    below = np.empty(len(nodes), np.uint64)  # the number of gaps that leave a wait over each node
    for row, t in enumerate(sojourns):
        # The cells that t can reach, and one to spare at each end for rounding.
        first, last = np.searchsorted(nodes, t - gaps[-1]), np.searchsorted(nodes, t - gaps[0])
        first, last = max(first - 2, 0), min(last + 1, len(nodes))
        # A binary search for each, side by side, so that no step waits for the one before it.
        below[:], left = 0, len(gaps)
        while left > 1:
            half = at(left >> 1)
            for cell in range(first, last):
                middle = below[at(cell)] + half
                below[at(cell)] += half * at(gaps[middle - at(1)] < t - nodes[at(cell)])
            left -= left >> 1
        low = at(0)
        for cell in range(last - 1, first - 1, -1):
            x = t - nodes[cell]
            high = below[cell] + at(gaps[below[cell]] < x)
            m0, m1 = moments[high, 0] - moments[low, 0], moments[high, 1] - moments[low, 1]
            m2, m3 = moments[high, 2] - moments[low, 2], moments[high, 3] - moments[low, 3]
            result[row, cell, 0] = m0
            result[row, cell, 1] = x * m0 - m1
            result[row, cell, 2] = (x * m0 - 2 * m1) * x + m2
            result[row, cell, 3] = ((x * m0 - 3 * m1) * x + 3 * m2) * x - m3
            low = high
        result[row, 0, 0] += moments[-1, 0] - moments[low, 0]
    return result
