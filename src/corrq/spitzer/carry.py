"""Carry the distribution of the wait along a trace, one customer at a time.

Given the service times, the waits are a Markov chain whose only randomness is in the arrivals.
On a grid its distribution obeys v' = v M(s), so the average over all arrival sequences takes one
small matrix product for each customer.
"""

import math

import numpy as np

from corrq.arrays import Floats, Integers
from corrq.compiled import kernel
from corrq.errors import Unavailable

#: Matrices are cut into tiles of this shape, which the compiler turns into vector instructions.
ROWS, COLUMNS = 8, 32

_SHORTEST_LAP = 2**14  # customers; a shorter trace is repeated
_MOST_LAPS = 40
_TOLERANCE = 3e-4


def steady_masses(transitions: Floats, codes: Integers, nodes: Floats, slack: float) -> Floats:
    """The joint distribution of a customer's service level and wait, over the endless replay.

    `slack` is the mean interarrival time less the mean service time. A lap is linear in its
    starting distribution, so laps can be mixed into one that ends as it began (Anderson mixing).
    """
    if len(codes) < _SHORTEST_LAP:
        codes = np.tile(codes, math.ceil(_SHORTEST_LAP / len(codes)))
    tiles = _tiled(transitions - np.eye(len(nodes)))
    used = tiles.any(axis=-1)

    def lap(start: Floats, codes: Integers) -> tuple[Floats, Floats]:
        end, visits = start.copy(), np.zeros(transitions.shape[:2])
        _carry(tiles, used, codes, end, visits)
        return end, visits / visits.sum()

    start, _ = lap(np.eye(len(nodes))[0], codes[-max(len(codes) // 16, _SHORTEST_LAP // 2) :])
    ends, visits, mismatches = [], [], []
    for _ in range(_MOST_LAPS):
        end, visited = lap(start, codes)
        ends.append(end)
        visits.append(visited)
        # The area between the two distribution functions, cell by cell.
        mismatches.append(np.cumsum((end - start)[:0:-1])[::-1] * np.diff(nodes))
        shares = _smallest_mixture(np.array(mismatches))
        masses = np.tensordot(shares, visits, axes=1)
        scale = min(abs(masses.sum(axis=0) @ nodes), len(codes) * slack)
        if np.abs(shares @ mismatches).sum() <= _TOLERANCE * scale + 1e-12:
            return masses
        start = shares @ ends
    raise Unavailable(f"the queue does not settle in {_MOST_LAPS} laps; lower the utilization")


def _smallest_mixture(rows: Floats) -> Floats:
    """The weights, summing to 1, that give the shortest combination of these rows."""
    earlier = np.linalg.lstsq((rows[:-1] - rows[-1]).T, -rows[-1], rcond=1e-8)[0]
    return np.append(earlier, 1 - earlier.sum())


def _tiled(matrices: Floats) -> Floats:
    """Indexed [level, row of tiles, column of tiles, entry]. Single precision halves the time."""
    levels, size, _ = matrices.shape
    tiles = matrices.reshape(levels, size // ROWS, ROWS, size // COLUMNS, COLUMNS).swapaxes(2, 3)
    tiles = np.ascontiguousarray(tiles, np.float32).reshape(*tiles.shape[:3], ROWS * COLUMNS)
    tiles[np.abs(tiles) < 1e-18] = 0  # products of such numbers would be subnormal, and slow
    return tiles


@kernel(
    "void(float32[:, :, :, ::1], boolean[:, :, ::1], uint16[::1], float64[::1], float64[:, ::1])"
)
def _carry(tiles: Floats, used: Floats, codes: Integers, masses: Floats, visits: Floats) -> None:
    """v += v (M - I) for each customer, in place, after adding v to the visits of its level.

    Only the change is in single precision, so that a slow drift is not lost to rounding.
    """
    size = len(masses)
    v, change = masses.astype(np.float32), np.zeros(size, np.float32)
    for customer, level in enumerate(codes):
        for row in range(size // ROWS):
            w = v[ROWS * row :]
            w0, w1, w2, w3, w4, w5, w6, w7 = w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7]
            for column in range(size // COLUMNS):
                if used[level, row, column]:
                    m, out = tiles[level, row, column], change[COLUMNS * column :]
                    for j in range(COLUMNS):
                        out[j] += (
                            (w0 * m[j] + w1 * m[j + COLUMNS])
                            + (w2 * m[j + 2 * COLUMNS] + w3 * m[j + 3 * COLUMNS])
                        ) + (
                            (w4 * m[j + 4 * COLUMNS] + w5 * m[j + 5 * COLUMNS])
                            + (w6 * m[j + 6 * COLUMNS] + w7 * m[j + 7 * COLUMNS])
                        )
        seen = visits[level]
        for j in range(size):
            seen[j] += masses[j]
            mass = masses[j] + change[j]
            v[j] = masses[j] = mass if abs(mass) > 1e-18 else 0.0
            change[j] = 0
        if customer % 256 == 0:
            masses /= masses.sum()
    masses /= masses.sum()
