"""A model's settings, as a reader would write them."""

from collections.abc import Mapping
from typing import Any

from corrq._support.schema import Spec
from corrq.reporting.numbers import setting
from corrq.study.config.arrivals import Arrivals

_ACRONYMS = ("tes", "mmpp", "map", "arta")


def describe_settings(value: Any) -> str:
    """For example "Erlang(stages 5, rate 40)", "[0.2, 4]" or "5 × Erlang(stages 2, rate 0.2)"."""
    if isinstance(value, Spec):
        value = value.model_dump(exclude_none=True)
    if isinstance(value, Mapping):
        if "count" in value:
            return f"{value['count']} × {describe_settings(value['distribution'])}"
        pairs = (f"{key} {describe_settings(v)}" for key, v in value.items() if key != "kind")
        kind = str(value.get("kind", ""))
        return f"{kind.upper() if kind in _ACRONYMS else kind.capitalize()}({', '.join(pairs)})"
    if isinstance(value, list):
        text = ", ".join(map(describe_settings, value))
        return text if value and isinstance(value[0], Mapping) else f"[{text}]"
    return setting(float(f"{value:.6g}")) if isinstance(value, float) else str(value)


def describe_arrivals(arrivals: Arrivals) -> str:
    """An arrival law without its scale, which each utilization sets."""
    if arrivals.distribution is None:
        return describe_settings(arrivals.model) if arrivals.model else "measured gaps"
    law = arrivals.model_dump()
    shape = {k: v for k, v in law.items() if k not in ("name", "rate", "value", "scale", "mean")}
    return describe_settings(shape).removesuffix("()")
