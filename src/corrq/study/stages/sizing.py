"""The least capacity that meets a loss target, and the cheapest stock when sales are lost.

Both follow a queue through its capacities. Each method chooses one. The exact queue, or else the
simulated one, then says what that choice really loses or costs.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from corrq.intervals.decisions import capacity_interval, lost_sales_intervals
from corrq.methods import EXACT, METHODS, SIMULATION
from corrq.methods.renewal.fit import curve_of
from corrq.queueing.features import Feature
from corrq.queueing.quantities import LOSS
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Answer, Declined, attempt
from corrq.queueing.stock import LostSales
from corrq.statistics.curves import Curve
from corrq.statistics.jackknife import Interval
from corrq.study.capacities import Capacities
from corrq.study.rows import Place, Row, WhatIf

T = TypeVar("T")


@dataclass(frozen=True)
class Sizing:
    rows: list[Row]
    curve: Curve | None  # I(ρ), if the approximation needed it


def size(
    waits: Sequence[QueueingSystem],
    stock: Sequence[QueueingSystem],
    target: float | None,
    all_costs: Sequence[LostSales],
    each: Callable[..., Iterable[list[Row]]] = map,
) -> Sizing:
    """The queues' searches are independent, so `each` may be the `map` of a pool of threads."""
    searches = [size_capacity(queue, target) for queue in waits]
    searches += [_size_stock(queue, all_costs) for queue in stock]
    rows = [row for found in each(list, searches) for row in found]
    return Sizing(rows, waits[0].service.if_cached(curve_of))


def size_capacity(queue: QueueingSystem, target: float | None) -> Iterator[Row]:
    """Without a target, only the loss at each capacity."""
    if not (target or queue.capacity):
        return
    blank, curves = partial(Row.at, queue.service.name, Place.of(queue)), _curves(queue)
    for name, losses in _each(curves, lambda curve: curve.losses(target)).items():
        if not isinstance(losses, Declined):
            yield from _curve(blank(LOSS.name, name), losses)
    if target is None:
        return
    chosen = _each(curves, lambda curve: curve.least_for(target))
    truth = _truth(curves, chosen)
    for name, needed in chosen.items():
        row = blank("capacity_needed", name)
        if isinstance(needed, Declined):
            yield row.skipped(needed.reason)
            continue
        capacity = int(needed.value)
        row = row.having(*needed).cautioned(curves[name].at(capacity).cautions(LOSS))
        if name == SIMULATION and queue.measured:
            chosen_queue = replace(queue, capacity=capacity)
            row = row.bounded(capacity_interval(chosen_queue, curves[name].slope(capacity)))
        yield row
        if truth and isinstance(real := attempt(partial(truth.loss, capacity)), Answer):
            yield blank("incurred_loss", name).having(*real)


def _size_stock(queue: QueueingSystem, all_costs: Sequence[LostSales]) -> Iterator[Row]:
    curves = _curves(queue)
    for costs in all_costs:
        place = Place.of(queue)._replace(backorder=costs.lost_sale)
        yield from _choose_stock(curves, costs, partial(Row.at, queue.service.name, place))


def _choose_stock(
    curves: dict[str, Capacities], costs: LostSales, blank: Callable[[str, str], Row]
) -> Iterator[Row]:
    chosen = _each(curves, lambda curve: curve.cheapest(costs))
    truth = _truth(curves, chosen)
    for name, level in chosen.items():
        rows = blank("base_stock_lost_sales", name), blank("cost_lost_sales", name)
        if isinstance(level, Declined):
            yield from (row.skipped(level.reason) for row in rows)
            continue
        curve = curves[name]
        yield from _curve(rows[1], curve.costs(costs))
        ends: Sequence[Interval | None] = None, None
        if name == SIMULATION and curve.queue.measured and level:
            ends = lost_sales_intervals(
                replace(curve.queue, capacity=level), curve.slope(level), costs
            )
        cautions = curve.at(max(level, 1)).cautions(LOSS)
        of_level = cautions + curve.level_cautions(level, costs)
        yield rows[0].having(level).cautioned(of_level).bounded(ends[0])
        yield rows[1].having(*curve.cost(level, costs)).cautioned(cautions).bounded(ends[1])
        if truth and isinstance(real := attempt(partial(truth.cost, level, costs)), Answer):
            yield blank("incurred_cost_lost_sales", name).having(*real)


def _curve(blank: Row, values: dict[int, float]) -> list[Row]:
    return [replace(blank.having(x), what_if=WhatIf("capacity", k)) for k, x in values.items()]


def _curves(queue: QueueingSystem) -> dict[str, Capacities]:
    methods = (method for method in METHODS.values() if Feature.CAPACITY in method.handles)
    return {method.name: Capacities(method, queue) for method in methods}


def _each(curves: dict[str, Capacities], ask: Callable[[Capacities], T]) -> dict[str, T | Declined]:
    answers = {name: attempt(partial(ask, curve)) for name, curve in curves.items()}
    return {name: answer for name, answer in answers.items() if answer is not None}


def _truth(curves: dict[str, Capacities], chosen: dict[str, T | Declined]) -> Capacities | None:
    answered = [name for name, answer in chosen.items() if not isinstance(answer, Declined)]
    return next((curves[name] for name in (EXACT, SIMULATION) if name in answered), None)
