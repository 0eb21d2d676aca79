"""The options of an analysis: the arguments of `corrq.analyze`, and the command's flags."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from corrq._support.messages import checked
from corrq._support.schema import Whole
from corrq.data.options import Reading
from corrq.queueing.target import Target
from corrq.statistics.curves import UTILIZATIONS
from corrq.study.config.arrivals import Arrivals, check_names, logged, poisson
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


class Options(Reading):
    arrivals: Several[Arrivals] = Field(default=[], max_length=20)
    utilizations: Ascending[Utilization] | None = None
    servers: Servers = 1
    percentiles: Percentiles = Field(default=list(PERCENTILES))
    target: Target | None = None
    holding: Holding | None = None
    backorder: Ascending[Backorder] | None = None
    fit: FitForm = "auto"
    fit_model: bool = False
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

    def config(self, path: str) -> Config:
        """The configuration with which the pipeline gives the same values."""
        costs = given(
            utilizations=self.utilizations, holding=self.holding, backorder=self.backorder
        )
        trace = MeasuredTrace(
            kind="trace", path=path, **self.model_dump(include={*Reading.model_fields})
        )
        own = [logged()] if trace.has_arrivals else []
        given_arrivals = [one for one in self.arrivals if one not in own]
        stock = Stock(arrivals=own + given_arrivals or [poisson()], **costs)
        settings: dict[str, object] = {"service": trace, "fit": self.fit, "arrivals": self.arrivals}
        settings |= {"servers": self.servers, "target": self.target, "fit_model": self.fit_model}
        case = checked(
            Case.model_validate, settings | {"stock": stock if self.servers == 1 else None}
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
