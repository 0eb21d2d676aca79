"""What a log would have done with other servers, or with other traffic."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from corrq.intervals.decisions import servers_interval
from corrq.intervals.replays import ReplayIntervals, bounded
from corrq.methods import METHODS, SHUFFLED_SERVICE, SIMULATION
from corrq.methods.simulation import Simulated, solve_together
from corrq.queueing.quantities import within_target
from corrq.queueing.queue import LOGGED, MAX_SERVERS, QueueingSystem
from corrq.queueing.search import least, root
from corrq.queueing.solution import Quantity
from corrq.queueing.target import Target
from corrq.statistics.jackknife import Interval
from corrq.statistics.moments import Statistics
from corrq.statistics.run_length import Caution
from corrq.study.replay.desk import Desk
from corrq.study.rows import Place, Row, WhatIf
from corrq.study.stages.answer import rows_of
from corrq.study.stages.simulate import served_by

_TRAFFIC = (0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.5, 2.0)
_ADDED = (-2, -1, 0, 1, 2, 3)
MOST_JOBS = 2_000_000  # in all the replications of one prediction, and in a log that is made up
_LEAST_TRAFFIC, _MOST_TRAFFIC = 0.02, 10.0
_SEARCH_ENDS = Caution("end of the search", "The target is still met where the search ends.", True)


@dataclass(frozen=True, eq=False)
class Predictions:
    desk: Desk
    quantities: Sequence[Quantity]
    durations: Statistics

    def rows(self, solution: Simulated, place: Place) -> list[Row]:
        """With their intervals."""
        queue = solution.queue
        intervals = ReplayIntervals(queue, self.durations)
        named = {one.name: one for one in bounded(self.quantities)}
        return [
            replace(row, **place._asdict()).bounded(
                intervals.around(named[row.quantity], row.value or 0)
                if row.quantity in named
                else None
            )
            for row in rows_of(queue, SIMULATION, solution, self.quantities)
        ]

    def what_ifs(self, today: Simulated, needed: float | None) -> Iterator[Row]:
        desk, own = self.desk, self.rows(today, Place(LOGGED))
        limit = min(desk.capacity or MAX_SERVERS, MAX_SERVERS)
        added = {*_ADDED, int(needed) - desk.most if needed and not desk.schedule else 0}
        fewest = max(math.floor(desk.mean_servers), 1)
        possible = [k for k in sorted(added) if fewest + k > 0 and desk.most + k <= limit]
        more_servers = [WhatIf("added", k) for k in possible]
        less_traffic = [WhatIf("traffic", factor) for factor in reversed(_TRAFFIC)]
        for changes in (more_servers, less_traffic):
            busier: list[Row] = []  # each change leaves the queue less busy than the one before
            for change in changes:
                is_added = change.key == "added"
                place, queue = Place(LOGGED, what_if=change), today.queue
                changed = desk.plus(int(change.value)) if is_added else desk
                if change in (("added", 0), ("traffic", 1)):
                    busier = [replace(row, what_if=change) for row in own]
                else:
                    queue = self._queue(changed, 1.0 if is_added else change.value)
                    busier = _no_worse_than(busier, self.rows(self._solved(queue), place))
                yield from busier
                yield self._blank(place, "utilization").having(queue.rho)
                yield self._blank(place, "mean_servers").having(changed.mean_servers)

    def at_load(self, rho: float, today: float) -> tuple[list[Row], Simulated] | None:
        """With the traffic that gives this utilization, unless that is too many jobs."""
        if rho / today * len(self.desk.log.arrivals) > MOST_JOBS:
            return None
        queue, place = self._queue(self.desk, rho / today), Place(LOGGED, rho)
        served = served_by(queue, [METHODS[SIMULATION], METHODS[SHUFFLED_SERVICE]])
        in_order, shuffled = solve_together([*served.values()], self.quantities)
        others = rows_of(queue, SHUFFLED_SERVICE, shuffled, self.quantities)
        return [*self.rows(in_order, place), *(replace(row, rho=rho) for row in others)], in_order

    def servers_needed(self, target: Target) -> Row:
        """The fewest that meet the target, if they are always there."""
        desk, met = self.desk, within_target(target)
        limit = min(desk.capacity or MAX_SERVERS, MAX_SERVERS)

        def is_enough(servers: int) -> bool:
            solution = self._solved(self._queue(replace(desk, servers=servers)))
            return solution.answer(met).value >= target.share - 1e-12

        row = self._blank(Place(LOGGED), "servers_needed")
        if needed := least(is_enough, limit):
            # The stage of intervals, which bounds this row otherwise, knows of no wrap-up.
            has_own_interval = desk.wrap_up and not desk.schedule and desk.log.left is None
            interval = servers_interval(desk.queue(), target) if has_own_interval else None
            return row.having(needed).bounded(interval)
        return row.skipped(f"even {limit:,} servers miss the target")

    def highest_load(self, target: Target, today: float) -> Row:
        """The utilization at the most traffic that meets the target."""
        desk, met = self.desk, within_target(target)

        @cache
        def at(logarithm: float) -> float:
            factor = math.exp(logarithm)
            return self._solved(desk.trials(traffic=factor).queue(factor)).answer(met).value

        row = self._blank(Place(LOGGED), "max_utilization")
        most = max(min(_MOST_TRAFFIC, MOST_JOBS / len(desk.log.arrivals)), _TRAFFIC[-1])
        low, high = (0, math.log(most)) if at(0) >= target.share else (math.log(_LEAST_TRAFFIC), 0)
        found = root(lambda x: target.share - at(x), low, high, 0.003)
        if at(found) < target.share and found == low:
            return row.skipped(f"the target is missed even at {_LEAST_TRAFFIC:.0%} of the traffic")
        rho = today * math.exp(found)
        if at(found) > target.share and found == high:
            return row.having(rho).cautioned([_SEARCH_ENDS])
        queue = desk.queue(math.exp(found))
        ends = ReplayIntervals(queue, self.durations).around(met, target.share)
        slope = max((at(found - 0.1) - at(found)) / 0.1, 0.1)
        shares = ends.low, ends.high or 1.0
        lowest, highest = (rho * math.exp((share - target.share) / slope) for share in shares)
        return row.having(rho).bounded(Interval(lowest, highest, is_range=ends.is_range))

    def _queue(self, desk: Desk, traffic: float = 1.0) -> QueueingSystem:
        most = max(round(MOST_JOBS / (max(traffic, 1) * len(desk.log.arrivals))), 1)
        return desk.trials(min(desk.sampling.last, most), traffic).queue(traffic)

    def _solved(self, queue: QueueingSystem) -> Simulated:
        return solve_together([queue], self.quantities)[0]

    def _blank(self, place: Place, quantity: str) -> Row:
        return Row.at(self.desk.sampling.case, place, quantity, SIMULATION)


def _no_worse_than(busier: Sequence[Row], rows: Sequence[Row]) -> list[Row]:
    """The worst that a busier queue's interval allows also bounds these rows.

    Their own intervals can be far wider, since they rest on the few jobs that still wait.
    """
    limits = {row.quantity: row.interval for row in busier}

    def narrowed(row: Row) -> Row:
        own, limit = row.interval, limits.get(row.quantity)
        if own is None or limit is None:
            return row
        if row.quantity == "within_target":
            return row.bounded(replace(own, low=max(own.low, limit.low)))
        if limit.high is None or (own.high is not None and own.high <= limit.high):
            return row
        return row.bounded(replace(own, high=limit.high, needed=None))

    return list(map(narrowed, rows))
