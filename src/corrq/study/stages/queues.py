"""The queues that a job's settings ask for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from corrq._support.errors import Unavailable
from corrq.models.distributions import parse_distribution
from corrq.models.laws import Distribution
from corrq.queueing.occupancy import Occupancy
from corrq.study.results import CaseResults, Row, label


@dataclass(frozen=True)
class Queue:
    """One case, at one arrival law and one utilization."""

    case: str
    name: str  # of the arrival law
    arrivals: Distribution
    rho: float

    @property
    def label(self) -> str:
        """The key under which a stage stores what it found for this queue."""
        return label(self.name, self.rho)

    def row(self, quantity: str, method: str, backorder: float | None = None) -> Row:
        place: dict[str, Any] = {"arrivals": self.name, "rho": self.rho, "backorder": backorder}
        return Row(case=self.case, quantity=quantity, method=method, **place)


def arrival_laws(settings: Mapping[str, Any]) -> dict[str, Distribution]:
    """The arrival laws in a job's `waits` or `stock` settings, by name."""
    return {
        law["name"]: parse_distribution({key: law[key] for key in law if key != "name"})
        for law in settings["arrivals"]
    }


def solved_results(
    case: str,
    method: str,
    wait: Callable[[Distribution, float], float],
    occupancy: Callable[[Distribution, float], Occupancy],
    settings: Mapping[str, Any],
) -> CaseResults:
    """A method's waits, and its distributions for the stage that chooses the stock."""
    rows = wait_rows(method, wait, queues(case, settings["waits"]))
    curves = occupancy_curves(occupancy, queues(case, settings["stock"]))
    return CaseResults(case, rows, **{f"{method}_occupancy": curves})


def queues(case: str, settings: Mapping[str, Any]) -> list[Queue]:
    """Each arrival law at each utilization."""
    laws = arrival_laws(settings).items()
    return [Queue(case, name, law, rho) for name, law in laws for rho in settings["utilizations"]]


def wait_rows(
    method: str, wait: Callable[[Distribution, float], float], wanted: list[Queue]
) -> list[Row]:
    """A method's mean wait in each queue, or its reason for giving none."""

    def solve(queue: Queue) -> Row:
        return queue.row("mean_wait", method).attempt(lambda: wait(queue.arrivals, queue.rho))

    return list(map(solve, wanted))


def occupancy_curves(
    occupancy: Callable[[Distribution, float], Occupancy], wanted: list[Queue]
) -> dict[str, list[float] | str]:
    """A method's curve E[(N - n)+] in each queue, or its reason for giving none."""
    curves: dict[str, list[float] | str] = {}
    for queue in wanted:
        try:
            curves[queue.label] = occupancy(queue.arrivals, queue.rho).excess.tolist()
        except Unavailable as reason:
            curves[queue.label] = str(reason)
    return curves
