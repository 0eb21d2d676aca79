"""Patience in a few characters, such as erlang:2:90."""

import re
from typing import Annotated

from pydantic import BeforeValidator, TypeAdapter

from corrq.models.distributions import AnyDistribution, with_default_scale
from corrq.models.short_forms import expand

#: The power of the unit of time in each key that has one.
_UNITS = {"rate": -1, **dict.fromkeys(("value", "scale", "mean", "low", "high"), 1)}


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
