"""Distributions in a few characters, such as erlang:2."""

import re
from typing import Any

from corrq._support.schema import suggestion

#: The key that the number in a short form stands for.
_SHAPES = {
    **dict.fromkeys(("poisson", "exponential", "deterministic", "uniform")),
    **dict.fromkeys(("gamma", "lognormal", "hyperexponential"), "scv"),
    "erlang": "stages",
    "weibull": "shape",
}
_NUMBER = r"[0-9.][0-9.e+-]*"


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
