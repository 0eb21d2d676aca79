"""The days of a log, and which weekdays are alike."""

from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq.statistics.periods import DAY, HOUR

#: Weekdays are of one kind if their arrivals by hour differ by less than this, beyond chance.
_ALIKE = 0.15


@dataclass(frozen=True, eq=False)
class Days:
    """Days are counted from the log's first midnight."""

    kinds: list[list[int]]  # each a run of weekdays, with Monday as 0
    kind: Integers  # of each day
    arrivals: Floats  # by day and hour
    is_seen: Integers  # by day and hour: within the log, and not on a holiday

    @classmethod
    def of(cls, clock: Floats, first_weekday: int | None) -> "Days":
        """Without a weekday, the log has no dates and its days are all of one kind."""
        hours = (clock / HOUR).astype(np.int64)
        count = int(clock[-1] / DAY) + 1
        arrivals = np.bincount(hours, minlength=24 * count).reshape(count, 24).astype(float)
        every_hour = np.arange(24 * count).reshape(count, 24)
        weekday = (np.arange(count) + (first_weekday or 0)) % 7
        is_open = arrivals.any(axis=1)
        is_holiday = ~is_open & np.isin(weekday, weekday[is_open])
        is_seen = (every_hour >= hours[0]) & (every_hour <= hours[-1]) & ~is_holiday[:, None]
        kinds = [] if first_weekday is None else _kinds(arrivals, is_seen, weekday)
        kinds = kinds if len(kinds) > 1 else [list(range(7))]
        kind_of = np.zeros(7, np.int64)
        for number, days in enumerate(kinds):
            kind_of[days] = number
        return cls(kinds, kind_of[weekday], arrivals, is_seen.astype(np.int64))

    def totals(self, values: Floats | Integers) -> Floats:
        """From values by day and hour to their sums by kind and hour."""
        seen = np.where(self.is_seen, values, 0)
        return np.array([seen[self.kind == k].sum(axis=0) for k in range(len(self.kinds))], float)

    def means(self, values: Floats) -> Floats:
        return self.totals(values) / np.maximum(self.totals(self.is_seen), 1)

    @property
    def has_pattern(self) -> bool:
        """Whether some hour of the day has a quarter more or fewer arrivals, beyond chance."""
        expected = self.is_seen.sum(axis=0) * self.arrivals.sum() / self.is_seen.sum()
        excess = np.abs(self.arrivals.sum(axis=0) - expected)
        return bool((excess > np.maximum(expected / 4, 4 * np.sqrt(expected))).any())


def _kinds(arrivals: Floats, is_seen: Integers, weekday: Integers) -> list[list[int]]:
    """Join the two neighbouring runs of weekdays that are most alike, until none are."""

    def difference(one: list[int], other: list[int]) -> float:
        if (one[-1] + 1) % 7 != other[0]:
            return np.inf
        days = [np.isin(weekday, run) for run in (one, other)]
        counts = np.array([arrivals[each].sum(axis=0) for each in days])
        seen = np.array([is_seen[each].sum(axis=0) for each in days])
        counts, seen = counts[:, seen.all(axis=0)], seen[:, seen.all(axis=0)]
        rates, pooled = counts / seen, counts.sum(axis=0) / seen.sum(axis=0)
        by_chance = np.sqrt(2 / np.pi * pooled * (1 / seen).sum(axis=0))
        excess = np.abs(rates[0] - rates[1]) - by_chance
        return float(excess.sum() / (rates.sum(axis=1).max() or 1))

    runs = [[day] for day in sorted(set(weekday.tolist()))]
    while len(runs) > 1:
        differences = [difference(runs[i - 1], runs[i]) for i in range(len(runs))]
        closest = int(np.argmin(differences))
        if differences[closest] > _ALIKE:
            break
        runs[closest - 1] += runs[closest]
        del runs[closest]
    return sorted(runs, key=lambda run: (-len(run), run))
