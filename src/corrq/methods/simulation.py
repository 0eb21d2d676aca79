"""Simulation, in independent replications that any number of jobs can share."""

import operator
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, reduce

import numpy as np

from corrq.queueing.occupancy import Occupancy
from corrq.queueing.quantities import ABANDONMENT, LOSS, MEAN_WAIT
from corrq.queueing.queue import MAX_CAPACITY, QueueingSystem
from corrq.queueing.solution import Answer, Quantity, Solution
from corrq.queueing.tail import Tail
from corrq.simulator.counters import answer_counter
from corrq.simulator.replications import (
    Replications,
    replicate,
    replicate_occupancy,
    replicate_waits,
    run_sizes,
)
from corrq.simulator.tallies import WaitTally
from corrq.statistics.intervals import half_width
from corrq.statistics.run_length import (
    Cautions,
    filling_cautions,
    percentile_cautions,
    relaxation_time,
    run_cautions,
    unserved_cautions,
)


def solve(queue: QueueingSystem) -> "Simulated":
    return Simulated(queue)


def solve_together(
    queues: Sequence[QueueingSystem], quantities: Sequence[Quantity] = (MEAN_WAIT,)
) -> list["Simulated"]:
    """The same answers as from `solve`, in one pass over each trace."""
    waits = replicate_waits(queues, quantities)
    return [Simulated(queue, waits[queue]) for queue in queues]


class Simulated(Solution):
    """The replications of one queue. Those that are not given are run on demand."""

    def __init__(
        self,
        queue: QueueingSystem,
        waits: Replications | None = None,
        occupancies: Sequence[Occupancy] = (),
    ) -> None:
        self.queue, self._waits, self._occupancies = queue, waits, occupancies

    def each(self, quantity: Quantity) -> list[float]:
        """Its value in each replication."""
        if not (self._waits and quantity.name in self._waits.answers):
            runs = (Replications.of(tally, [MEAN_WAIT, quantity]) for tally in self._tallies)
            self._waits = reduce(operator.add, runs)
        return self._waits.answers[quantity.name]

    @cached_property
    def _tallies(self) -> list[Solution]:
        return [tally for _, tally in replicate(answer_counter, [self.queue])]

    @property
    def pooled(self) -> WaitTally:
        """All replications together, since the mean of their percentiles would be biased."""
        self.each(MEAN_WAIT)
        assert self._waits
        assert self._waits.pooled
        return self._waits.pooled

    def answer(self, quantity: Quantity) -> Answer:
        each = self.each(quantity)
        if self.queue.log:
            return Answer(float(np.mean(each)), half_width(each))
        # Where no customer waited, or none left, their agreement says nothing.
        is_blind = len(set(each)) == 1 and (quantity.needs or not self.pooled.histogram.delayed)
        return Answer(super().answer(quantity).value, None if is_blind else half_width(each))

    @property
    def mean_wait(self) -> float:
        return float(np.mean(self.each(MEAN_WAIT)))

    @property
    def tail(self) -> Tail:
        return self.pooled.tail

    @property
    def loss_probability(self) -> float:
        return self.pooled.loss_probability

    @property
    def abandon_probability(self) -> float:
        return self.pooled.abandon_probability

    @property
    def occupancies(self) -> Sequence[Occupancy]:
        self._occupancies = self._occupancies or replicate_occupancy([self.queue])[self.queue]
        return self._occupancies

    @property
    def occupancy(self) -> Occupancy:
        return Occupancy.average(self.occupancies)

    def cautions(self, quantity: Quantity | None = None) -> Cautions:
        """Whether a trace, the run or the warm-up is too short."""
        if self.queue.is_log:  # it is what it is, and claims no steady state
            return ()
        (customers, warmup), relaxation = run_sizes(self.queue), _relaxation(self.queue)
        can_wait = self.queue.capacity != self.queue.servers
        delayed = self.pooled.histogram.delayed if self._waits and can_wait else None
        filling = self.queue.customers_to_fill(min(_dispersion(self.queue), 1.0))
        of_run = filling_cautions(warmup, filling)
        of_run += run_cautions(customers, warmup, relaxation, delayed)
        if quantity and self._waits and not of_run:
            of_run = self._too_rare(quantity, relaxation)
        return self.queue.trace_cautions() + of_run

    def _too_rare(self, quantity: Quantity, relaxation: float) -> Cautions:
        if quantity.percent is not None:
            return percentile_cautions(
                self.pooled.histogram.customers, quantity.percent, relaxation
            )
        counts = {LOSS: self.pooled.lost, ABANDONMENT: self.pooled.abandoned}
        return unserved_cautions(counts[quantity]) if quantity in counts else ()


def _dispersion(queue: QueueingSystem) -> float:
    """Of both streams together."""
    law = queue.arrivals.law
    of_arrivals = law.scv if law else queue.arrivals.statistics.run_dispersion
    return queue.service.statistics.run_dispersion + of_arrivals


def _relaxation(queue: QueueingSystem) -> float:
    """The number of customers over which the queue forgets its state."""
    service, load = queue.service.statistics, queue.settling_load
    streams = [service] if queue.arrivals.law else [service, queue.arrivals.statistics]
    if queue.patience:  # one that hardly ever runs out early acts as a capacity does
        step = service.moments.mean / queue.servers
        (early,) = queue.patience.quantile(np.array([min(step / queue.patience.mean, 0.5)]))
        room = min(1 + int(early / step), queue.capacity or MAX_CAPACITY)
        load = max(load, replace(queue, capacity=room, patience=None).settling_load)
    return max(
        relaxation_time(load, 0.0, _dispersion(queue)),
        (queue.servers - 1) * (1 + service.moments.scv) / 2,  # the services under way
        *(stream.slow_cycle for stream in streams),
    )
