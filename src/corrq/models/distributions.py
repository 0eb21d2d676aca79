"""Distributions, as a configuration or a notebook writes them. `law` has their mathematics."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from corrq._support.schema import Number, Scale, Whole
from corrq.models import laws
from corrq.models.base import Model
from corrq.models.laws.base import Law

Variability = Annotated[Number, Field(ge=1e-6, le=1e3)]


class Distribution(Model):
    """The base of all distributions. As service or arrivals, one gives independent times."""

    kind: str

    @property
    @abstractmethod
    def law(self) -> Law:
        """Its mean, c², quantiles, transforms and random draws."""


class Exponential(Distribution):
    """The exponential distribution of this `rate`, with mean 1 / rate."""

    kind: Literal["exponential"] = "exponential"
    rate: Scale

    @property
    def law(self) -> Law:
        return laws.exponential(1 / self.rate)


class Erlang(Distribution):
    """The sum of `stages` exponential times of this `rate` each: Eq. 3 of the paper."""

    kind: Literal["erlang"] = "erlang"
    stages: Annotated[Whole, Field(ge=1, le=1_000_000)]
    rate: Scale

    @property
    def law(self) -> Law:
        return laws.GammaLaw(self.stages / self.rate, self.stages)


class Deterministic(Distribution):
    """Always the same `value`."""

    kind: Literal["deterministic"] = "deterministic"
    value: Scale

    @property
    def law(self) -> Law:
        return laws.DeterministicLaw(self.value)


class Uniform(Distribution):
    """Uniform from `low` to `high`."""

    kind: Literal["uniform"] = "uniform"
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
    def law(self) -> Law:
        total = self.low + self.high
        return laws.UniformLaw(total / 2, (self.high - self.low) / total)


class Weibull(Distribution):
    """P(X > x) = exp(-(x / scale)^shape). Give `shape`, and either `scale` or `mean`."""

    kind: Literal["weibull"] = "weibull"
    shape: Annotated[Number, Field(ge=0.15, le=1000)]
    scale: Scale | None = None
    mean: Scale | None = None

    @model_validator(mode="after")
    def _has_one_scale(self) -> Self:
        if (self.scale is None) == (self.mean is None):
            raise ValueError("give exactly one of scale and mean")
        return self

    @property
    def law(self) -> Law:
        mean = self.scale * math.gamma(1 + 1 / self.shape) if self.scale else self.mean
        assert mean is not None
        return laws.exponential(mean) if self.shape == 1 else laws.WeibullLaw(mean, self.shape)


class Gamma(Distribution):
    """The gamma distribution of this `mean` and squared coefficient of variation `scv`."""

    kind: Literal["gamma"] = "gamma"
    mean: Scale
    scv: Variability

    @property
    def law(self) -> Law:
        return laws.GammaLaw(self.mean, 1 / self.scv)


class Lognormal(Distribution):
    """The lognormal distribution of this `mean` and squared coefficient of variation `scv`."""

    kind: Literal["lognormal"] = "lognormal"
    mean: Scale
    scv: Variability

    @property
    def law(self) -> Law:
        return laws.LognormalLaw(self.mean, self.scv)


class Hyperexponential(Distribution):
    """Two exponentials that contribute equally to the `mean`, with an `scv` of at least 1."""

    kind: Literal["hyperexponential"] = "hyperexponential"
    mean: Scale
    scv: Annotated[Number, Field(ge=1, le=1e3)]

    @property
    def law(self) -> Law:
        return laws.HyperexponentialLaw(self.mean, self.scv)


AnyDistribution = Annotated[
    Exponential | Erlang | Deterministic | Uniform | Weibull | Gamma | Lognormal | Hyperexponential,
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


DISTRIBUTIONS = {kind.model_fields["kind"].default: kind for kind in Distribution.__subclasses__()}
