"""The registry of quantities. Stages, intervals, tables, sweeps and the API loop over it.

A quantity with `read` is asked of every queue, by every method. The others describe the times or
answer a decision, and a stage of their own finds them.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from corrq.queueing.features import Feature
from corrq.queueing.solution import Quantity
from corrq.queueing.target import Target

MEAN_WAIT = Quantity("mean_wait", "Mean wait", "time", lambda s: s.mean_wait, has_interval=True)
LOSS = Quantity(
    "loss_probability",
    "Share lost",
    "share",
    lambda s: s.loss_probability,
    has_interval=True,
    needs=Feature.CAPACITY,
)
ABANDONMENT = Quantity(
    "abandon_probability",
    "Share who give up",
    "share",
    lambda s: s.abandon_probability,
    has_interval=True,
    needs=Feature.PATIENCE,
)
#: These two stand for one quantity for each percentile, and one for a target.
_PERCENTILE = Quantity("wait_p", "Percentile", "time", has_interval=True)
_WITHIN_TARGET = Quantity("within_target", "In target", "share")

#: In the order of results.csv.
_ALL = [
    Quantity("mean", "Mean", "time"),
    Quantity("scv", "c²", "ratio"),
    Quantity("lag1", "Lag-1 autocorrelation", "ratio"),
    Quantity("limit_dispersion", "I_x", "ratio", has_interval=True),
    Quantity("ks_statistic", "Kolmogorov-Smirnov distance", "share"),
    Quantity("ks_rejects_from", "Sample size that rejects", "count"),
    Quantity("dispersion", "I(ρ)", "ratio"),
    Quantity("fit_parameter", "g", "ratio"),
    Quantity("fit_error", "Error of the fit", "ratio"),
    Quantity("arrival_dispersion", "I_a(ρ)", "ratio"),
    MEAN_WAIT,
    Quantity("delay_probability", "P(wait > 0)", "share", lambda s: s.delay_probability),
    _PERCENTILE,
    _WITHIN_TARGET,
    LOSS,
    ABANDONMENT,
    Quantity("max_utilization", "Highest utilization", "load", has_interval=True),
    Quantity("base_stock", "S*", "count", has_interval=True),
    Quantity("cost", "C(S*)", "cost", has_interval=True),
    Quantity("incurred_cost", "Real cost", "cost"),
    Quantity("capacity_needed", "Capacity needed", "count", has_interval=True),
    Quantity("incurred_loss", "Real loss", "share"),
    Quantity("base_stock_lost_sales", "S*", "count", has_interval=True),
    Quantity("cost_lost_sales", "C(S*)", "cost", has_interval=True),
    Quantity("incurred_cost_lost_sales", "Real cost", "cost"),
    Quantity("utilization", "Utilization", "load"),
    Quantity("most_in_service", "Most in service", "count"),
    Quantity("servers_needed", "Servers needed", "count", has_interval=True),
    Quantity("mean_servers", "Servers", "count"),
    Quantity("server_hours", "Server-hours a day", "count"),
    Quantity("replay_agrees", "The replay agrees", "count"),
]
_POSITIONS = {quantity.name: position for position, quantity in enumerate(_ALL)}


def percentile(percent: float) -> Quantity:
    return replace(
        _PERCENTILE,
        name=f"{_PERCENTILE.name}{percent:.10g}",
        label=f"{_PERCENTILE.label} {percent:.10g}",
        read=lambda solution: solution.tail.percentile(percent),
        percent=percent,
    )


def within_target(target: Target) -> Quantity:
    return replace(_WITHIN_TARGET, read=lambda solution: 1 - solution.late(target.within))


def asked(percentiles: Sequence[float], target: Target | None) -> list[Quantity]:
    """All that is read from a solution."""
    made = {
        _PERCENTILE: list(map(percentile, percentiles)),
        _WITHIN_TARGET: [within_target(target)] if target else [],
    }
    return [each for one in _ALL for each in made.get(one, [one]) if each.read]


def applying(quantities: Iterable[Quantity], features: Collection[Feature]) -> list[Quantity]:
    return [one for one in quantities if one.needs is None or one.needs in features]


def quantity_named(name: str) -> Quantity:
    if name in _POSITIONS:
        return _ALL[_POSITIONS[name]]
    return percentile(float(name.removeprefix(_PERCENTILE.name)))


def position(name: str) -> tuple[int, float]:
    """In results.csv and in tables."""
    if name in _POSITIONS:
        return _POSITIONS[name], 0
    return _POSITIONS[_PERCENTILE.name], quantity_named(name).percent or 0


def is_of_solution(name: str) -> bool:
    return bool(quantity_named(name).read) or name == _WITHIN_TARGET.name
