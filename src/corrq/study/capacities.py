"""One method's answers for one queue at any capacity, and the searches among them.

A simulation serves every capacity on the same random numbers. It first climbs a ladder of them with
a tenth of its replications, and spends the rest only near the answer.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.methods import Method
from corrq.methods.simulation import Simulated
from corrq.queueing.quantities import LOSS, MEAN_WAIT
from corrq.queueing.queue import MAX_CAPACITY, QueueingSystem
from corrq.queueing.search import least
from corrq.queueing.solution import Answer, Solution
from corrq.queueing.stock import LostSales
from corrq.simulator.replications import replicate_waits
from corrq.statistics.intervals import half_width
from corrq.statistics.run_length import FEWEST_DELAYS, Caution, Cautions

_RUNG = 1.25  # the ratio of the waiting rooms of two neighbouring rungs
_NEAR = 0.03  # a simulation interpolates between capacities that are this close
_DRAWN = 30  # a curve goes on until its loss is this many times smaller than that in question
_FLAT_COST = Caution(
    "flat cost",
    "The cost is so flat that the run cannot tell this base stock from one twice as high.",
)


class Capacities:
    def __init__(self, method: Method, queue: QueueingSystem) -> None:
        self._method, self.queue = method, queue
        self._is_simulated = method.work == "simulated"
        self._solutions: dict[tuple[int, bool], Solution] = {}

    def at(self, capacity: int, *, rough: bool = False) -> Solution:
        return self._solve([capacity], rough)[0]

    def loss(self, capacity: int) -> Answer:
        return self.at(capacity).answer(LOSS)

    def losses(self, target: float | None) -> dict[int, float]:
        """Roughly, on the ladder, until past the target and the queue's own capacity."""
        found: dict[int, float] = {}
        enough = max(2 * (self.queue.capacity or 0), self.queue.servers + 10)
        floor = _least_loss(self.queue)
        lowest = floor + (target - floor) / _DRAWN if target and target > floor else 1.0
        for capacity in self._ladder():
            loss = found[capacity] = self.at(capacity, rough=True).answer(LOSS).value
            if loss < 1e-12 or (loss <= lowest and capacity >= enough):
                break
        return found

    def least_for(self, target: float) -> Answer:
        """The least capacity that loses at most this share of the customers."""
        check_target(self.queue, target)
        servers = self.queue.servers
        if self._is_simulated:
            return self._simulated_least(target)
        most = MAX_CAPACITY - servers + 1
        room = least(lambda room: self.loss(servers - 1 + room).value <= target, most)
        if room is None:
            raise Unavailable(f"even {MAX_CAPACITY:,} places miss the loss target")
        return Answer(servers - 1 + room)

    def slope(self, capacity: int) -> float:
        """By how much the logarithm of the loss falls with each place, up to this capacity."""
        servers = self.queue.servers
        pair = (servers + capacity - 1) // 2, capacity
        low, high = pair if pair[0] >= servers else (servers, servers + 1)
        before, after = (self.at(k, rough=True).answer(LOSS).value for k in (low, high))
        return math.log(before / after) / (high - low) if before > after > 0 else 1 / (high - low)

    def cost(self, level: int, costs: LostSales, *, rough: bool = False) -> Answer:
        """Of this base stock, for which the queue has that many places."""
        queue, mean = self.queue, self.queue.service.moments.mean
        if level == 0:
            return Answer(costs.at(0, queue.rho, mean, 1.0, 0.0))
        solution = self.at(level, rough=rough)
        parts = (solution.answer(quantity).value for quantity in (LOSS, MEAN_WAIT))
        cost = costs.at(level, queue.rho, mean, *parts)
        if not isinstance(solution, Simulated):
            return Answer(cost)
        return Answer(cost, half_width(self._each_cost(level, costs, rough)))

    def costs(self, costs: LostSales) -> dict[int, float]:
        """Roughly, on the ladder, until well past the cheapest level."""
        found = {0: self.cost(0, costs).value}
        for level in self._ladder():
            found[level] = self.cost(level, costs, rough=True).value
            best = self._best_of(found, costs, rough=True)
            if level > 4 * best + 20 or (level > 2 * best + 3 and found[level] > 1.5 * found[best]):
                break
        return found

    def cheapest(self, costs: LostSales) -> int:
        """S*. Near it the cost is flat, so a simulation fits a parabola and does not compare."""
        rungs, previous = [0, *self._ladder()], None
        best = self._best_of(self.costs(costs), costs, rough=True)
        seen: dict[int, float] = {}
        while best != previous:
            place, previous = rungs.index(best), best
            near = rungs[max(place - 1, 0) : place + 2]
            self._solve([level for level in near if level], rough=False)
            seen |= {level: self.cost(level, costs).value for level in near}
            best = self._best_of(seen, costs, rough=False)
        low, high = near[0], near[-1]
        if len(near) < 3 or high - low == 2:
            return best
        if self._is_simulated:
            square, linear, _ = np.polyfit(np.log(near), [seen[level] for level in near], 2)
            if square <= 0:
                return best
            return round(math.exp(np.clip(-linear / (2 * square), *np.log([low, high]))))

        def rises(step: int) -> bool:
            here, above = (self.cost(low + step + n, costs).value for n in (0, 1))
            return above >= here * (1 - 1e-12)

        return low + (least(rises, high - low) or high - low)

    def level_cautions(self, level: int, costs: LostSales) -> Cautions:
        """Whether the choice of this base stock is in doubt, though its cost is not."""
        if not (self._may_be_flat and 0 < 2 * level <= MAX_CAPACITY):
            return ()
        return () if self._is_surely_dearer(2 * level, level, costs) else (_FLAT_COST,)

    @property
    def _may_be_flat(self) -> bool:
        """Overloaded, the stock never builds up, so a higher level adds noise but hardly a cost."""
        return self._is_simulated and self.queue.rho > 1

    def _best_of(self, found: dict[int, float], costs: LostSales, rough: bool) -> int:
        """Where the cost may be flat, the first level from which a step up brings no sure gain."""
        if not self._may_be_flat:
            return _cheapest(found)
        for level, above in pairwise(sorted(found)):
            is_tested = not rough and above > level + 1
            if found[level] <= found[above] or (
                is_tested and not self._is_surely_dearer(level, above, costs)
            ):
                return level
        return max(found)

    def _is_surely_dearer(self, level: int, other: int, costs: LostSales) -> bool:
        excess = self._each_cost(level, costs) - self._each_cost(other, costs)
        return bool(excess.mean() > (half_width(excess) or 0))

    def _each_cost(self, level: int, costs: LostSales, rough: bool = False) -> Floats:
        """In each replication."""
        solution, mean = self.at(level, rough=rough), self.queue.service.moments.mean
        assert isinstance(solution, Simulated)
        runs = zip(solution.each(LOSS), solution.each(MEAN_WAIT), strict=True)
        return np.array([costs.at(level, self.queue.rho, mean, *run) for run in runs])

    def _simulated_least(self, target: float) -> Answer:
        first = self.at(self.queue.servers, rough=True)
        assert isinstance(first, Simulated)
        sampling = self.queue.service.sampling
        if not self.queue.is_log:
            customers = first.pooled.arrivals / len(first.each(LOSS)) * len(sampling.replications)
            if target * customers < FEWEST_DELAYS:
                raise Unavailable(
                    f"the run is too short to see so small a loss; it would take "
                    f"{FEWEST_DELAYS / target:,.0f} customers in all"
                )
        low = high = _crossing(self.losses(target), target)
        step, servers = max(round(_NEAR * low), 1), self.queue.servers
        while self.loss(high).value > target:
            if high == MAX_CAPACITY:
                raise Unavailable(f"even {MAX_CAPACITY:,} places miss the loss target")
            low, high, step = high, min(high + step, MAX_CAPACITY), 2 * step
        while low > servers and self.loss(low).value <= target:
            low, high, step = max(low - step, servers), low, 2 * step
        while high - low > max(round(_NEAR * high), 1):
            middle = (low + high) // 2
            low, high = (middle, high) if self.loss(middle).value > target else (low, middle)
        capacity = _crossing({k: self.loss(k).value for k in (low, high)}, target)
        loss, width = self.loss(capacity)
        return Answer(capacity, width / loss / self.slope(capacity) if width and loss else None)

    def _ladder(self) -> Iterator[int]:
        room = 1
        while (capacity := self.queue.servers - 1 + room) <= MAX_CAPACITY:
            yield capacity
            room = max(round(_RUNG * room), room + 1)

    def _solve(self, capacities: Sequence[int], rough: bool) -> list[Solution]:
        rough = rough and self._is_simulated
        new = [k for k in capacities if (k, rough) not in self._solutions]
        solutions = [self._method.solve(replace(self.queue, capacity=k)) for k in new]
        if served := [one.queue for one in solutions if isinstance(one, Simulated)]:
            most = math.ceil(len(self.queue.service.sampling.replications) / 10) if rough else None
            waits = replicate_waits(served, [MEAN_WAIT, LOSS], most)
            solutions = [Simulated(queue, waits[queue]) for queue in served]
        self._solutions |= {(k, rough): one for k, one in zip(new, solutions, strict=True)}
        return [self._solutions[capacity, rough] for capacity in capacities]


def check_target(queue: QueueingSystem, target: float) -> None:
    if target <= _least_loss(queue):
        raise Unavailable(
            f"no capacity can meet the loss target when the servers can do only "
            f"{1 - _least_loss(queue):.1%} of the work"
        )


def _least_loss(queue: QueueingSystem) -> float:
    """What no capacity can prevent, unless customers leave in another way or a log ends."""
    return 0.0 if queue.patience or queue.is_log else max(1 - 1 / queue.rho, 0.0)


def _cheapest(costs: dict[int, float]) -> int:
    """The lowest of the levels that cost the same."""
    return min(level for level in costs if costs[level] <= min(costs.values()) * (1 + 1e-12))


def _crossing(losses: dict[int, float], target: float) -> int:
    """The first capacity that meets the target, with the loss geometric between those given."""
    below = None
    for capacity, loss in losses.items():
        if loss <= target:
            if below is None or not loss:
                return capacity
            share = math.log(losses[below] / target) / math.log(losses[below] / loss)
            return below + math.ceil(share * (capacity - below))
        below = capacity
    return max(losses)
