"""What is asked about a case, as the stages take it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from pydantic import Field

from corrq._support.schema import Spec
from corrq.queueing.queue import Queue, Times
from corrq.queueing.stock import Costs
from corrq.queueing.target import Target
from corrq.study.config.arrivals import Arrivals

FitForm = Literal["auto", "power", "log", "anchored", "interpolate"]


class Grid(Spec):
    """Each kind of arrivals at each utilization."""

    arrivals: list[Arrivals] = Field(default=[])
    utilizations: list[float] = Field(default=[])
    servers: int = 1

    def queues(self, service: Times, known: Mapping[str, Times] | None = None) -> list[Queue]:
        """`known` holds the arrivals that an earlier stage has read or described, by name."""
        streams = [(known or {}).get(a.name) or a.times(service.sampling) for a in self.arrivals]
        queues = []
        for stream in streams:
            served = (
                service if stream.durations is None else replace(service, traces=[stream.durations])
            )
            queues += [Queue(served, stream, rho, self.servers) for rho in self.utilizations]
        return queues


class Questions(Spec):
    waits: Grid
    percentiles: list[float]
    target: Target | None
    stock: Grid
    holding: float
    backorder: list[float]
    fit: FitForm
    fit_to: Literal["simulation", "exact"]

    @property
    def costs(self) -> list[Costs]:
        return [Costs(self.holding, backorder) for backorder in self.backorder]
