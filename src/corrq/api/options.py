"""The options of an analysis: the arguments of `corrq.analyze`, and the command's flags."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from corrq._support.schema import Spec, Whole
from corrq.queueing.target import Target
from corrq.statistics.curves import UTILIZATIONS
from corrq.study.config.arrivals import Arrivals, check_names, poisson
from corrq.study.config.fields import Ascending, Several, Utilization, given
from corrq.study.config.model import (
    PERCENTILES,
    SEED,
    Backorder,
    Case,
    Config,
    Customers,
    Holding,
    Percentiles,
    Replications,
    Seed,
    Servers,
    Simulation,
    Stock,
    check_total,
)
from corrq.study.config.questions import FitForm
from corrq.study.config.services import MeasuredTrace

CASE = "trace"  # the name of an analysis's one case, from which its random numbers follow
_READING = {"column", "sheet", "drop_invalid", "decimal", "encoding"}


class Options(Spec):
    column: str | Annotated[int, Field(strict=True)] | None = None
    drop_invalid: bool = False
    decimal: Literal[".", ","] | None = None
    sheet: str | Annotated[int, Field(strict=True)] | None = None
    encoding: str | None = None

    arrivals: Several[Arrivals] = Field(default=[], max_length=20)
    utilizations: Ascending[Utilization] | None = None
    servers: Servers = 1
    percentiles: Percentiles = Field(default=list(PERCENTILES))
    target: Target | None = None
    holding: Holding | None = None
    backorder: Ascending[Backorder] | None = None
    fit: FitForm = "auto"
    replications: Replications | None = None
    customers: Customers | None = None
    seed: Seed = SEED
    cores: Annotated[Whole, Field(ge=1)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _none_is_the_default(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        target = settings.get("target")
        if isinstance(target, list | tuple) and len(target) == 2:
            settings = {**settings, "target": {"share": target[0], "within": target[1]}}
        return given(**settings)

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        check_names(self.arrivals)
        if self.servers > 1 and (self.holding or self.backorder):
            raise ValueError(f"stock is for one server, not {self.servers}; leave out the costs")
        check_total(self._simulation())
        return self

    @property
    def reading(self) -> dict[str, Any]:
        return self.model_dump(include=_READING)

    def config(self, path: str) -> Config:
        """The configuration with which the pipeline gives the same values."""
        costs = given(
            utilizations=self.utilizations, holding=self.holding, backorder=self.backorder
        )
        stock = Stock(arrivals=self.arrivals or [poisson()], **costs)
        case = Case(
            service=MeasuredTrace(kind="trace", path=path, **self.reading),
            fit=self.fit,
            arrivals=self.arrivals,
            servers=self.servers,
            target=self.target,
            stock=stock if self.servers == 1 else None,
        )
        return Config(
            seed=self.seed,
            simulation=self._simulation(),
            utilizations=self.utilizations or list(UTILIZATIONS),
            percentiles=self.percentiles,
            select=[CASE],
            cases={CASE: case},
        )

    def _simulation(self) -> Simulation:
        sizes = given(replications=self.replications, customers=self.customers)
        return Simulation.model_construct(**sizes)
