"""The output of one station, which is the input of the next in a line."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, Field, PlainValidator, SerializeAsAny

from corrq._support.arrays import Floats
from corrq._support.compiled import kernel
from corrq._support.schema import Number, Whole, of_its_kind
from corrq.models.distributions import DISTRIBUTIONS, Distribution, Exponential, with_default_scale
from corrq.models.independent import Independent
from corrq.models.laws import exponential
from corrq.models.markov import MarkovArrivals, SecondOrder
from corrq.models.process import PROCESSES, ExactStatistics, Process
from corrq.models.short_forms import expand

_STEP = 2**13  # customers between restarts of the clock, which keep late gaps as precise as early
_RELAXATIONS = 10  # in the warm-up
_LONGEST_WARMUP = 20_000_000
_MEASURED = (
    "an earlier station needs a model, not measured times. Fit one with `corrq analyze FILE "
    "--fit-model` and use its `service`, or give the measured times between the station's "
    "departures as the next one's arrivals"
)


def _stream(given: Any) -> Any:
    """A process, a distribution or its short form, also as a case's `arrivals` would have it."""
    if isinstance(given, list) and given and isinstance(given[0], str | Mapping):
        if len(given) > 1:
            raise ValueError("give one stream, not a list; a sweep can try several")
        given = given[0]
    if isinstance(given, str):
        given = expand(given, "distribution")
    if isinstance(given, Mapping):
        given = {key: value for key, value in given.items() if key != "name"}
        if given.keys() == {"process"}:
            return _stream(given["process"])
        if given.get("kind") == "trace":
            raise ValueError(_MEASURED)
    elif np.ndim(given):
        raise ValueError(_MEASURED)
    return of_its_kind(
        with_default_scale(given), {**PROCESSES, **DISTRIBUTIONS}, Process, Distribution
    )


def _stable(rho: float) -> float:
    if not 1e-6 <= rho < 1:
        raise ValueError(
            "a station's utilization must be at least 1e-6, and below 1; the departures of one "
            "server that is never idle are its service times, so give that process instead"
        )
    return rho


Stream = SerializeAsAny[Annotated[Any, PlainValidator(_stream)]]


class Departures(Process):
    """The times between departures from an earlier station, which has endless room.

    Parameters
    ----------
    service
        That station's service times: a process, a distribution, or a short form such as "erlang:2".
    rho
        Its utilization, to which its arrivals are rescaled.
    arrivals
        Its interarrival times, in the same forms, and by default Poisson. Other `Departures` make
        a longer line.
    servers
        Its number of servers. They take the jobs in order of arrival.

    References
    ----------
    Burke, "The output of a queuing system", Operations Research 4, 1956.
    """

    kind: Literal["departures"] = "departures"
    service: Stream
    rho: Annotated[Number, AfterValidator(_stable)]
    arrivals: Stream | None = None
    servers: Annotated[Whole, Field(ge=1, le=10_000)] = 1

    @property
    def service_process(self) -> Process:
        return _as_process(self.service)

    @property
    def arrival_process(self) -> Process:
        return _as_process(self.arrivals or Exponential(rate=1))

    @property
    def has_exact_statistics(self) -> bool:
        return all(process.has_exact_statistics for process in self._processes())

    @property
    def mean(self) -> float:
        return self.service_process.mean / (self.servers * self.rho)

    def blocks(self, rng: np.random.Generator) -> Iterator[Floats]:
        warmup = min(_RELAXATIONS * self._relaxation() + 30 * self.servers, _LONGEST_WARMUP)
        # Each stream has its own generator, so that neither's blocks can move the other's values.
        seeds = rng.integers(2**63, size=(2, 2))
        of_gaps, of_service = (np.random.Generator(np.random.SFC64(seed)) for seed in seeds)
        steps = self._from_empty(
            self.arrival_process.blocks(of_gaps), self.service_process.blocks(of_service)
        )
        return itertools.islice(steps, 1 + math.ceil(warmup / _STEP), None)

    def second_order(self, lags: int) -> SecondOrder:
        """Whatever arrives departs, so the long-run dispersion is that of the arrivals."""
        if self._is_poisson():
            return SecondOrder(self.mean**2, np.zeros(lags), self.mean**2)
        arrivals, service = (p.exact_statistics(1) for p in self._processes())
        variance = 0.0 if arrivals.scv == service.scv == 0 else None
        return SecondOrder(variance, np.empty(0), arrivals.limit_dispersion * self.mean**2)

    def exact_statistics(self, lags: int = 1000) -> ExactStatistics:
        memory = 0.0 if self._is_poisson() else self._memory()
        return replace(super().exact_statistics(lags), upstream_memory=memory)

    def markov_arrivals(self) -> MarkovArrivals:
        if not self._is_poisson():
            return super().markov_arrivals()
        return MarkovArrivals(-np.eye(1) / self.mean, np.eye(1) / self.mean)

    def _from_empty(
        self, arrivals: Iterator[Floats], service: Iterator[Floats]
    ) -> Iterator[Floats]:
        """The first `servers` values are zeros, and the next is the time of the first departure."""
        free_at, latest = np.zeros(self.servers), 0.0
        scale = self.mean / self.arrival_process.mean
        for gaps, times in zip(_in_steps(arrivals), _in_steps(service), strict=True):
            clock = np.cumsum(scale * gaps)
            departures = _depart(clock, times, free_at)
            yield np.diff(departures, prepend=latest)
            latest = departures[-1] - clock[-1]
            free_at -= clock[-1]

    def _processes(self) -> tuple[Process, Process]:
        return self.arrival_process, self.service_process

    def _is_poisson(self) -> bool:
        """Burke's theorem: the departures of M/M/c are a Poisson process."""
        return all(map(_is_exponential, self._processes()))

    def _relaxation(self) -> float:
        """The number of customers over which this station forgets its state."""
        arrivals, service = map(_dispersion_bound, self._processes())
        return 2 * (arrivals + service) / (1 - self.rho) ** 2 + self.servers * (1 + service) / 2

    def _memory(self) -> float:
        """The longest relaxation in the line."""
        earlier = self.arrivals._memory() if isinstance(self.arrivals, Departures) else 0.0
        return max(self._relaxation(), earlier)


def _as_process(stream: Any) -> Process:
    return stream if isinstance(stream, Process) else Independent(distribution=stream)


def _is_exponential(process: Process) -> bool:
    if isinstance(process, Departures):
        return process._is_poisson()
    law = process.distribution.law if isinstance(process, Independent) else None
    return law == exponential(process.mean)


def _dispersion_bound(process: Process) -> float:
    """About the most that the index of dispersion reaches, at any block length."""
    if isinstance(process, Departures):
        return max(map(_dispersion_bound, process._processes()))
    statistics = process.exact_statistics(1)
    return max(statistics.limit_dispersion, statistics.scv or 0.0)


def _in_steps(blocks: Iterator[Floats]) -> Iterator[Floats]:
    held = np.empty(0)
    for block in blocks:
        held = np.concatenate([held, block])
        while len(held) >= _STEP:
            yield held[:_STEP]
            held = held[_STEP:]


@kernel("float64[::1](float64[::1], float64[::1], float64[::1])")
def _depart(arrivals: Floats, times: Floats, free_at: Floats) -> Floats:
    """Each job takes the server at the top of the heap `free_at`, whose last job has then left.

    No server can come free before that one, so the departures come out in order of time.
    """
    departures, servers = np.empty(len(arrivals)), len(free_at)
    for job in range(len(arrivals)):
        departures[job] = free_at[0]
        end = max(free_at[0], arrivals[job]) + times[job]
        place, child = 0, 1
        while child < servers:
            if child + 1 < servers and free_at[child + 1] < free_at[child]:
                child += 1
            if free_at[child] >= end:
                break
            free_at[place] = free_at[child]
            place, child = child, 2 * child + 1
        free_at[place] = end
    return departures
