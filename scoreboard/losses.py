"""Does I(ρ) predict losses? Score the methods that take a capacity, on one random model."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from corrq.data.traces import Sampling, Traces
from corrq.methods import EXACT, METHODS, RENEWAL, SHUFFLED, SIMULATION, TWO_MOMENTS
from corrq.models import Process
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import attempt
from corrq.queueing.stock import LostSales
from corrq.queueing.times import ModelTimes, Times
from corrq.study.capacities import Capacities
from scoreboard.layout import grouped, markdown_table, percent
from scoreboard.models import random_model
from scoreboard.scoring import ARRIVALS, RUNS

QUEUES = (("poisson", 0.6), ("poisson", 0.9), ("erlang4", 0.8), ("hyperexponential4", 0.8))
TARGETS = (0.1, 0.01, 0.001)
LOST_SALES = (20, 200)  # the cost of one, over that of holding a unit for a mean service time
_MOST_STATES = 40  # of both streams; more take longer to solve than to simulate

LOSS, CAPACITY, INCURRED, COST = "loss", "capacity_needed", "incurred_loss", "incurred_cost"
_HEADINGS = {
    LOSS: "The loss at the capacity that is really needed",
    CAPACITY: "The capacity needed",
    INCURRED: "The real loss at the capacity chosen, against that at the capacity really needed",
    COST: "The real cost of the stock chosen for lost sales, against the least",
}


@dataclass(frozen=True)
class LossScore:
    model: int
    family: str
    arrivals: str
    rho: float
    method: str
    quantity: str
    setting: float  # the loss target, or the cost of a lost sale
    value: float | None
    reference: float
    is_exact: bool  # or else the reference is simulated on fresh traces

    @property
    def error(self) -> float | None:
        return None if self.value is None else self.value / self.reference - 1


def score_losses(seed: int, number: int, customers: int) -> Iterator[LossScore]:
    """The methods share one sample of this many times, and a simulated reference has another."""
    model = random_model(seed, number)
    process = model.process

    def drawn(purpose: str) -> ModelTimes:
        length = customers // RUNS
        sampling = Sampling(seed, f"{purpose} {number}", 1, RUNS, length, length // 10)
        return ModelTimes("", process, sampling, traces=list(Traces.drawn(process, sampling)))

    fresh, seen = drawn("loss reference"), drawn("losses")
    # Held in memory, so that they are not shuffled again for each capacity.
    shuffled = ModelTimes("", process, seen.sampling, traces=list(seen.shuffled.traces))
    for name, rho in QUEUES:
        arrivals = ARRIVALS[name]
        is_exact = _is_small(process, arrivals)
        truth = Capacities(
            METHODS[EXACT if is_exact else SIMULATION], QueueingSystem(fresh, arrivals, rho)
        )
        contenders = {
            SHUFFLED: Capacities(METHODS[SIMULATION], QueueingSystem(shuffled, arrivals, rho))
        }
        for method in (TWO_MOMENTS, RENEWAL):
            contenders[method] = Capacities(METHODS[method], QueueingSystem(seen, arrivals, rho))
        for method, contender in contenders.items():
            for found in _compare(contender, truth):
                yield LossScore(number, model.family, name, rho, method, *found, is_exact)


def _is_small(process: Process, arrivals: Times) -> bool:
    states = attempt(lambda: len(process.markov_arrivals().d0))
    phases = arrivals.law.phases if arrivals.law else None
    return isinstance(states, int) and bool(phases and states * phases <= _MOST_STATES)


def _compare(
    method: Capacities, truth: Capacities
) -> Iterator[tuple[str, float, float | None, float]]:
    for target in TARGETS:
        yield from _at_target(method, truth, target)
    for cost in LOST_SALES:
        costs = LostSales(1.0, cost * truth.queue.service.moments.mean)
        best, level = truth.cheapest(costs), _or_none(partial(method.cheapest, costs))
        incurred = None if level is None else truth.cost(int(level), costs).value
        yield COST, cost, incurred, truth.cost(best, costs).value


def _at_target(
    method: Capacities, truth: Capacities, target: float
) -> Iterator[tuple[str, float, float | None, float]]:
    needed = _or_none(lambda: truth.least_for(target).value)
    if needed is None or not (loss := truth.loss(int(needed)).value):  # the run is too short
        return
    chosen = _or_none(lambda: method.least_for(target).value)
    yield LOSS, target, _or_none(lambda: method.loss(int(needed)).value), loss
    yield CAPACITY, target, chosen, needed
    yield INCURRED, target, chosen and truth.loss(int(chosen)).value, loss


def _or_none(compute: Callable[[], float]) -> float | None:
    found = attempt(compute)
    return found if isinstance(found, int | float) else None


def losses_markdown(scores: Sequence[LossScore]) -> str:
    """The section on losses."""
    queues = {(s.model, s.arrivals, s.rho): s.is_exact for s in scores}
    sections = [
        "## Losses",
        f"The absolute error in {len(queues):,} queues with a capacity, of "
        f"{len({s.model for s in scores})} random models. The reference is exact for "
        f"{sum(queues.values()):,}. Each cell has the median, and then the 95th percentile.",
    ]
    for quantity, members in grouped(scores, lambda score: score.quantity).items():
        setting = "Cost of a lost sale" if quantity == COST else "Loss target"
        sections += [f"{_HEADINGS[quantity]}:", _table(setting, members, _setting)]
    needed = [score for score in scores if score.quantity == CAPACITY]
    sections += [
        "The capacity needed, by family and by queue:",
        _table("Family", needed, lambda score: score.family),
        _table("QueueingSystem", needed, lambda score: f"{score.arrivals}, ρ = {score.rho:g}"),
    ]
    return "\n\n".join(sections) + "\n"


def _setting(score: LossScore) -> str:
    return f"{score.setting:g}"


def _table(heading: str, scores: Sequence[LossScore], key: Callable[[LossScore], str]) -> str:
    methods = list(grouped(scores, lambda score: score.method))
    rows = [
        [group, *(_cell([s for s in members if s.method == name]) for name in methods)]
        for group, members in grouped(scores, key).items()
    ]
    return markdown_table([heading, *methods], rows)


def _cell(scores: Sequence[LossScore]) -> str:
    errors = [abs(score.error) for score in scores if score.error is not None]
    figures = list(map(percent, np.percentile(errors, [50, 95]).tolist())) if errors else []
    if unanswered := len(scores) - len(errors):
        figures.append(f"{unanswered} unanswered")
    return ", ".join(figures)
