"""Every key of the configuration, with its type and limits. docs/configuration.md explains them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from corrq._support.schema import Number, Spec, Whole, suggestion
from corrq.models import Model
from corrq.statistics.run_length import MAX_CUSTOMERS
from corrq.study.config.arrivals import Arrivals, poisson
from corrq.study.config.fields import Ascending, Name, Several, Utilization

MAX_TOTAL_CUSTOMERS = 10**11  # in one case
MAX_KEPT_BYTES = 100 * 10**9


class MeasuredTrace(Spec):
    """Service times from a file, replayed in order."""

    kind: Literal["trace"]
    path: str
    column: str | Annotated[int, Field(strict=True)] | None = None
    drop_invalid: bool = False
    decimal: Literal[".", ","] | None = None
    sheet: str | Annotated[int, Field(strict=True)] | None = None
    encoding: str | None = None


class Stock(Spec):
    arrivals: Several[Arrivals] = Field(default_factory=lambda: [poisson()], min_length=1)
    utilizations: Ascending[Utilization] = Field(default=[0.7, 0.8, 0.9])
    holding: Annotated[Number, Field(gt=0, le=1e15)] = 1.0
    backorder: Ascending[Annotated[Number, Field(ge=0, le=1e15)]] = Field(default=[10.0, 80.0])


class Case(Spec):
    service: Annotated[Model | MeasuredTrace, Field(discriminator="kind")]
    title: Annotated[str, Field(max_length=200, coerce_numbers_to_str=True)] | None = None
    fit: Literal["auto", "power", "log", "anchored", "interpolate"] = "auto"
    fit_to: Literal["simulation", "exact"] = "simulation"
    arrivals: Several[Arrivals] = Field(default=[], max_length=20)
    stock: Stock | None = None

    @model_validator(mode="after")
    def _one_law_to_a_name(self) -> Self:
        groups = [self.arrivals, self.stock.arrivals if self.stock else []]
        laws = {a.name: a.distribution.law.with_mean(1.0) for group in groups for a in group}
        for group in groups:
            names = [arrivals.name for arrivals in group]
            for one in group:
                if names.count(one.name) > 1 or laws[one.name] != one.distribution.law.with_mean(1):
                    raise ValueError(f"two arrival laws are named {one.name}; rename one")
        return self

    @property
    def all_arrivals(self) -> list[Arrivals]:
        """Poisson, which the fit needs, and then the others."""
        others = [arrivals for arrivals in self.arrivals if arrivals.name != "poisson"]
        return [poisson(), *others]


class Simulation(Spec):
    replications: Annotated[Whole, Field(ge=1, le=100_000)]
    customers: Annotated[Whole, Field(ge=100, le=MAX_CUSTOMERS)]
    warmup: Annotated[Whole, Field(ge=0, le=MAX_CUSTOMERS)]
    jobs: Annotated[Whole, Field(ge=1, le=1000)]
    keep_traces: bool

    @model_validator(mode="after")
    def _within_reach(self) -> Self:
        if self.values > MAX_TOTAL_CUSTOMERS:
            raise ValueError(
                f"replications × (customers + warmup) is {self.values:,}, and the limit is "
                f"{MAX_TOTAL_CUSTOMERS:,}; lower one of them"
            )
        return self

    @property
    def values(self) -> int:
        """The number of service times that a case draws."""
        return self.replications * (self.customers + self.warmup)


class Scoreboard(Spec):
    models: Annotated[Whole, Field(ge=1, le=100_000)]
    customers: Annotated[Whole, Field(ge=1000, le=10_000_000)]
    jobs: Annotated[Whole, Field(ge=1, le=1000)]


class Config(Spec):
    seed: Annotated[Whole, Field(ge=0)]
    simulation: Simulation
    utilizations: Ascending[Utilization]
    select: Annotated[Several[Name], Field(min_length=1, max_length=200)]
    cases: dict[Name, Case]
    scoreboard: Scoreboard

    @model_validator(mode="after")
    def _selects_cases(self) -> Self:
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

    @property
    def selected(self) -> dict[str, Case]:
        return {name: self.cases[name] for name in self.select}
