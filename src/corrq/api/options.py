"""The options of an analysis: the arguments of `corrq.analyze`, and the command's flags."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from corrq._support.messages import argument, checked
from corrq._support.schema import Whole
from corrq.data.options import Reading
from corrq.plugins import load_plugins
from corrq.queueing.target import Target
from corrq.statistics.curves import UTILIZATIONS
from corrq.study.config.arrivals import Arrivals, check_names, logged, poisson
from corrq.study.config.fields import Ascending, Load, LossTarget, Several, check_queue, given
from corrq.study.config.model import (
    PERCENTILES,
    SEED,
    Backorder,
    Capacity,
    Case,
    Config,
    Customers,
    Holding,
    Percentiles,
    Replications,
    Seed,
    Simulation,
    check_total,
)
from corrq.study.config.questions import FitForm
from corrq.study.config.services import MeasuredTrace
from corrq.study.config.short_forms import Patience
from corrq.study.config.staff import Staff

CASE = "trace"  # the name of an analysis's one case, from which its random numbers follow

_OF_CASE = {"fit", "fit_model", "servers", "capacity", "patience", "loss_target", "target"}


class Options(Reading):
    plugin: list[str] = Field(default=[])
    arrivals: Several[Arrivals] = Field(default=[], max_length=20)
    utilizations: Ascending[Load] | None = None
    servers: Staff | None = None
    capacity: Capacity | None = None
    patience: Patience | None = None
    loss_target: LossTarget | None = None
    percentiles: Percentiles = Field(default=list(PERCENTILES))
    target: Target | None = None
    holding: Holding | None = None
    backorder: Ascending[Backorder] | None = None
    lost_sale: Ascending[Backorder] | None = None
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
        check_queue(self._loads(), self._server_count, self.capacity, bool(self.patience))
        if self._server_count > 1 and self._costs():
            raise ValueError(f"stock is for one server, not {self.servers}; leave out the costs")
        check_total(self._simulation())
        return self

    @classmethod
    def checked(cls, settings: Mapping[str, Any], as_flags: bool = False) -> Self:
        """The plug-ins are loaded first, since the other options may name what they define."""
        paths = settings.get("plugin") or []
        files = argument(
            "plugin", paths if isinstance(paths, list | tuple) else [paths], list[Path]
        )
        load_plugins(files)
        plugins = [str(file.absolute()) for file in files]
        return checked(cls.model_validate, {**settings, "plugin": plugins}, as_flags=as_flags)

    def config(self, path: str, with_stock: bool = True) -> Config:
        """The configuration with which the pipeline gives the same values.

        One server also gets stock at the default costs, unless that is not wanted.
        """
        trace = MeasuredTrace(
            kind="trace", path=path, **self.model_dump(include={*Reading.model_fields})
        )
        own = [logged()] if trace.has_arrivals else []
        given_arrivals = [one for one in self.arrivals if one not in own]
        settings = self.model_dump(include=_OF_CASE) | {"service": trace, "arrivals": self.arrivals}
        can_leave = self.capacity or self.patience
        is_plain = not (
            can_leave or self.loss_target or self.abandoned or self.servers not in (None, 1)
        )
        if self._costs() or (is_plain and with_stock):
            of_stock = given(utilizations=self.utilizations, **self._costs())
            settings["stock"] = {"arrivals": own + given_arrivals or [poisson()], **of_stock}
        stable = [rho for rho in self._loads() if rho < 1]
        settings |= {"utilizations": self._loads()} if stable != self._loads() else {}
        case = checked(Case.model_validate, settings)
        return Config(
            plugins=self.plugin,
            seed=self.seed,
            simulation=self._simulation(),
            utilizations=stable or list(UTILIZATIONS),
            percentiles=self.percentiles,
            select=[CASE],
            cases={CASE: case},
        )

    @property
    def has_costs(self) -> bool:
        return bool(self._costs())

    @property
    def _server_count(self) -> int:
        return self.servers if isinstance(self.servers, int) else 1

    def _costs(self) -> dict[str, Any]:
        return given(holding=self.holding, backorder=self.backorder, lost_sale=self.lost_sale)

    def _loads(self) -> list[float]:
        """Those of the waits. Lost sales may have a load that the queue itself cannot."""
        loads = self.utilizations or []
        is_for_stock = self.lost_sale and not (self.capacity or self.patience)
        return [rho for rho in loads if rho < 1] if is_for_stock else loads

    def _simulation(self) -> Simulation:
        sizes = given(replications=self.replications, customers=self.customers)
        return Simulation.model_construct(**sizes)
