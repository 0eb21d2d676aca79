"""Arrival laws, as a configuration, a command line or a notebook writes them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, Self

from pydantic import model_serializer, model_validator

from corrq._support.arrays import Floats
from corrq._support.schema import Spec
from corrq.data.traces import Sampling
from corrq.models import Distribution, Independent, Process
from corrq.models.distributions import AnyDistribution, with_default_scale
from corrq.models.laws import GammaLaw, Law
from corrq.models.process import PROCESSES
from corrq.models.short_forms import expand
from corrq.queueing.queue import LOGGED
from corrq.queueing.times import LoggedTimes, MeasuredTimes, ModelTimes, Times
from corrq.study.config.fields import Name
from corrq.study.config.services import AnyService


class Arrivals(Spec):
    """Named interarrival times: a distribution with `name` among its keys, or a `process`.

    With neither, they are those of the case's own log.
    """

    name: Name
    distribution: AnyDistribution | None = None
    process: AnyService | None = None

    @model_validator(mode="before")
    @classmethod
    def _nest(cls, settings: object) -> object:
        if isinstance(settings, cls):
            settings = settings.model_dump()
        if isinstance(settings, str | Mapping) and settings in (LOGGED, {"name": LOGGED}):
            return {"name": LOGGED}
        if isinstance(settings, str):
            settings = expand(settings)
        elif isinstance(settings, Process):
            settings = {"name": _default_name({"kind": settings.kind}), "process": settings}
        elif isinstance(settings, Distribution):
            settings = settings.model_dump(exclude_none=True)
        if not isinstance(settings, Mapping):
            raise ValueError("write an arrival law as {name: erlang2, kind: erlang, stages: 2}")
        law = {key: value for key, value in settings.items() if key != "name"}
        if law.get("process") is not None:
            if len(law) > 1:
                raise ValueError("give either a `process` or a distribution's keys, not both")
            kind = law["process"].get("kind") if isinstance(law["process"], Mapping) else None
            return {"name": settings.get("name", _default_name({"kind": kind})), **law}
        if law.get("kind") in ("trace", *PROCESSES):
            raise ValueError(f"write it as {{name: NAME, process: {{kind: {law['kind']}, ...}}}}")
        name = settings.get("name", _default_name(law))
        return {"name": name, "distribution": with_default_scale(law)}

    @model_validator(mode="after")
    def _poisson_is_poisson(self) -> Self:
        if self.name == "poisson" and not self.is_erlang(1):
            raise ValueError("the name poisson is kept for exponential gaps; choose another name")
        return self

    @property
    def is_logged(self) -> bool:
        return not (self.distribution or self.process)

    @property
    def model(self) -> Process | None:
        if self.distribution:
            return Independent(distribution=self.distribution)
        return self.process if isinstance(self.process, Process) else None

    @property
    def law(self) -> Law | None:
        """With mean 1, if the gaps are independent by construction."""
        law = self.times().law
        return law and law.with_mean(1.0)

    def is_erlang(self, stages: int) -> bool:
        return self.law == GammaLaw(1.0, stages)

    def times(self, sampling: Sampling | None = None, measured: Sequence[Floats] = ()) -> Times:
        if self.model:
            return ModelTimes(self.name, self.model, sampling, "arrivals")
        kind = LoggedTimes if self.is_logged else MeasuredTimes
        return kind(self.name, measured, sampling, "arrivals")

    @model_serializer
    def _flatten(self) -> dict[str, Any]:
        if self.process:
            return {"name": self.name, "process": self.process.model_dump(exclude_none=True)}
        law = self.distribution.model_dump(exclude_none=True) if self.distribution else {}
        return {"name": self.name, **law}


def check_names(*groups: Sequence[Arrivals]) -> None:
    """A name stands once in each group, and for the same arrivals in all."""
    meanings = {one.name: one.law or one.process for group in groups for one in group}
    for group in groups:
        names = [arrivals.name for arrivals in group]
        for one in group:
            if names.count(one.name) > 1 or meanings[one.name] != (one.law or one.process):
                raise ValueError(f"two arrival laws are named {one.name}; rename one")


def logged() -> Arrivals:
    return Arrivals.model_validate(LOGGED)


def poisson() -> Arrivals:
    return Arrivals.model_validate("poisson")


def _default_name(law: Mapping[str, Any]) -> str:
    """For example erlang10, or gamma0_5 for a c² of 0.5."""
    if law.get("kind") == "exponential":
        return "poisson"
    shape = next((law[key] for key in ("stages", "scv", "shape") if key in law), "")
    return re.sub(r"[^A-Za-z0-9]", "_", f"{law.get('kind')}{shape}")[:48]
