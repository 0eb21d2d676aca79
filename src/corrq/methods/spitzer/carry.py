"""Carry the distribution of the wait along a trace, one customer at a time.

Given the service times, the waits are a Markov chain whose only randomness is in the arrivals.
On a grid its distribution obeys v' = v M(s), so the average over all arrival sequences takes one
small matrix product for each customer.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from corrq._support.arrays import Floats, Integers
from corrq._support.compiled import kernel

#: Matrices are cut into tiles of this shape, which the compiler turns into vector instructions.
ROWS, COLUMNS = 16, 32

_SHORTEST_PASS = 2**14  # customers; a shorter trace is repeated
_STEPS = 2**12  # between two repairs of the total mass, which rounding changes by 1e-8 a step
_MOST_PASSES = 20
_TOLERANCE = 3e-4
_CACHE_LINE = 64  # bytes


def steady_masses(transitions: Floats, codes: Integers, nodes: Floats, slack: float) -> Floats:
    """The joint distribution of a customer's service level and wait, in the steady state.

    `codes` are the levels of the trace, and `slack` is the mean gap less the mean service time.
    One pass over the trace is a linear map of the wait's distribution, whose fixed point is found
    by Anderson acceleration (Walker and Ni, 2011). On a long trace one pass usually reaches it.
    """
    if len(codes) < _SHORTEST_PASS:
        codes = np.tile(codes, math.ceil(_SHORTEST_PASS / len(codes)))
    identity = np.eye(len(nodes))
    tiles = _tiled(transitions - identity)
    used = np.count_nonzero(tiles, axis=-1)

    def run(start: Floats, codes: Integers) -> _Pass:
        end, visits = start, _aligned(np.zeros(transitions.shape[:2]), float)
        for first in range(0, len(codes), _STEPS):
            end = _carry(tiles.ravel(), used, codes[first : first + _STEPS], end, visits)
            end /= end.sum()
        mismatch = np.cumsum((end - start)[:0:-1])[::-1] * np.diff(nodes)
        return _Pass(end, visits / visits.sum(), mismatch)

    mixed = run(identity[0], codes[-max(len(codes) // 16, _SHORTEST_PASS // 2) :])  # a warm-up
    passes = []
    for _ in range(_MOST_PASSES):
        passes.append(run(mixed.end, codes))
        mixed = _best_mixture(passes)
        scale = min(abs(mixed.visits.sum(axis=0) @ nodes), len(codes) * slack)
        if np.abs(mixed.mismatch).sum() <= _TOLERANCE * scale + 1e-12:
            return mixed.visits
    # The queue hardly moves in a pass. One pass from each node spans every possible start.
    return _best_mixture([run(start, codes) for start in identity], cutoff=0.0).visits


class _Pass(NamedTuple):
    end: Floats
    visits: Floats
    mismatch: Floats  # the area between the distribution functions of start and end, by cell


def _best_mixture(passes: list[_Pass], cutoff: float = 1e-8) -> _Pass:
    """The combination of passes, with weights that sum to 1, that has the least mismatch."""
    rows = np.array([one.mismatch for one in passes])
    earlier = np.linalg.lstsq((rows[:-1] - rows[-1]).T, -rows[-1], rcond=cutoff)[0]
    weights = np.append(earlier, 1 - earlier.sum())
    return _Pass(*(np.tensordot(weights, parts, axes=1) for parts in zip(*passes, strict=True)))


def _tiled(matrices: Floats) -> Floats:
    """Indexed [level, row of tiles, column of tiles, entry]. Single precision halves the time."""
    levels, size, _ = matrices.shape
    tiles = matrices.reshape(levels, size // ROWS, ROWS, size // COLUMNS, COLUMNS).swapaxes(2, 3)
    tiles = _aligned(tiles, np.float32).reshape(*tiles.shape[:3], ROWS * COLUMNS)
    tiles[np.abs(tiles) < 1e-18] = 0  # products of such numbers would be subnormal, and slow
    return tiles


def _aligned(values: Floats, dtype: DTypeLike) -> Floats:
    """A copy that starts on a cache line, so that no vector is read from two."""
    room = np.empty(values.size + _CACHE_LINE, dtype)
    first = -room.ctypes.data % _CACHE_LINE // room.itemsize
    copy = room[first : first + values.size].reshape(values.shape)
    copy[:] = values
    return copy


@kernel("float64[::1](float32[::1], int64[:, :, ::1], uint16[::1], float64[::1], float64[:, ::1])")
def _carry(tiles: Floats, used: Integers, codes: Integers, start: Floats, visits: Floats) -> Floats:
    """v += v (M - I) for each customer, after adding v to the visits of the customer's level.

    Only the change is in single precision, so that a slow drift is not lost to rounding. Indices
    are unsigned, since the test for a negative index would triple the time.
    """
    at = np.uint64
    masses, v, change = start.copy(), start.astype(np.float32), np.zeros(len(start), np.float32)
    _, rows, columns = used.shape
    for level in codes:
        for row in range(rows):
            for column in range(columns):
                if not used[level, row, column]:
                    continue
                tile = ((level * rows + row) * columns + column) * ROWS * COLUMNS
                for j in range(COLUMNS):
                    total = change[at(COLUMNS * column + j)]
                    for i in range(0, ROWS, 4):  # four at a time, so that no addition waits long
                        r, m = ROWS * row + i, tile + COLUMNS * i + j
                        first = v[at(r)] * tiles[at(m)]
                        first += v[at(r + 1)] * tiles[at(m + COLUMNS)]
                        second = v[at(r + 2)] * tiles[at(m + 2 * COLUMNS)]
                        second += v[at(r + 3)] * tiles[at(m + 3 * COLUMNS)]
                        total += first + second
                    change[at(COLUMNS * column + j)] = total
        for column in range(columns):
            for j in range(COLUMNS):
                node = at(COLUMNS * column + j)
                visits[level, node] += masses[node]
                mass = masses[node] + change[node]
                v[node] = masses[node] = mass if abs(mass) > 1e-18 else 0.0
                change[node] = 0
    return masses
