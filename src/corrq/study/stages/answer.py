"""From solutions to rows, in the same way for every method."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from statistics import fmean
from typing import TYPE_CHECKING

from corrq.methods import METHODS, SHUFFLED, SHUFFLED_SERVICE, SIMULATION
from corrq.queueing.quantities import MEAN_WAIT, applying
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Declined, Quantity, Solution, attempt
from corrq.queueing.tail import TabulatedTail
from corrq.queueing.target import HEAVIEST, LIGHTEST
from corrq.statistics.chance import is_beyond_chance
from corrq.statistics.intervals import half_width
from corrq.statistics.run_length import Caution
from corrq.study.results import OrderEffect
from corrq.study.rows import Outcome, Place, Row
from corrq.study.stages.stock import NumberInSystem

if TYPE_CHECKING:  # or else the methods that do not simulate would load the simulator
    from corrq.methods.simulation import Simulated

_SEARCH_ENDS = Caution(
    "end of the search",
    f"The search ends at ρ = {HEAVIEST}, where the target is still met.",
    is_unsettled=True,
)


@dataclass(frozen=True)
class Answers:
    """What some methods gave for some queues, as plain values that a job can store."""

    rows: list[Row] = field(default_factory=list)
    tails: list[Outcome[TabulatedTail]] = field(default_factory=list)  # to draw
    numbers: list[Outcome[NumberInSystem | Declined]] = field(default_factory=list)  # for stock

    @classmethod
    def joined(cls, parts: Iterable["Answers"]) -> "Answers":
        whole = cls()
        for part in parts:
            whole.rows.extend(part.rows)
            whole.tails.extend(part.tails)
            whole.numbers.extend(part.numbers)
        return whole

    def add_waits(
        self,
        queue: QueueingSystem,
        method: str,
        solution: Solution | Declined,
        quantities: Sequence[Quantity],
    ) -> None:
        self.rows.extend(rows_of(queue, method, solution, quantities))
        tail = attempt(lambda: solution.tail.outline()) if isinstance(solution, Solution) else None
        if isinstance(tail, TabulatedTail):
            self.tails.append(Outcome(method, Place.of(queue), tail))

    def add_number(self, queue: QueueingSystem, method: str, solution: Solution | Declined) -> None:
        if isinstance(solution, Declined):
            self.numbers.append(Outcome(method, Place.of(queue), solution))
        elif number := attempt(partial(NumberInSystem.of, solution)):
            self.numbers.append(Outcome(method, Place.of(queue), number))


def rows_of(
    queue: QueueingSystem,
    method: str,
    solution: Solution | Declined,
    quantities: Sequence[Quantity],
) -> Iterator[Row]:
    """A method that declines the whole queue says why once, for the mean wait."""
    blank = partial(Row.at, queue.service.name, Place.of(queue), method=method)
    if isinstance(solution, Declined):
        yield blank(MEAN_WAIT.name).skipped(solution.reason)
        return
    for quantity in applying(quantities, queue.features):
        answer = attempt(partial(solution.answer, quantity))
        if isinstance(answer, Declined):
            yield blank(quantity.name).skipped(answer.reason)
        elif answer:
            row = blank(quantity.name).having(*answer)
            row = row.cautioned(solution.cautions(quantity))
            yield row.cautioned(queue.percentile_cautions(quantity.percent))


def limit_row(queue: QueueingSystem, method: str, limits: list[float] | Declined) -> Row:
    """`limits` has a value for each replication, or one for a method that draws no numbers."""
    row = Row.at(queue.service.name, Place(queue.arrivals.name), "max_utilization", method)
    if isinstance(limits, Declined):
        return row.skipped(limits.reason)
    if min(limits) == 0:
        return row.skipped(f"the target is missed even at ρ = {LIGHTEST:g}")
    rho = float(f"{fmean(limits):.12g}")
    if METHODS[method].work == "simulated":
        row = row.cautioned(METHODS[method].solve(replace(queue, rho=rho)).cautions())
    row = row.having(rho, half_width(limits))
    return row.cautioned([_SEARCH_ENDS]) if rho == HEAVIEST else row


def order_effect(
    queue: QueueingSystem, solutions: Mapping[str, "Simulated"], quantity: Quantity = MEAN_WAIT
) -> OrderEffect:
    baseline = SHUFFLED if SHUFFLED in solutions else SHUFFLED_SERVICE
    pair = solutions[SIMULATION], solutions[baseline]
    ordered, shuffled = (solution.answer(quantity).value for solution in pair)
    each = (solution.each(quantity) for solution in pair)
    return OrderEffect(
        Place.of(queue),
        ordered,
        shuffled,
        is_beyond_chance(*each, is_one_sample=bool(queue.measured)),
        any(caution.is_unsettled for caution in pair[shuffled > ordered].cautions(quantity)),
        quantity.name,
        baseline,
        len(pair[1].each(quantity)),
    )
