"""What is asked about a case, as the stages take it."""

from typing import Annotated

from pydantic import AfterValidator, Field

from corrq._support.schema import Spec, suggestion
from corrq.models.distributions import AnyDistribution
from corrq.queueing.quantities import asked
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Quantity
from corrq.queueing.stock import Costs, LostSales
from corrq.queueing.target import Target
from corrq.queueing.times import Times
from corrq.statistics.curves import FORMS, INTERPOLATE
from corrq.study.config.arrivals import Arrivals


def _known_form(name: str) -> str:
    if name not in (names := ["auto", *FORMS, INTERPOLATE]):
        raise ValueError(f"unknown value; {suggestion(name, names)}")
    return name


FitForm = Annotated[str, AfterValidator(_known_form)]


class Grid(Spec):
    """Each kind of arrivals at each utilization."""

    arrivals: list[Arrivals] = Field(default=[])
    utilizations: list[float] = Field(default=[])
    servers: int = 1
    capacity: int | None = None
    patience: AnyDistribution | None = None

    def queue(self, service: Times, arrivals: Times, rho: float) -> QueueingSystem:
        patience = self.patience.law if self.patience else None
        return QueueingSystem(service, arrivals, rho, self.servers, self.capacity, patience)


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

    @property
    def arrivals(self) -> list[Arrivals]:
        return self.waits.arrivals + self.stock.arrivals + self.lost_sales.arrivals

    @property
    def lost_sale_costs(self) -> list[LostSales]:
        return [LostSales(self.holding, lost_sale) for lost_sale in self.lost_sale]

    @property
    def quantities(self) -> list[Quantity]:
        return asked(self.percentiles, self.target)

    @property
    def costs(self) -> list[Costs]:
        return [Costs(self.holding, backorder) for backorder in self.backorder]
