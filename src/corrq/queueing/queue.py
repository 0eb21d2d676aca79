"""The queue that every method takes."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from corrq._support.errors import Unavailable
from corrq.models.laws import Law, exponential
from corrq.queueing.features import Feature
from corrq.queueing.log import Log
from corrq.queueing.schedule import Schedule
from corrq.queueing.times import Times
from corrq.statistics.run_length import Cautions, trace_percentile_cautions

MAX_SERVERS = 10_000
MAX_CAPACITY = 1_000_000
#: The name of the arrivals that a log has of its own.
LOGGED = "logged"


@dataclass(frozen=True, eq=False)
class QueueingSystem:
    """First come, first served. The arrivals are rescaled to offer each server the load `rho`.

    A queue that replays a `log` keeps that log's clock, and `rho` only describes it.
    """

    service: Times
    arrivals: Times
    rho: float
    servers: int = 1
    capacity: int | None = None  # the most jobs in the system, those in service included
    patience: Law | None = None  # how long a customer waits for its service to start
    schedule: Schedule | None = None  # the servers through time, of whom `servers` is the most
    log: Log | None = None

    @cached_property
    def features(self) -> frozenset[Feature]:
        """All in which it differs from the paper's queue."""
        has = {
            Feature.SERVERS: self.servers > 1,
            Feature.DEPENDENT_ARRIVALS: self.arrivals.law is None,
            Feature.CAPACITY: self.capacity is not None,
            Feature.PATIENCE: self.patience is not None,
            Feature.SCHEDULE: self.schedule is not None,
            Feature.REPLAY: self.log is not None,
        }
        return frozenset(feature for feature in Feature if has[feature])

    @property
    def is_poisson(self) -> bool:
        law = self.arrivals.law
        return law is not None and law.with_mean(1.0) == exponential()

    @property
    def is_log(self) -> bool:
        """Then it is served once, from empty, and is no steady state."""
        return self.service.is_logged and self.arrivals.is_logged

    @property
    def customers_can_leave(self) -> bool:
        """Without service. Then the queue has a steady state at any load."""
        return bool(self.capacity or self.patience)

    def customers_to_fill(self, dispersion: float = 1.0) -> float:
        """How many arrive before an overloaded queue that starts empty has its steady backlog.

        As a fluid, the wait w grows at the rate ρ P(patience > w) - 1. It is followed until that
        rate has fallen to a hundredth, or the room is full. Near ρ = 1, chance fills it sooner.
        """
        if self.rho <= 1 or not self.customers_can_leave or self.is_log:
            return 0.0
        # A model's own mean, and no estimate, so that every job finds the same warm-up.
        mean = self.service.moments.mean if self.service.is_measured else self.service.mean(0)
        growth = (self.rho - 1) * np.geomspace(1, 0.01, 30)
        waits = np.full(len(growth), np.inf)
        if self.patience:
            waits = self.patience.quantile(np.maximum(1 - (1 + growth) / self.rho, 0))
        backlogs = np.minimum(waits * self.servers / mean, self.capacity or np.inf)
        as_fluid = self.rho * float(np.sum(np.diff(backlogs, prepend=0) / growth))
        return min(as_fluid, backlogs[-1] ** 2 / dispersion) if dispersion else as_fluid

    @property
    def settling_load(self) -> float:
        """The ρ at which a queue that no one leaves would take about as long to forget its state.

        Reflected Brownian motion forgets at a rate that goes as the square of its drift, plus
        (2π / K)² between walls K apart, and impatience pulls it back at a rate of its own.
        """
        if not self.customers_can_leave:
            return self.rho
        rate = (1 - (self.rho if self.capacity else min(self.rho, 1))) ** 2
        if self.capacity:
            rate += (2 * math.pi / self.capacity) ** 2
        if self.patience:
            rate += 4 * self.service.moments.mean / (self.servers * self.rho * self.patience.mean)
        return min(max(1 - math.sqrt(rate), 0.0), self.rho)

    @property
    def measured(self) -> list[Times]:
        return [times for times in (self.service, self.arrivals) if times.is_measured]

    def renewal_arrivals(self) -> Law:
        """The law of the gaps, for a method that does not handle dependent arrivals."""
        if self.arrivals.law is None:
            raise Unavailable(Feature.DEPENDENT_ARRIVALS.value)
        return self.arrivals.law

    def trace_cautions(self) -> Cautions:
        """Whether measured times are too few for this utilization."""
        subjects = {"service": "The trace", "arrivals": "The trace of arrivals"}
        return tuple(
            caution
            for times in self.measured
            for caution in times.statistics.trace_cautions(self.settling_load, subjects[times.role])
        )

    def percentile_cautions(self, percent: float | None) -> Cautions:
        """Whether they are too few for this percentile, however often they are served."""
        if percent is None:
            return ()
        shortest = min((times.length for times in self.measured), default=None)
        return trace_percentile_cautions(shortest, percent) if shortest else ()
