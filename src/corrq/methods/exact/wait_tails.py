"""The tail of a wait that lasts until the customers who were found ahead have left."""

import math
from collections.abc import Callable

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.models.markov import MarkovArrivals
from corrq.queueing.tail import Tail

#: Places in the queue are dropped where so small a share of those who wait stands behind them.
_NEGLIGIBLE = 1e-30
_LEAP_SIZE = 64  # places × phases in a block that is large enough for fast matrix products
_MAX_TICKS = 10_000_000
_MAX_WORK = 3e10  # ticks × places × phases², which takes about 5 s


class DeparturesTail(Tail):
    """Those ahead leave at the rate `service_rate` + i × `abandon_rate`, at the i-th place.

    `found[j]` is the probability of waiting with j others ahead in the queue. The sum of these
    exponential stages exceeds t when a negative binomial count is at most j. The count is Poisson
    if nobody abandons.
    """

    def __init__(self, found: Floats, service_rate: float, abandon_rate: float) -> None:
        self._at_least = _at_least(found[:, None])[:, 0]
        self._first_rate, self._abandon_rate = service_rate + abandon_rate, abandon_rate
        self._ratios = service_rate / np.arange(1, len(self._at_least)) + abandon_rate

    def survival(self, t: float) -> float:
        if t == 0:
            return float(self._at_least[0])
        rate = self._abandon_rate
        exposure = -math.expm1(-rate * t) / rate if rate else t
        logs = np.append(-self._first_rate * t, np.log(self._ratios * exposure)).cumsum()
        return float(min(np.exp(logs) @ self._at_least, self._at_least[0]))

    def _inverse(self, survival: float) -> float:
        high = 1 / self._first_rate
        while self.survival(high) > survival:
            high *= 2
        return _crossing(self.survival, survival, high)


class CompletionsTail(Tail):
    """The time to n + 1 completions of a MAP from phase i, with the probability `found[n, i]`.

    By uniformization: the process moves only at the ticks of a Poisson clock, and the probability
    of still waiting after each tick is worked out once, as far as it is needed.
    """

    def __init__(self, found: Floats, service: MarkovArrivals) -> None:
        phases = len(service.d0)
        quiet = service.d0 - np.diag(service.d0.diagonal())
        rates = quiet.sum(axis=1) + service.d1.sum(axis=1)
        self._rate = float(rates.max())
        quiet += np.diag(self._rate - rates)

        # In as many ticks as a block has places, a customer moves no further than the next block.
        places = self._leap_ticks = max(_LEAP_SIZE // phases, 1)
        tick = np.kron(np.eye(2 * places), quiet) + np.kron(np.eye(2 * places, k=-1), service.d1)
        tick /= self._rate
        block = places * phases
        self._leap = np.linalg.matrix_power(tick, places)[:, :block].copy()
        readings = [(np.arange(block) < phases).astype(float)]
        for _ in range(places - 1):
            readings.append(tick[:block, :block] @ readings[-1])
        self._readings = np.array(readings)

        at_least = _at_least(found)
        self._max_ticks = min(_MAX_TICKS, _MAX_WORK / (at_least.size * phases))
        self._blocks = np.pad(at_least, ((0, -len(at_least) % places), (0, 0))).reshape(-1, block)
        self._delayed = float(at_least[0].sum())
        self._still_waiting = np.empty(0)
        if at_least.sum() * service.mean * self._rate > self._max_ticks * self._delayed:
            raise self._too_long()  # even a typical wait is out of reach

    def survival(self, t: float) -> float:
        if t == 0 or self._delayed == 0:
            return self._delayed
        mean = self._rate * t
        reach = 12 * math.sqrt(mean) + 40
        first, last = int(max(mean - reach, 0)), int(mean + reach)
        self._advance(last + 1)
        waiting = self._still_waiting[first : last + 1]
        if not len(waiting):
            return 0.0
        logs = np.append(0.0, np.log(mean / np.arange(first + 1, last + 1))).cumsum()
        poisson = np.exp(logs - logs.max())
        return min(float(poisson[: len(waiting)] @ waiting / poisson.sum()), self._delayed)

    def _inverse(self, survival: float) -> float:
        high = 1 / self._rate
        while self.survival(high) > survival:
            high *= 1.2  # every tick that overshoots has to be worked out
        return _crossing(self.survival, survival, high)

    def _advance(self, ticks: int) -> None:
        """Work out this many ticks, or all until nobody is left waiting."""
        missing = min(ticks, int(self._max_ticks)) - len(self._still_waiting)
        blocks, found = self._blocks, [self._still_waiting]
        staying, falling = np.split(self._leap, 2)
        while missing > 0 and len(blocks):
            found.append(self._readings @ blocks[0])
            following = blocks @ staying
            following[:-1] += blocks[1:] @ falling
            is_spent = following[-1].sum() <= _NEGLIGIBLE * self._delayed
            blocks = following[:-1] if is_spent else following
            missing -= self._leap_ticks
        if len(found) > 1:
            self._blocks, self._still_waiting = blocks, np.concatenate(found)
        if len(blocks) and ticks > len(self._still_waiting):
            raise self._too_long()

    def _too_long(self) -> Unavailable:
        return Unavailable(
            "the waits are too long for exact percentiles: they span more than "
            f"{self._max_ticks:,.0f} stays in the service process's shortest phase"
        )


def _at_least(found: Floats) -> Floats:
    """The sum of each row and those after it, as far as it matters. One row is always left."""
    if not found.any():
        return np.zeros((1, found.shape[1]))
    sums = np.cumsum(found[::-1], axis=0)[::-1]
    return np.asarray(sums[sums.sum(axis=1) > _NEGLIGIBLE * sums[0].sum()])


def _crossing(tail: Callable[[float], float], survival: float, high: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(lambda t: tail(t) - survival, 0, high, xtol=1e-13 * high))
