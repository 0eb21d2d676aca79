"""The Spitzer-Kac series: E[W] = Σ E[(B_n - A_n)+] / n, over n >= 1.

B_n is the sum of n service times and A_n of n interarrival times. The series is exact if the
service times are independent or exchangeable, and is otherwise blind to their order in a block.

The trace is read in a cycle. Each B_n is a histogram whose bins keep their own means and widen
with the distance from the mean of B_n, so it needs no range beforehand and loses no tail.
"""

import math
from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.compiled import kernel
from corrq._support.errors import Unavailable
from corrq.methods.spitzer.atoms import Atoms
from corrq.methods.spitzer.gaps import DENSE, LENGTHS, Gaps

_TOLERANCE = 1e-6

_OCTAVES = 48  # of the distance from the mean, from 2^-16 mean services up
_BINS_PER_OCTAVE = 64
_BINS = 2 * _OCTAVES * _BINS_PER_OCTAVE

_PIECE = 2**16  # values handled at a time
_OUTLINE = 2**20  # the most group totals that are kept for the long blocks
_GROUPS_PER_BLOCK = 64  # the fewest groups in a long block
_OVERLAP = 2  # blocks that cover each value, at least
_FEWEST_BLOCKS = 2**18  # of each length, if the trace has as many
_GOLDEN = (math.sqrt(5) - 1) / 2


class BlockSums:
    """Collects a trace in parts. After `close`, gives B_n in units of the mean service time.

    Short blocks are counted as the values go by. Long ones come from an outline of the trace,
    which holds the total of each group of consecutive values.
    """

    def __init__(self, rough_mean: float, rough_size: int) -> None:
        self._unit = rough_mean
        self._size = rough_size
        self._group = math.ceil(rough_size / _OUTLINE) | 1  # odd, to miss the commonest periods
        longest = _GROUPS_PER_BLOCK * self._group if self._group > 1 else 0
        self._short = {int(n): np.zeros((_BINS, 2)) for n in LENGTHS if n <= longest}
        self._reach = 2 * longest
        self._head: Floats = np.empty(0)  # the first values, which the last blocks run into
        self._tail: Floats = np.empty(0)  # values at which no block has started yet
        self._ungrouped: Floats = np.empty(0)
        self._groups: list[Floats] = []
        self.count = 0
        self._atoms: dict[int, Atoms] = {}

    @classmethod
    def of(cls, trace: Floats) -> "BlockSums":
        sums = cls(float(trace.mean(dtype=float)), len(trace))
        sums.add(trace)
        sums.close()
        return sums

    def add(self, part: Floats) -> None:
        """Continue the trace."""
        for start in range(0, len(part), _PIECE):
            deviations = np.divide(part[start : start + _PIECE], self._unit, dtype=float)
            deviations -= 1
            self.count += len(deviations)
            self._head = np.append(self._head, deviations[: self._reach - len(self._head)])
            self._count_short(deviations)
            waiting = np.append(self._ungrouped, deviations)
            whole = len(waiting) - len(waiting) % self._group
            self._groups.append(np.einsum("ij->i", waiting[:whole].reshape(-1, self._group)))
            self._ungrouped = waiting[whole:]

    def close(self) -> None:
        """Join the end of the trace to its start."""
        self._count_short(self._head)
        groups = np.concatenate(self._groups)
        groups[-1] += self._ungrouped.sum()
        self._groups = []
        self._offset = float(groups.sum()) / self.count  # of the mean from the rough mean
        self._outline = _cumulative(groups - groups.mean())[:-1]

    @property
    def mean(self) -> float:
        """The mean service time."""
        return self._unit * (1 + self._offset)

    @cached_property
    def swing(self) -> float:
        """About the most by which any block exceeds its mean, in mean services."""
        return float(np.ptp(self._outline)) / (1 + self._offset) + self._reach

    def total(self, n: int) -> Atoms:
        """B_n, for a length on the ladder."""
        if n not in self._atoms:
            counts, sums = (self._short[n] if n in self._short else self._count_long(n)).T
            filled = counts > 0
            deviations = Atoms.from_unsorted(sums[filled] / counts[filled], counts[filled])
            values = n + (deviations.values - deviations.mean) / (1 + self._offset)
            self._atoms[n] = Atoms(values, deviations.masses)
        return self._atoms[n]

    def _count_short(self, deviations: Floats) -> None:
        """Count the blocks that start early enough to end within the values seen so far."""
        if not self._short:
            return
        values = np.append(self._tail, deviations)
        starts = max(len(values) - self._reach, 0)
        cumulative = _cumulative(values)
        for n, histogram in self._short.items():
            _tally(cumulative, starts, _stride(n, self._size), n, _spread(n), histogram)
        self._tail = values[starts:]

    def _count_long(self, n: int) -> Floats:
        histogram = np.zeros((_BINS, 2))
        groups, size = n / self._group, len(self._outline)
        spread = _spread(n) / self._group
        _tally(self._outline, size, _stride(groups, size), groups, spread, histogram)
        return histogram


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


def _stride(length: float, size: int) -> float:
    """The distance between the starts of blocks. It is irrational, so it favours no phase."""
    most = min(length / _OVERLAP, size / _FEWEST_BLOCKS)
    return 1.0 if most < 2 else math.floor(most) - 1 + _GOLDEN


def _spread(n: int) -> float:
    """The range of lengths that n stands for. One length alone could resonate with a period."""
    return 0.0 if n <= DENSE else n / 6


@kernel("float64[::1](float64[::1])")
def _cumulative(values: Floats) -> Floats:
    """The sums of the first 0, 1, 2, ... values, three times as fast as NumPy's."""
    sums = np.empty(len(values) + 1)
    sums[0] = total = 0.0
    for n in range(len(values)):
        sums[n + 1] = total = total + values[n]
    return sums


@kernel("void(float64[::1], int64, float64, float64, float64, float64[:, ::1])")
def _tally(
    cumulative: Floats, starts: int, stride: float, length: float, spread: float, histogram: Floats
) -> None:
    """Add blocks to a histogram of counts and sums. The cumulative sums are read in a cycle."""
    at = np.uint64  # spares each index the test for a negative one
    size, middle = len(cumulative), len(histogram) // 2
    blocks = math.ceil(starts / stride)
    sums = np.empty(blocks)
    shortest = (length - spread / 2 + 0.5) % size
    # Blocks of one length that do not reach the end get the same sums, by simpler loops.
    plain = min(blocks, int((size - int(shortest)) / stride)) if spread == 0 else 0
    ends = cumulative[int(shortest) :]
    if stride == 1:
        for block in range(plain):
            sums[block] = ends[block] - cumulative[block]
    else:
        for block in range(plain):
            sums[block] = ends[at(int(block * stride))] - cumulative[at(int(block * stride))]
    for block in range(plain, blocks):
        turn = block * math.sqrt(2)
        first = int(block * stride)
        last = first + int(shortest + spread * (turn - np.floor(turn)))
        last = last if last < size else last % size
        sums[at(block)] = cumulative[at(last)] - cumulative[at(first)]
    # The exponent and the leading 6 bits of a float are a logarithmic bin, for free.
    bits, rows = sums.view(np.int64), np.empty(blocks, np.uint16)
    for block in range(blocks):
        distance = min(max((bits[block] >> 46 & 0x1FFFF) - (1023 - 16) * 64, 0), middle - 1)
        rows[block] = middle + (distance ^ bits[block] >> 63)
    cells = histogram.ravel()
    for block in range(blocks):
        cells[at(2 * rows[block])] += 1
        cells[at(2 * rows[block] + 1)] += sums[block]
