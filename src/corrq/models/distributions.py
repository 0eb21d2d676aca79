"""Distributions as a configuration spells them. Each has its mathematics in `law`."""

import functools
import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, TypeAdapter, model_validator

from corrq._support.schema import Number, Scale, Spec, Whole
from corrq.models import laws
from corrq.models.laws.base import Distribution

Variability = Annotated[Number, Field(ge=1e-6, le=1e3)]


class ExponentialSpec(Spec):
    kind: Literal["exponential"]
    rate: Scale

    @property
    def law(self) -> Distribution:
        return laws.exponential(1 / self.rate)


class ErlangSpec(Spec):
    kind: Literal["erlang"]
    stages: Annotated[Whole, Field(ge=1, le=1_000_000)]
    rate: Scale

    @property
    def law(self) -> Distribution:
        return laws.Gamma(self.stages / self.rate, self.stages)


class DeterministicSpec(Spec):
    kind: Literal["deterministic"]
    value: Scale

    @property
    def law(self) -> Distribution:
        return laws.Deterministic(self.value)


class UniformSpec(Spec):
    kind: Literal["uniform"]
    low: Annotated[Number, Field(ge=0)]
    high: Scale

    @model_validator(mode="after")
    def _has_width(self) -> Self:
        if self.high - self.low <= 1e-6 * self.high:
            raise ValueError(
                f"high ({self.high:g}) must exceed low ({self.low:g}); "
                "for a constant, use the kind deterministic"
            )
        return self

    @property
    def law(self) -> Distribution:
        total = self.low + self.high
        return laws.Uniform(total / 2, (self.high - self.low) / total)


class WeibullSpec(Spec):
    kind: Literal["weibull"]
    shape: Annotated[Number, Field(ge=0.15, le=1000)]
    scale: Scale | None = None
    mean: Scale | None = None

    @model_validator(mode="after")
    def _has_one_scale(self) -> Self:
        if (self.scale is None) == (self.mean is None):
            raise ValueError("give exactly one of scale and mean")
        return self

    @property
    def law(self) -> Distribution:
        mean = self.scale * math.gamma(1 + 1 / self.shape) if self.scale else self.mean
        assert mean is not None
        return laws.exponential(mean) if self.shape == 1 else laws.Weibull(mean, self.shape)


class GammaSpec(Spec):
    kind: Literal["gamma"]
    mean: Scale
    scv: Variability

    @property
    def law(self) -> Distribution:
        return laws.Gamma(self.mean, 1 / self.scv)


class LognormalSpec(Spec):
    kind: Literal["lognormal"]
    mean: Scale
    scv: Variability

    @property
    def law(self) -> Distribution:
        return laws.Lognormal(self.mean, self.scv)


class HyperexponentialSpec(Spec):
    kind: Literal["hyperexponential"]
    mean: Scale
    scv: Annotated[Number, Field(ge=1, le=1e3)]

    @property
    def law(self) -> Distribution:
        return laws.Hyperexponential(self.mean, self.scv)


DistributionSpec = Annotated[
    ExponentialSpec
    | ErlangSpec
    | DeterministicSpec
    | UniformSpec
    | WeibullSpec
    | GammaSpec
    | LognormalSpec
    | HyperexponentialSpec,
    Field(discriminator="kind"),
]

_SCALE_KEYS = {
    "exponential": "rate",
    "erlang": "rate",
    "deterministic": "value",
    "weibull": "mean",
    "gamma": "mean",
    "lognormal": "mean",
    "hyperexponential": "mean",
}


def with_default_scale(settings: object) -> object:
    """Fill in the scale that an arrival law may leave out, since it is rescaled anyway."""
    if not isinstance(settings, Mapping) or settings.get("scale") is not None:
        return settings
    key = _SCALE_KEYS.get(str(settings.get("kind")))
    return {key: 1.0, **settings} if key else settings


@functools.cache
def _adapter() -> TypeAdapter[DistributionSpec]:
    return TypeAdapter(DistributionSpec)


def parse_distribution(settings: Mapping[str, Any]) -> Distribution:
    """The distribution that these settings describe, with scale 1 if they give none."""
    return _adapter().validate_python(with_default_scale(settings)).law
