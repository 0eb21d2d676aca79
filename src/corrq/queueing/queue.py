"""The queue that every method takes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Literal

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.data.shuffling import shuffled
from corrq.data.traces import Sampling, Traces
from corrq.models import Exponential, Independent, Process
from corrq.models.laws import Law, exponential
from corrq.statistics.curves import Curve
from corrq.statistics.estimation import estimate_traces
from corrq.statistics.moments import Moments, Statistics
from corrq.statistics.run_length import trace_percentile_caution

MAX_SERVERS = 10_000
#: The name of the arrivals that a log has of its own.
LOGGED = "logged"


@dataclass(frozen=True, eq=False)
class Times:
    """Service times or interarrival times: a model with its replications, or one measured trace."""

    name: str
    model: Process | None
    traces: Sequence[Floats] = ()
    sampling: Sampling | None = None  # for the methods that draw random numbers
    role: Literal["service", "arrivals"] = "service"
    is_logged: bool = False  # gaps that belong to the measured service times, job by job
    durations: Floats | None = None  # those service times, in the order of these gaps
    known: Statistics | None = None  # where an earlier stage has found them
    variability: Curve | None = None  # I(ρ), likewise
    in_order: "Times | None" = None  # the times that these are a shuffle of

    @cached_property
    def statistics(self) -> Statistics:
        if self.in_order:
            return self.in_order.statistics.shuffled()
        exact = self.model.exact_statistics() if self.model and not self.known else None
        return self.known or Statistics(estimate_traces(self.traces), exact)

    @cached_property
    def moments(self) -> Moments:
        """Those of `statistics`, but with no trace drawn where the model gives them all."""
        exact = self.model.exact_statistics() if self.model and not self.known else None
        if exact and exact.scv is not None:
            return Moments(exact.mean, exact.scv, exact.limit_dispersion)
        return self.statistics.moments

    @property
    def law(self) -> Law | None:
        """The distribution of each time, if the times are independent by construction."""
        return self.model.distribution.law if isinstance(self.model, Independent) else None

    @cached_property
    def shuffled(self) -> "Times":
        """The same times, in another random order in each replication."""
        sampling = self.sampling
        assert sampling

        def shuffle(index: int, replication: int) -> Floats:
            rng = sampling.stream(f"order of {self.role} {self.name}", replication)
            return shuffled(self.trace(index), rng)

        makers = [partial(shuffle, *pair) for pair in enumerate(sampling.replications)]
        return replace(self, traces=Traces(makers), in_order=self)

    @property
    def length(self) -> int:
        """Of a measured trace."""
        times = self.in_order or self
        return times.known.estimate.count if times.known else len(times.traces[0])

    def trace(self, index: int) -> Floats:
        """The trace of the replication at this place in `sampling`."""
        return self.traces[index if len(self.traces) > 1 else 0]


POISSON = Times("poisson", Independent(distribution=Exponential(rate=1)), role="arrivals")


@dataclass(frozen=True, eq=False)
class Queue:
    """First come, first served. The arrivals are rescaled so that each server's load is `rho`."""

    service: Times
    arrivals: Times
    rho: float
    servers: int = 1

    @property
    def is_poisson(self) -> bool:
        law = self.arrivals.law
        return law is not None and law.with_mean(1.0) == exponential()

    @property
    def is_log(self) -> bool:
        """Then it is served once, from empty, and is no steady state."""
        return self.arrivals.is_logged and self.service.model is None

    def require_one_server(self) -> None:
        if self.servers > 1:
            raise Unavailable("the method is for one server")

    def renewal_arrivals(self) -> Law:
        """The law of the gaps, for a method that needs one server and independent gaps."""
        self.require_one_server()
        if self.arrivals.law is None:
            raise Unavailable("the method needs independent interarrival times")
        return self.arrivals.law

    def trace_caution(self) -> str:
        """Whether measured times are too few for this utilization."""
        found = [(times.role, times.statistics.trace_caution(self.rho)) for times in self._measured]
        return " ".join(
            text if role == "service" else text.replace("The trace", "The trace of arrivals")
            for role, text in found
            if text
        )

    def percentile_caution(self, percent: float) -> str:
        """Whether they are too few for this percentile, however often they are served."""
        shortest = min((times.length for times in self._measured), default=None)
        return trace_percentile_caution(shortest, percent) if shortest else ""

    @property
    def _measured(self) -> list[Times]:
        return [times for times in (self.service, self.arrivals) if times.model is None]
