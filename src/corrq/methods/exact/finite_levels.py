"""A quasi-birth-death chain on the levels 0 to K, in a time that grows with log K.

A span of levels is reduced to its two ends, with every excursion between them folded in. Two spans
join into a longer one when the level that they share is folded in too. Each diagonal is the sum of
its row's other rates, as in `stationary`, so small probabilities keep their relative accuracy.
"""

from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats


def time_in_phases(moves: Floats, leaving: Floats) -> Floats:
    """The mean time in each phase before leaving, by first phase. The diagonal is not read."""
    balance = -moves
    np.fill_diagonal(balance, 0)
    np.fill_diagonal(balance, leaving - balance.sum(axis=1))
    # The transpose needs no exchange of rows, which would mix the signs.
    return np.linalg.inv(balance.T).T


@dataclass(frozen=True)
class Span:
    """Rows are the phases of the lowest level, and then those of the highest.

    For each unit of time spent there, `moves` counts the passages to either end, and `totals` has
    three columns for the levels in between: the time spent in them, the steps up from them, and
    that time weighted by the height above the first of them.
    """

    steps: int
    moves: Floats
    totals: Floats

    @classmethod
    def of(cls, up: Floats, within: Floats, down: Floats, steps: int) -> "Span":
        """The span of this many steps, from spans whose lengths are powers of two."""
        none = np.zeros_like(up)
        power = cls(1, np.block([[none, up], [down, none]]), np.zeros((2 * len(up), 3)))
        rises, parts = up.sum(axis=1), []
        for bit in range(steps.bit_length()):
            if bit:
                power = _join(power, power, within, rises)
            if steps >> bit & 1:
                parts.append(power)
        span = parts[0]
        for part in parts[1:]:
            span = _join(part, span, within, rises)
        return span

    @property
    def phases(self) -> int:
        return len(self.moves) // 2

    def between(self, ends: Floats) -> Floats:
        """For each row of probabilities at the ends, those in between, by level and phase."""
        return np.empty((len(ends), 0, self.phases))


@dataclass(frozen=True)
class _Joined(Span):
    lower: Span
    upper: Span
    to_shared: Floats  # from the probabilities at the ends to those of the shared level

    def between(self, ends: Floats) -> Floats:
        shared = ends @ self.to_shared
        below = np.hstack([ends[:, : self.phases], shared])
        above = np.hstack([shared, ends[:, self.phases :]])
        if self.lower is self.upper:  # one call for both keeps the number of calls logarithmic
            below, above = np.split(self.lower.between(np.vstack([below, above])), 2)
        else:
            below, above = self.lower.between(below), self.upper.between(above)
        return np.concatenate([below, shared[:, None], above], axis=1)


def _join(lower: Span, upper: Span, within: Floats, rises: Floats) -> Span:
    low, high = slice(lower.phases), slice(lower.phases, None)
    entering = np.concatenate([lower.moves[low, high], upper.moves[high, low]])
    leaving = np.concatenate([lower.moves[high, low], upper.moves[low, high]], axis=1)
    staying = within + lower.moves[high, high] + upper.moves[low, low]
    to_shared = entering @ time_in_phases(staying, leaving.sum(axis=1))

    moves = to_shared @ leaving
    moves[low, low] += lower.moves[low, low]
    moves[high, high] += upper.moves[high, high]

    raised = upper.totals.copy()
    raised[:, 2] += lower.steps * raised[:, 0]
    at_shared = lower.totals[high] + raised[low] + [1.0, 0.0, lower.steps - 1.0]
    at_shared[:, 1] += rises
    totals = np.concatenate([lower.totals[low], raised[high]]) + to_shared @ at_shared
    return _Joined(lower.steps + upper.steps, moves, totals, lower, upper, to_shared)
