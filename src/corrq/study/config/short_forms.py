"""Distributions in a few characters, such as erlang:2."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, TypeAdapter

from corrq._support.schema import suggestion
from corrq.models.distributions import AnyDistribution, with_default_scale

#: The key that the number in a short form stands for.
_SHAPES = {
    **dict.fromkeys(("poisson", "exponential", "deterministic", "uniform")),
    **dict.fromkeys(("gamma", "lognormal", "hyperexponential"), "scv"),
    "erlang": "stages",
    "weibull": "shape",
}
_NUMBER = r"[0-9.][0-9.e+-]*"
#: The power of the unit of time in each key that has one.
_UNITS = {"rate": -1, **dict.fromkeys(("value", "scale", "mean", "low", "high"), 1)}


def expand(short: str, what: str = "arrival law", ending: str = "") -> dict[str, Any]:
    """The settings behind poisson, deterministic, erlang:2 or gamma:0.5, without a scale."""
    match = re.fullmatch(rf"([a-z]+)[-:= ]?({_NUMBER})?", short.strip().lower())
    kind, shape = match.groups() if match else (short, None)
    if kind not in _SHAPES:
        raise ValueError(f"unknown {what}; {suggestion(kind, _SHAPES)}")
    key = _SHAPES[kind]
    if (key is None) != (shape is None):
        form = f"{kind}:{key.upper()}" if key else kind if ending else f"just {kind}"
        raise ValueError(f"write it as {form}{ending}")
    if kind == "uniform":
        return {"kind": kind, "low": 0, "high": 2}
    return {"kind": kind.replace("poisson", "exponential")} | ({key: shape} if key else {})


def _with_mean(settings: object) -> object:
    """Patience has a scale, so its short form ends in its mean: exponential:90 or erlang:2:90."""
    if not isinstance(settings, str | int | float) or isinstance(settings, bool):
        return settings
    shape, _, mean = str(settings).strip().lower().rpartition(":")
    if not re.fullmatch(r"\d+\.?\d*(e[+-]?\d+)?|\.\d+", mean) or not float(mean):
        raise ValueError("end it with a mean above 0, as in exponential:90 or erlang:2:90")
    unscaled = with_default_scale(expand(shape or "exponential", "distribution", ":MEAN"))
    distribution: AnyDistribution = TypeAdapter(AnyDistribution).validate_python(unscaled)
    factor = float(mean) / distribution.law.mean
    keys = distribution.model_dump(exclude_none=True)
    return {key: x * factor ** _UNITS[key] if key in _UNITS else x for key, x in keys.items()}


Patience = Annotated[AnyDistribution, BeforeValidator(_with_mean)]
