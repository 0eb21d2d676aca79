"""Models, queues, targets and errors, as a reader would write them."""

import re
from collections.abc import Mapping
from typing import Any

from corrq._support.schema import Spec
from corrq.queueing.quantities import quantity_named
from corrq.queueing.target import Target
from corrq.reporting.findings.accuracy import Miss
from corrq.reporting.words.numbers import percent, setting
from corrq.study.config.arrivals import Arrivals
from corrq.study.results import Source
from corrq.study.rows import Place

_ACRONYMS = ("tes", "mmpp", "map", "arta")


def describe_settings(value: Any) -> str:
    """For example "Erlang(stages 5, rate 40)", "[0.2, 4]" or "5 × Erlang(stages 2, rate 0.2)"."""
    if isinstance(value, Spec):
        value = value.model_dump(exclude_none=True)
    if isinstance(value, Mapping):
        if "count" in value:
            return f"{value['count']} × {describe_settings(value['distribution'])}"
        pairs = [f"{key} {describe_settings(v)}" for key, v in value.items() if key != "kind"]
        kind = str(value.get("kind", ""))
        name = kind.upper() if kind in _ACRONYMS else kind.capitalize()
        return f"{name}({', '.join(pairs)})" if pairs else name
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
    return describe_settings(shape)


def label_of(quantity: str) -> str:
    return quantity_named(quantity).label


def arrivals_name(name: str | None) -> str | None:
    """For example Poisson, or Erlang-10 for erlang10. A name of the user's own stays."""
    if found := re.fullmatch(r"(erlang|weibull)(\d+(?:_\d+)?)", name or ""):
        return f"{found[1].capitalize()}-{found[2].replace('_', '.')}"
    return "Poisson" if name == "poisson" else name


def where(place: Place, cost_name: str = "b") -> str:
    """For example "Erlang-10 arrivals, ρ = 0.9"."""
    cost = "" if place.backorder is None else f", {cost_name} = {setting(place.backorder)}"
    return f"{arrivals_name(place.arrivals)} arrivals, ρ = {place.rho}{cost}"


def describe(miss: Miss) -> str:
    cost_name = "lost sale" if miss.truth.quantity == "cost_lost_sales" else "b"
    return f"{percent(abs(miss.error), signed=False)} ({where(miss.row.place, cost_name)})"


def time_unit(source: Source | None) -> str:
    """What follows a time in a sentence."""
    return " s" if source and source.is_in_seconds else ""


def goal(target: Target, unit: str) -> str:
    how = f"to wait {setting(target.within)}{unit} or less" if target.within else "not to wait"
    return f"{setting(100 * target.share)}% of customers {how}"


def servers(count: int) -> str:
    return "1 server" if count == 1 else f"{count:,} servers"
