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
ROWS, COLUMNS = 8, 32

LONG_TRACE = 2**18  # customers; beyond this, a pass takes most of the time

_SHORTEST_PASS = 2**14  # customers; a shorter trace is repeated
_STEPS = 2**12  # between two repairs of the total mass, which rounding changes by 1e-8 a step
#: A mass may rest if, at the top node, it would be this share of the mean wait.
_RESTING_SHARE = 1e-6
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

    def run(start: Floats, codes: Integers, resting: float = 0.0) -> _Pass:
        visits = _aligned(np.zeros(transitions.shape[:2]), float)
        end = _carry(tiles.ravel(), used, codes, start, resting, visits)
        mismatch = np.cumsum((end - start)[:0:-1])[::-1] * np.diff(nodes)
        return _Pass(end, visits / visits.sum(), mismatch)

    # The warm-up need last only a few times as long as the longest wait takes to drain.
    warmup = max(min(len(codes) // 16, int(4 * nodes[-1] / slack)), _SHORTEST_PASS // 2)
    mixed = run(identity[0], codes[-warmup:])
    resting = _RESTING_SHARE * mixed.mean(nodes) / nodes[-1] if len(codes) > LONG_TRACE else 0.0
    passes = []
    for _ in range(_MOST_PASSES):
        passes.append(run(mixed.end, codes, resting))
        mixed = _best_mixture(passes)
        scale = min(mixed.mean(nodes), len(codes) * slack)
        if np.abs(mixed.mismatch).sum() <= _TOLERANCE * scale + 1e-12:
            return mixed.visits
    # The queue hardly moves in a pass. One pass from each node spans every possible start.
    return _best_mixture([run(start, codes) for start in identity], cutoff=0.0).visits


class _Pass(NamedTuple):
    end: Floats
    visits: Floats
    mismatch: Floats  # the area between the distribution functions of start and end, by cell

    def mean(self, nodes: Floats) -> float:
        return abs(float(self.visits.sum(axis=0) @ nodes))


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


@kernel(
    "float64[::1](float32[::1], int64[:, :, ::1], uint16[::1], float64[::1], float64,"
    " float64[:, ::1])"
)
def _carry(
    tiles: Floats, used: Integers, codes: Integers, start: Floats, resting: float, visits: Floats
) -> Floats:
    """v += v (M - I) for each customer, after adding v to the visits of the customer's level.

    Where no mass of a row of tiles exceeds `resting`, those masses stay in place for that customer.
    What rounding leaves out of a mass stays in its change, so that a slow drift is not lost
    (Kahan's summation). Indices are unsigned, since the test for a negative one would triple the
    time.
    """
    at = np.uint64
    v = start.astype(np.float32)
    change = (start - v).astype(np.float32)
    zero, tiny, least = np.float32(0), np.float32(1e-18), np.float32(resting)
    moves = np.ones(len(start), np.uint8)
    row_moves = moves.view(np.uint64)  # the flags of a row's eight masses, read at once

    def serve(levels: Integers, rows: int, columns: int) -> None:
        for level in levels:
            for row in range(rows):
                if not row_moves[row]:
                    continue
                r = ROWS * row  # as scalars, the masses stay in registers
                v0, v1, v2, v3 = v[at(r)], v[at(r + 1)], v[at(r + 2)], v[at(r + 3)]
                v4, v5, v6, v7 = v[at(r + 4)], v[at(r + 5)], v[at(r + 6)], v[at(r + 7)]
                for column in range(columns):
                    if not used[level, row, column]:
                        continue
                    tile = ((level * rows + row) * columns + column) * ROWS * COLUMNS
                    for j in range(COLUMNS):
                        m = tile + j
                        a = v0 * tiles[at(m)] + v1 * tiles[at(m + COLUMNS)]
                        b = v2 * tiles[at(m + 2 * COLUMNS)] + v3 * tiles[at(m + 3 * COLUMNS)]
                        c = v4 * tiles[at(m + 4 * COLUMNS)] + v5 * tiles[at(m + 5 * COLUMNS)]
                        d = v6 * tiles[at(m + 6 * COLUMNS)] + v7 * tiles[at(m + 7 * COLUMNS)]
                        change[at(COLUMNS * column + j)] += (a + b) + (c + d)
            for column in range(columns):
                for j in range(COLUMNS):  # by itself, since doubles would halve the vectors below
                    visits[level, at(COLUMNS * column + j)] += v[at(COLUMNS * column + j)]
                for j in range(COLUMNS):
                    node = at(COLUMNS * column + j)
                    mass, step = v[node], change[node]
                    after = mass + step
                    kept = abs(after) > tiny
                    v[node] = after if kept else zero
                    change[node] = step - (after - mass) if kept else zero
                    moves[node] = abs(after) > least

    for first in range(0, len(codes), _STEPS):
        if len(v) == COLUMNS:  # the usual grid, whose loops the compiler unrolls given constants
            serve(codes[first : first + _STEPS], COLUMNS // ROWS, 1)
        else:
            serve(codes[first : first + _STEPS], len(v) // ROWS, len(v) // COLUMNS)
        total = 0.0
        for i in range(len(v)):
            total += np.float64(v[i]) + change[i]
        for i in range(len(v)):
            change[i] += v[i] * (1 / total - 1)
    return v.astype(np.float64) + change
