"""What is asked about a case, as the stages take it."""

from collections.abc import Mapping, Sequence
from typing import Literal

from pydantic import Field

from corrq._support.arrays import Floats
from corrq._support.schema import Spec
from corrq.models.distributions import AnyDistribution
from corrq.queueing.quantities import Quantity, asked
from corrq.queueing.queue import Queue
from corrq.queueing.stock import Costs, LostSales
from corrq.queueing.target import Target
from corrq.queueing.times import LoggedTimes, Times
from corrq.study.config.arrivals import Arrivals

FitForm = Literal["auto", "power", "log", "anchored", "interpolate"]


class Grid(Spec):
    """Each kind of arrivals at each utilization."""

    arrivals: list[Arrivals] = Field(default=[])
    utilizations: list[float] = Field(default=[])
    servers: int = 1
    capacity: int | None = None
    patience: AnyDistribution | None = None

    def queue(self, service: Times, arrivals: Times, rho: float) -> Queue:
        patience = self.patience.law if self.patience else None
        return Queue(service, arrivals, rho, self.servers, self.capacity, patience)

    def queues(
        self,
        service: Times,
        known: Mapping[str, Times] | None = None,
        durations: Sequence[Floats] = (),
    ) -> list[Queue]:
        """`known` holds the arrivals that an earlier stage has read or described, by name.

        `durations` are the service times in the order of a log's own arrivals.
        """
        queues = []
        for arrivals in self.arrivals:
            stream = (known or {}).get(arrivals.name) or arrivals.times(service.sampling)
            served = LoggedTimes.of(service, durations) if arrivals.is_logged else service
            queues += [self.queue(served, stream, rho) for rho in self.utilizations]
        return queues


class Questions(Spec):
    waits: Grid  # without arrivals, for a log that is only replayed
    schedule: str | None  # of a log's servers, or `observed`
    percentiles: list[float]
    target: Target | None
    loss_target: float | None
    stock: Grid  # with backorders
    lost_sales: Grid
    holding: float
    backorder: list[float]
    lost_sale: list[float]
    fit: FitForm
    fit_to: Literal["simulation", "exact"]

    @property
    def arrivals(self) -> list[Arrivals]:
        return self.waits.arrivals + self.stock.arrivals + self.lost_sales.arrivals

    @property
    def has_fit(self) -> bool:
        waits = self.waits
        return (
            bool(waits.arrivals) and waits.servers == 1 and not (waits.capacity or waits.patience)
        )

    @property
    def lost_sale_costs(self) -> list[LostSales]:
        return [LostSales(self.holding, lost_sale) for lost_sale in self.lost_sale]

    @property
    def quantities(self) -> list[Quantity]:
        return asked(self.percentiles, self.target)

    @property
    def costs(self) -> list[Costs]:
        return [Costs(self.holding, backorder) for backorder in self.backorder]
