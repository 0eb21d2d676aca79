"""Service times or interarrival times: of a model, measured, logged or shuffled."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Literal, Self, TypeVar

from corrq._support.arrays import Floats
from corrq.data.shuffling import shuffled
from corrq.data.traces import Sampling, Traces
from corrq.models import Exponential, Independent, Process
from corrq.models.laws import Law
from corrq.models.process import ExactStatistics
from corrq.statistics.estimation import estimate_traces
from corrq.statistics.moments import Moments, Statistics

T = TypeVar("T")
Role = Literal["service", "arrivals"]

_NO_REPLICATIONS = Sampling(0, "", 1, 0, 0, 0)


class Times(ABC):
    """A sequence of times, with a trace for each replication or one for all.

    A step that needs only their statistics gets them by `with_statistics`, and has no traces.
    """

    model: Process | None = None
    #: They are one finite sample of their process.
    is_measured = True
    #: They belong to the other stream of their queue, job by job.
    is_logged = False
    #: Each replication has a trace of its own.
    is_random = False
    #: I(ρ) is fitted to their exact waits with Poisson arrivals, if the model has those.
    fits_exact_waits = False

    def __init__(
        self,
        name: str,
        traces: Sequence[Floats] = (),
        sampling: Sampling | None = None,
        role: Role = "service",
    ) -> None:
        self.name, self.traces, self.role = name, traces, role
        self.sampling = sampling or _NO_REPLICATIONS
        #: What functions of these times gave, such as their statistics or their I(ρ).
        self._cache: dict[object, Any] = {}

    def __getstate__(self) -> dict[str, Any]:
        """Without the cache, some of which cannot be pickled."""
        return vars(self) | {"_cache": {}}

    def cached(self, function: Callable[["Times"], T]) -> T:
        """`function(self)`, computed once for all queues that share these times."""
        if function not in self._cache:
            self._cache[function] = function(self)
        return self._cache[function]

    def if_cached(self, function: Callable[["Times"], T]) -> T | None:
        return self._cache.get(function)

    def with_cached(self, function: Callable[["Times"], T], value: T) -> Self:
        """A copy for which `cached(function)` gives this value, which an earlier step found."""
        other = copy.copy(self)
        other._cache = self._cache_for_copy() | {function: value}
        return other

    def with_statistics(self, statistics: Statistics) -> Self:
        return self.with_cached(_statistics, statistics)

    def _cache_for_copy(self) -> dict[object, Any]:
        cache = self._cache.copy()  # to which another thread may be adding
        cache.pop(_shuffle, None)
        return cache

    @property
    def law(self) -> Law | None:
        """The distribution of each time, if the times are independent by construction."""
        return self.model.distribution.law if isinstance(self.model, Independent) else None

    @property
    def constants(self) -> list[float]:
        """The values that their model takes again and again."""
        suppliers = self.model.suppliers() if self.model else None
        return [law.mean for law in suppliers.laws if law.scv == 0] if suppliers else []

    @property
    def has_repeats(self) -> bool:
        """As constant times have, and those that were measured in whole units."""
        if not self.is_measured:
            return bool(self.constants)
        first = self.trace(0)[:1000].tolist()
        return len(set(first)) < 0.9 * len(first)

    @property
    def statistics(self) -> Statistics:
        return self.cached(_statistics)

    @property
    def moments(self) -> Moments:
        return self.statistics.moments

    @property
    def shuffled(self) -> "Times":
        return self.cached(_shuffle)

    @property
    def length(self) -> int:
        """Of measured times."""
        return len(self.traces[0]) if len(self.traces) else self.statistics.estimate.count

    def trace(self, index: int) -> Floats:
        """The trace of the replication at this place in `sampling`."""
        return self.traces[index if len(self.traces) > 1 else 0]

    def mean(self, index: int) -> float:
        """The mean that sets the utilization in that replication."""
        return float(self.trace(index).mean())

    def reordered(self, index: int, replication: int) -> Floats:
        """That trace in a random order."""
        rng = self.sampling.stream(f"order of {self.role} {self.name}", replication)
        return shuffled(self.trace(index), rng)

    @abstractmethod
    def estimate(self) -> Statistics:
        """Their statistics, from scratch."""


def _statistics(times: Times) -> Statistics:
    return times.estimate()


class ModelTimes(Times):
    """Those of a model. Without `traces`, they are drawn when they are asked for."""

    model: Process
    is_measured, is_random = False, True

    def __init__(
        self,
        name: str,
        model: Process,
        sampling: Sampling | None = None,
        role: Role = "service",
        traces: Sequence[Floats] = (),
    ) -> None:
        if sampling and not len(traces):
            purpose = "service" if role == "service" else f"arrivals {name}"
            traces = Traces.drawn(model, sampling, purpose)
        super().__init__(name, traces, sampling, role)
        self.model = model

    def estimate(self) -> Statistics:
        exact = self.model.exact_statistics() if self.model.has_exact_statistics else None
        return Statistics(estimate_traces(self.traces), exact, is_of_model=True)

    @property
    def moments(self) -> Moments:
        """With no trace drawn where the model gives them all."""
        if self.model.has_exact_statistics and not self.if_cached(_statistics):
            exact = self.cached(_exact_statistics)
            if exact.scv is not None:
                return Moments(exact.mean, exact.scv, exact.limit_dispersion)
        return self.statistics.moments

    def mean(self, index: int) -> float:
        return self.model.mean if self.model.has_exact_statistics else super().mean(index)


class MeasuredTimes(Times):
    """One trace, which is served in a cycle."""

    def estimate(self) -> Statistics:
        return Statistics(estimate_traces(self.traces))


class LoggedTimes(MeasuredTimes):
    """A log's durations, or the gap after each of its jobs, in order of arrival."""

    is_logged = True

    @classmethod
    def of(cls, service: Times, durations: Sequence[Floats]) -> "LoggedTimes":
        """The same service times in order of arrival, with all that is known of them."""
        logged = cls(service.name, durations, service.sampling)
        logged._cache = service._cache_for_copy()
        return logged


class ShuffledTimes(Times):
    """The same times, in another random order in each replication."""

    is_random = True

    def __init__(self, in_order: Times) -> None:
        places = enumerate(in_order.sampling.replications)
        traces = Traces([partial(in_order.reordered, *place) for place in places])
        super().__init__(in_order.name, traces, in_order.sampling, in_order.role)
        self.in_order = in_order
        self.is_measured, self.is_logged = in_order.is_measured, in_order.is_logged

    def estimate(self) -> Statistics:
        return self.in_order.statistics.shuffled()

    @property
    def constants(self) -> list[float]:
        return self.in_order.constants

    @property
    def has_repeats(self) -> bool:
        return self.in_order.has_repeats

    @property
    def length(self) -> int:
        return self.in_order.length

    def mean(self, index: int) -> float:
        return super().mean(index) if self.is_measured else self.in_order.mean(index)


def _shuffle(times: Times) -> Times:
    return ShuffledTimes(times)


def _exact_statistics(times: Times) -> ExactStatistics:
    assert times.model
    return times.model.exact_statistics()


POISSON = ModelTimes("poisson", Independent(distribution=Exponential(rate=1)), role="arrivals")
