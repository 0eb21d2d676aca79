"""Arrival laws, as a configuration, a command line or a notebook writes them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, Self

from pydantic import model_serializer, model_validator

from corrq._support.schema import Spec, suggestion
from corrq.models import Distribution, Independent
from corrq.models.distributions import AnyDistribution, with_default_scale
from corrq.models.laws import Gamma
from corrq.queueing.queue import Times
from corrq.study.config.fields import Name

#: The key that the number in a short form of an arrival law stands for.
_SHORT_FORMS = {
    **dict.fromkeys(("poisson", "exponential", "deterministic", "uniform")),
    **dict.fromkeys(("gamma", "lognormal", "hyperexponential"), "scv"),
    "erlang": "stages",
    "weibull": "shape",
}


class Arrivals(Spec):
    """A named law of interarrival times, written as a distribution with a `name` among its keys."""

    name: Name
    distribution: AnyDistribution

    @model_validator(mode="before")
    @classmethod
    def _nest(cls, settings: object) -> object:
        if isinstance(settings, cls):
            settings = settings.model_dump()
        elif isinstance(settings, str):
            settings = _expand(settings)
        elif isinstance(settings, Distribution):
            settings = settings.model_dump(exclude_none=True)
        if not isinstance(settings, Mapping):
            raise ValueError("write an arrival law as {name: erlang2, kind: erlang, stages: 2}")
        law = {key: value for key, value in settings.items() if key != "name"}
        name = settings.get("name", _default_name(law))
        return {"name": name, "distribution": with_default_scale(law)}

    @model_validator(mode="after")
    def _poisson_is_poisson(self) -> Self:
        if self.name == "poisson" and not self.is_erlang(1):
            raise ValueError("the name poisson is kept for exponential gaps; choose another name")
        return self

    def is_erlang(self, stages: int) -> bool:
        return self.distribution.law.with_mean(1.0) == Gamma(1.0, stages)

    def times(self) -> Times:
        return Times(self.name, Independent(distribution=self.distribution))

    @model_serializer
    def _flatten(self) -> dict[str, Any]:
        return {"name": self.name, **self.distribution.model_dump(exclude_none=True)}


def check_names(*groups: Sequence[Arrivals]) -> None:
    """A name stands once in each group, and for the same arrivals in all."""
    laws = {a.name: a.distribution.law.with_mean(1.0) for group in groups for a in group}
    for group in groups:
        names = [arrivals.name for arrivals in group]
        for one in group:
            if names.count(one.name) > 1 or laws[one.name] != one.distribution.law.with_mean(1.0):
                raise ValueError(f"two arrival laws are named {one.name}; rename one")


def poisson() -> Arrivals:
    return Arrivals.model_validate("poisson")


def _expand(short: str) -> dict[str, Any]:
    """The settings behind a short form such as poisson, deterministic, erlang:2 or gamma:0.5."""
    match = re.fullmatch(r"([a-z]+)[-:= ]?([0-9.][0-9.e+-]*)?", short.strip().lower())
    kind, shape = match.groups() if match else (short, None)
    if kind not in _SHORT_FORMS:
        raise ValueError(f"unknown arrival law; {suggestion(kind, _SHORT_FORMS)}")
    key = _SHORT_FORMS[kind]
    if (key is None) != (shape is None):
        raise ValueError(f"write it as {kind}:{key.upper()}" if key else f"write it as just {kind}")
    if kind == "uniform":
        return {"kind": kind, "low": 0, "high": 2}
    return {"kind": kind.replace("poisson", "exponential")} | ({key: shape} if key else {})


def _default_name(law: Mapping[str, Any]) -> str:
    """For example erlang10, or gamma0_5 for a c² of 0.5."""
    if law.get("kind") == "exponential":
        return "poisson"
    shape = next((law[key] for key in ("stages", "scv", "shape") if key in law), "")
    return re.sub(r"[^A-Za-z0-9]", "_", f"{law.get('kind')}{shape}")[:48]
