"""A distribution of waits as masses on a few nodes, and one customer's effect on them.

The mass at node j is E[φ_j(W)], where φ_j is the piecewise cubic that interpolates 1 at that node
and 0 at the others. Masses can be slightly negative. In return they keep the first three moments,
so rounding to the grid adds no variance, however often it is repeated.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from corrq.arrays import Floats, Integers
from corrq.compiled import kernel
from corrq.spitzer.atoms import Atoms

_POINTS_PER_CELL = 16


@dataclass(frozen=True)
class Grid:
    """Nodes that rise from 0."""

    nodes: Floats

    @classmethod
    def spanning(cls, top: float, knee: float, size: int) -> "Grid":
        """Nodes up to `top`, evenly spaced below `knee` and geometrically above it."""
        return cls(knee * np.expm1(np.linspace(0, np.log1p(top / knee), size)))

    def transitions(self, services: Floats, gap: Atoms) -> Floats:
        """E[φ_j((w_i + s - A)+)], indexed [s, i, j]: Lindley's recursion as a matrix for each s."""
        powers = gap.masses[:, None] * gap.values[:, None] ** np.arange(4)
        moments = np.vstack([np.zeros(4), np.cumsum(powers, axis=0)])
        sojourns = np.add.outer(services, self.nodes).ravel()
        rows = _after_gap(sojourns, gap.values, moments, self.nodes, self._stencils, self._cubics)
        return rows.reshape(len(services), len(self.nodes), len(self.nodes))

    def smooth(self, values: Floats, masses: Floats) -> Atoms:
        """These masses, spread into the piecewise cubic density that has the same E[φ_j]."""
        fractions, weights = np.polynomial.legendre.leggauss(_POINTS_PER_CELL)
        widths = np.diff(self.nodes)[:, None]
        points = (self.nodes[:-1, None] + widths * (1 + fractions) / 2).ravel()
        basis = self._basis(points)
        weighted = basis * (widths * weights / 2).reshape(-1, 1)
        density = np.linalg.solve(basis.T @ weighted, masses @ self._basis(values))
        return Atoms(points, weighted @ density)

    def _basis(self, x: Floats) -> Floats:
        """φ_j(x), indexed [x, j]."""
        cells = np.clip(np.searchsorted(self.nodes, x) - 1, 0, len(self.nodes) - 2)
        powers = (x - self.nodes[cells])[:, None] ** np.arange(4)
        basis = np.zeros((len(x), len(self.nodes)))
        values = np.einsum("xp,xpj->xj", powers, self._cubics[cells])
        np.put_along_axis(basis, self._stencils[cells, None] + np.arange(4), values, axis=1)
        return basis

    @cached_property
    def _stencils(self) -> Integers:
        """The first of the four nodes that serve each cell."""
        return np.clip(np.arange(len(self.nodes) - 1) - 1, 0, len(self.nodes) - 4)

    @cached_property
    def _cubics(self) -> Floats:
        """The coefficient of (w - the cell's first node)^p in φ, indexed [cell, p, node of 4]."""
        offsets = self.nodes[self._stencils[:, None] + np.arange(4)] - self.nodes[:-1, None]
        widths = np.diff(self.nodes)[:, None, None]
        cubics = np.linalg.inv((offsets[:, :, None] / widths) ** np.arange(4))
        # The top cell has no node above it, and a one-sided cubic there would be unstable.
        cubics[-1] = [[0, 0, 1, 0], [0, 0, -1, 1], [0, 0, 0, 0], [0, 0, 0, 0]]
        return np.ascontiguousarray(cubics / widths ** np.arange(4)[:, None])


@kernel(
    "float64[:, ::1](float64[::1], float64[::1], float64[:, ::1], float64[::1], int64[::1], "
    "float64[:, :, ::1])"
)
def _after_gap(
    sojourns: Floats,
    gaps: Floats,
    moments: Floats,
    nodes: Floats,
    stencils: Integers,
    cubics: Floats,
) -> Floats:
    """E[φ_j((t - A)+)] for each t, where `moments[i, p]` is E[A^p; A is among the first i gaps]."""
    rows = np.zeros((len(sojourns), len(nodes)))
    for row, t in enumerate(sojourns):
        high = np.searchsorted(gaps, t)
        rows[row, 0] = 1 - moments[high, 0]
        for cell in range(len(nodes) - 1):
            low = np.searchsorted(gaps[:high], t - nodes[cell + 1])
            if low < high:  # these gaps lead into the cell, to x - A above its first node
                x = t - nodes[cell]
                m0, m1 = moments[high, 0] - moments[low, 0], moments[high, 1] - moments[low, 1]
                m2, m3 = moments[high, 2] - moments[low, 2], moments[high, 3] - moments[low, 3]
                y1, y2 = x * m0 - m1, (x * m0 - 2 * m1) * x + m2
                y3 = ((x * m0 - 3 * m1) * x + 3 * m2) * x - m3
                for j in range(4):
                    c = cubics[cell, :, j]
                    rows[row, stencils[cell] + j] += c[0] * m0 + c[1] * y1 + c[2] * y2 + c[3] * y3
            high = low
        rows[row, -1] += moments[high, 0]
    return rows
