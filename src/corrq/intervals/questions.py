"""What can be asked of a served trace, in forms that change smoothly with the trace."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Quantity
from corrq.queueing.stock import Costs, LostSales, cost_curve
from corrq.simulator.occupancy import LevelTally
from corrq.simulator.tallies import WaitTally

Tally = TypeVar("Tally", WaitTally, LevelTally)


@dataclass(frozen=True)
class Question(Generic[Tally]):
    #: From a part of the trace, and the whole.
    answer: Callable[[Tally, Tally], float]
    #: The size to which the answer's error is in proportion, if that is not the answer itself.
    scale: Callable[[Tally], float] | None = None
    #: For an answer that is a point in a tail: how much of a tally lies beyond a point.
    beyond: Callable[[Tally, float], float] | None = None
    share_beyond: float = 1.0
    #: From a smooth answer to the one that is reported.
    report: Callable[[float], float] = lambda value: max(value, 0.0)
    is_share: bool = False  # of the customers

    def of(self, whole: Tally) -> float:
        return self.answer(whole, whole)


def question_for(quantity: Quantity) -> Question[WaitTally]:
    if quantity.percent is not None:
        return _percentile(quantity.percent)
    is_share = quantity.unit == "share"
    return Question(
        lambda tally, _: tally.answer(quantity).value,
        report=lambda value: min(max(value, 0.0), 1.0 if is_share else math.inf),
        is_share=is_share,
    )


def _percentile(percent: float) -> Question[WaitTally]:
    """Where too few wait at all it goes on below 0, at the slope of an exponential tail."""
    share = 1 - percent / 100

    def if_delayed(tally: WaitTally) -> float:
        return tally.total / max(tally.histogram.delayed, 1)

    def answer(tally: WaitTally, whole: WaitTally) -> float:
        tail = tally.tail
        if (delayed := tail.survival(0.0)) > share:
            return tail.percentile(percent)
        return if_delayed(whole) * (delayed / share - 1)

    def beyond(tally: WaitTally, wait: float) -> float:
        counts = tally.histogram
        return tally.tail.survival(wait) * counts.customers if wait > 0 else 0.0

    return Question(
        answer, lambda tally: max(answer(tally, tally), if_delayed(tally)), beyond, share
    )


def capacity(queue: QueueingSystem, slope: float) -> Question[WaitTally]:
    """The capacity at which a part of the trace loses what the whole does in this queue.

    The logarithm of the loss falls by `slope` with each place.
    """
    places = queue.capacity or 0

    def answer(tally: WaitTally, whole: WaitTally) -> float:
        ratio = tally.loss_probability / whole.loss_probability if whole.lost else 1.0
        return places + math.log(max(ratio, 0.1)) / slope

    return Question(
        answer,
        scale=lambda _: places - queue.servers + 1,
        beyond=lambda tally, _: tally.lost,
        report=lambda value: float(max(round(value), queue.servers)),
    )


def cost_lost_sales(queue: QueueingSystem, costs: LostSales) -> Question[WaitTally]:
    """Of the base stock that is this queue's capacity."""
    given = queue.capacity or 0, queue.rho, queue.service.moments.mean
    return Question(lambda tally, _: costs.at(*given, tally.loss_probability, tally.mean_wait))


def base_stock(costs: Costs) -> Question[LevelTally]:
    """The level at which P(N > level) crosses h / (h + b), plus 1. S* is the next whole level."""

    def answer(tally: LevelTally, _: LevelTally) -> float:
        survival = np.append(1.0, tally.occupancy.survival)
        past = int(np.argmax(survival < costs.stockout_target))
        above, below = survival[past - 1 : past + 1]
        return past - 1 + float((above - costs.stockout_target) / (above - below))

    def scale(tally: LevelTally) -> float:
        return max(answer(tally, tally), 1.0)

    return Question(answer, scale, _time_beyond, 1.0, lambda x: float(max(math.floor(x), 0)))


def cost(costs: Costs) -> Question[LevelTally]:
    return Question(lambda tally, _: float(cost_curve(tally.occupancy, costs).min()))


def mean_number() -> Question[LevelTally]:
    def answer(tally: LevelTally, _: LevelTally) -> float:
        return float(np.average(np.arange(len(tally.durations)), weights=tally.durations))

    return Question(answer)


def _time_beyond(tally: LevelTally, level: float) -> float:
    return float(tally.durations[math.floor(level) :].sum())
