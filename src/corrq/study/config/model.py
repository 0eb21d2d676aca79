"""Every key of the configuration, with its type and limits. See docs/reference/configuration.md."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from corrq._support.schema import Number, Spec, Whole, suggestion
from corrq.data.traces import Sampling
from corrq.models import Process
from corrq.queueing.queue import MAX_CAPACITY
from corrq.queueing.target import Target
from corrq.statistics.curves import UTILIZATIONS
from corrq.statistics.run_length import MAX_CUSTOMERS
from corrq.study.config.arrivals import Arrivals, check_names, logged, poisson
from corrq.study.config.fields import (
    FROM_LOG,
    Ascending,
    Load,
    LossTarget,
    Name,
    Several,
    Title,
    Utilization,
    ascending,
    check_queue,
    given,
)
from corrq.study.config.questions import FitForm, Grid, Questions
from corrq.study.config.services import AnyService, MeasuredTrace
from corrq.study.config.short_forms import Patience
from corrq.study.config.staff import Staff
from corrq.study.config.steps import Steps
from corrq.study.config.sweeps import Sweep

SEED = 2009
MAX_CASES = 200
MAX_TOTAL_CUSTOMERS = 10**11  # in one case
MAX_KEPT_BYTES = 100 * 10**9


PERCENTILES = (50.0, 90.0, 99.0)

Capacity = Annotated[Whole, Field(ge=1, le=MAX_CAPACITY)]
Percentile = Annotated[Number, Field(gt=0, le=99.9999)]
Percentiles = Annotated[Several[Percentile], Field(max_length=20), AfterValidator(ascending)]
Holding = Annotated[Number, Field(gt=0, le=1e15)]
Backorder = Annotated[Number, Field(ge=0, le=1e15)]
Replications = Annotated[Whole, Field(ge=1, le=100_000)]
Customers = Annotated[Whole, Field(ge=100, le=MAX_CUSTOMERS)]
Seed = Annotated[Whole, Field(ge=0)]


_SHORTAGES = ("backorder", "lost_sale")


class Stock(Spec):
    arrivals: Several[Arrivals] = Field(default_factory=lambda: [poisson()], min_length=1)
    utilizations: Ascending[Load] = Field(default=[0.7, 0.8, 0.9])
    holding: Holding = 1.0
    backorder: Ascending[Backorder] | None = None
    lost_sale: Ascending[Backorder] | None = None

    @model_validator(mode="before")
    @classmethod
    def _backorders_by_default(cls, settings: object) -> object:
        if isinstance(settings, Mapping) and not given(**{k: settings.get(k) for k in _SHORTAGES}):
            return {**settings, "backorder": [10.0, 80.0]}
        return settings

    @model_validator(mode="after")
    def _is_stable(self) -> Self:
        if self.backorder and self.utilizations[-1] >= 1:
            raise ValueError(
                f"at a utilization of {self.utilizations[-1]:g} backorders grow without end; "
                "keep it below 1, or give only lost_sale"
            )
        return self


class Case(Spec):
    service: AnyService
    title: Title | None = None
    fit: FitForm = "auto"
    fit_to: Literal["simulation", "exact"] = "simulation"
    fit_model: bool = False
    arrivals: Several[Arrivals] = Field(default=[], max_length=20)
    servers: Staff | None = None  # 1, unless a log's waits call for `observed`
    capacity: Capacity | None = None
    patience: Patience | None = None
    utilizations: Ascending[Load] | None = None
    loss_target: LossTarget | None = None
    target: Target | None = None
    stock: Stock | None = None

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        self._check_replay()
        check_queue(self.utilizations or (), self.server_count, self.capacity, bool(self.patience))
        of_stock = self.stock.arrivals if self.stock else []
        check_names(self.arrivals, of_stock, [logged()] if self.has_log else [])
        if any(one.is_logged for one in [*self.arrivals, *of_stock]) and not self.has_log:
            raise ValueError("the arrivals `logged` need a trace with the key `arrival`")
        for name, trace in self.traces.items():
            if trace is not self.service and trace.by is not None and trace.group is None:
                raise ValueError(f"the arrivals {name} have `by`, and so need a `group`")
        if self.fit_model and self.model:
            raise ValueError("fit_model is for a service of the kind trace; leave it out")
        if self.stock and self.server_count > 1:
            raise ValueError(
                f"stock is for one server, and servers is {self.servers}; "
                "set stock to null, or servers to 1"
            )
        return self

    def _check_replay(self) -> None:
        if self.schedule and not self.has_log:
            raise ValueError("servers that come and go need a log: give `arrival`, or a number")
        if self.schedule == FROM_LOG and not self.has_waits:
            raise ValueError(
                "the servers can be observed only in a log with waits: give `start` or `wait`"
            )
        keys = self._needing_steady_state
        keys += self._needing_constant_servers if self.schedule else []
        if self.is_only_replayed and keys:
            cause = "servers that come and go" if self.schedule else "abandoned jobs"
            raise ValueError(f"a log with {cause} is only replayed; leave out {keys[0]}")

    @property
    def _needing_steady_state(self) -> list[str]:
        spared = [logged(), poisson()] if self.schedule and not self.has_abandoned else [logged()]
        others = [one for one in self.arrivals if one.name not in [x.name for x in spared]]
        asked = {"arrivals": others, "the stock and its costs": self.stock}
        return [key for key, value in (asked | {"fit_model": self.fit_model}).items() if value]

    @property
    def _needing_constant_servers(self) -> list[str]:
        return list(given(capacity=self.capacity, loss_target=self.loss_target))

    @property
    def server_count(self) -> int:
        """Of a steady queue."""
        return self.servers if isinstance(self.servers, int) else 1

    @property
    def schedule(self) -> str | None:
        """As its text, or `observed`."""
        return self.servers if isinstance(self.servers, str) else None

    @property
    def is_only_replayed(self) -> bool:
        """A log with shifts or abandoned jobs is not rescaled to other utilizations."""
        return self.has_log and (bool(self.schedule) or self.has_abandoned)

    @property
    def steps(self) -> Steps:
        return Steps.of(self)

    @property
    def has_abandoned(self) -> bool:
        return isinstance(self.service, MeasuredTrace) and bool(self.service.abandoned)

    @property
    def may_observe_servers(self) -> bool:
        """Whether its data are to decide between one server and `observed`."""
        needs_number = self._needing_steady_state or self._needing_constant_servers
        return self.servers is None and self.has_waits and not needs_number

    def with_observed_servers(self) -> Self:
        """A log without `servers` also keeps its rows for one server with Poisson arrivals."""
        kept = [] if self.has_abandoned else [poisson()]
        return self.model_copy(update={"servers": FROM_LOG, "arrivals": kept})

    @property
    def has_waits(self) -> bool:
        return isinstance(self.service, MeasuredTrace) and self.service.has_waits

    @property
    def model(self) -> Process | None:
        return None if isinstance(self.service, MeasuredTrace) else self.service

    @property
    def has_lost_sales(self) -> bool:
        return bool(self.stock and self.stock.lost_sale)

    @property
    def loses_customers(self) -> bool:
        """Whether any of its queues does, so that the report leads with that."""
        return self.steps.size or self.patience is not None

    @property
    def has_log(self) -> bool:
        return isinstance(self.service, MeasuredTrace) and self.service.has_arrivals

    @property
    def wait_arrivals(self) -> list[Arrivals]:
        """Poisson always comes first, since the fit needs it, and then a log's own."""
        if self.is_only_replayed:
            return [one for one in self.arrivals if one.name == "poisson"]
        given = [poisson(), logged()] if self.has_log else [poisson()]
        return given + [one for one in self.arrivals if one.name not in [x.name for x in given]]

    @property
    def streams(self) -> dict[str, Arrivals]:
        """The arrivals whose gaps can be autocorrelated, for waits or for stock, by name."""
        everything = [*self.wait_arrivals, *(self.stock.arrivals if self.stock else [])]
        return {arrivals.name: arrivals for arrivals in everything if arrivals.law is None}

    @property
    def traces(self) -> dict[str | None, MeasuredTrace]:
        """The data files: that of the service under None, and those of arrivals by name."""
        found = {None: self.service} | {
            name: self.service if it.is_logged else it.process for name, it in self.streams.items()
        }
        return {name: it for name, it in found.items() if isinstance(it, MeasuredTrace)}

    def questions(self, utilizations: list[float], percentiles: list[float]) -> Questions:
        stock = self.stock or Stock()
        stocked = Grid(arrivals=stock.arrivals, utilizations=stock.utilizations)
        return Questions(
            waits=Grid(
                arrivals=self.wait_arrivals,
                utilizations=self.utilizations or utilizations,
                servers=self.server_count,
                capacity=self.capacity,
                patience=self.patience,
            ),
            schedule=self.schedule,
            percentiles=percentiles,
            target=self.target,
            loss_target=self.loss_target,
            stock=stocked if self.steps.optimize_stock else Grid(),
            lost_sales=stocked if self.has_lost_sales else Grid(),
            holding=stock.holding,
            backorder=stock.backorder or [],
            lost_sale=stock.lost_sale or [],
        )


class Simulation(Spec):
    replications: Replications = 20
    customers: Customers = 1_000_000
    warmup: Annotated[Whole, Field(ge=0, le=MAX_CUSTOMERS)] = 1000
    jobs: Annotated[Whole, Field(ge=1, le=1000)] = 1
    keep_traces: bool = True
    estimate_from: Annotated[Whole, Field(ge=1)] = 200_000_000

    @model_validator(mode="after")
    def _within_reach(self) -> Self:
        check_total(self)
        return self

    @property
    def values(self) -> int:
        """The number of service times that a case draws."""
        return self.replications * (self.customers + self.warmup)

    def sampling(self, seed: int, case: str, first: int = 1, last: int | None = None) -> Sampling:
        return Sampling(seed, case, first, last or self.replications, self.customers, self.warmup)

    def sample(self, seed: int, case: str) -> Sampling:
        """The first replications, for the stages that cannot be shared among jobs."""
        enough = max(math.ceil(self.estimate_from / self.customers), 2)
        return self.sampling(seed, case, last=min(enough, self.replications))


def check_total(simulation: Simulation) -> None:
    if simulation.values > MAX_TOTAL_CUSTOMERS:
        raise ValueError(
            f"replications × (customers + warmup) is {simulation.values:,}, and the limit is "
            f"{MAX_TOTAL_CUSTOMERS:,}; lower one of them"
        )


class Scoreboard(Spec):
    models: Annotated[Whole, Field(ge=1, le=100_000)] = 120
    customers: Annotated[Whole, Field(ge=1000, le=10_000_000)] = 1_000_000
    jobs: Annotated[Whole, Field(ge=1, le=1000)] = 4


class Config(Spec):
    plugins: Several[str] = Field(default=[])
    seed: Seed = SEED
    simulation: Simulation = Field(default_factory=Simulation)
    utilizations: Ascending[Utilization] = Field(default=list(UTILIZATIONS))
    percentiles: Percentiles = Field(default=list(PERCENTILES))
    select: Annotated[Several[Name], Field(max_length=MAX_CASES)]
    cases: dict[Name, Case]
    sweeps: dict[Name, Sweep] = Field(default={}, max_length=MAX_CASES)
    scoreboard: Scoreboard = Field(default_factory=Scoreboard)

    @model_validator(mode="after")
    def _selects_cases(self) -> Self:
        if not (self.select or self.sweeps):
            raise ValueError("select must not be empty, unless there are sweeps")
        folded = [name.lower() for name in self.select]
        for name in self.select:
            if name not in self.cases:
                raise ValueError(f"select: no case is named {name}; {suggestion(name, self.cases)}")
            if folded.count(name.lower()) > 1:  # some file systems ignore letter case
                raise ValueError(f"select: {name} is there twice; remove or rename one")
        drawn = sum(case.service.kind != "trace" for case in self.selected.values())
        size = 4 * drawn * self.simulation.values
        if self.simulation.keep_traces and size > MAX_KEPT_BYTES:
            raise ValueError(
                f"simulation: the traces would take {size / 1e9:,.0f} GB, and the limit is "
                f"{MAX_KEPT_BYTES / 1e9:.0f} GB; set simulation.keep_traces to false"
            )
        return self

    @model_validator(mode="after")
    def _sweeps_cases(self) -> Self:
        folded = [name.lower() for name in self.sweeps]
        for name, sweep in self.sweeps.items():
            if sweep.case not in self.cases:
                remedy = suggestion(sweep.case, self.cases)
                raise ValueError(f"sweeps.{name}.case: no case is named {sweep.case}; {remedy}")
            if folded.count(name.lower()) > 1:
                raise ValueError(f"sweeps: {name} is there twice; rename one")
        return self

    @property
    def selected(self) -> dict[str, Case]:
        return {name: self.cases[name] for name in self.select}

    def questions(self, case: str) -> Questions:
        return self.cases[case].questions(self.utilizations, self.percentiles)

    def without_unselected(self) -> "Config":
        swept = {sweep.case: self.cases[sweep.case] for sweep in self.sweeps.values()}
        return self.model_copy(update={"cases": self.selected | swept})

    def as_settings(self) -> dict[str, Any]:
        """The cases in use and all else as plain data, which reads back as this."""
        return self.without_unselected().model_dump(exclude_none=True)
