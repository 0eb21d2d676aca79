"""The registry of methods. Stages, tables, figures, the API and the scoreboard loop over it.

The method NAME is the module `corrq.methods.NAME`, whose `solve` takes a `Queue` and gives a
`Solution`, or raises `Unavailable` with its reason. A module loads when it is first used, so a job
depends only on the methods that it runs.
"""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from corrq.queueing.queue import Queue
    from corrq.queueing.solution import Solution


@dataclass(frozen=True)
class Method:
    name: str
    label: str
    colour: str  # safe for colour-blind readers
    marker: str
    description: str
    #: A simulated method is shared out by replication, and a heavy one has a rule of its own.
    #: A light one sees the model and the statistics, but not the traces. An optional one runs
    #: only where a case asks for it.
    work: Literal["simulated", "heavy", "light", "optional"] = "light"
    needs_traces: bool = False  # of a heavy method
    is_reference: bool = False  # the others' errors are measured against it
    is_papers: bool = False

    def solve(self, queue: "Queue") -> "Solution":
        return import_module(f"{__name__}.{self.name}").solve(queue)


_ALL = [
    Method(
        "simulation",
        "Simulation",
        "#000000",
        "o",
        "The queue itself, customer by customer, with 95% Student intervals across replications.",
        work="simulated",
        is_reference=True,
        is_papers=True,
    ),
    Method(
        "exact",
        "Exact",
        "#56B4E9",
        "x",
        "A matrix-analytic solution of the queue with its autocorrelation, if the model has one.",
        work="heavy",
        is_reference=True,
        is_papers=True,
    ),
    Method(
        "shuffled",
        "Shuffled",
        "#D55E00",
        "*",
        "Simulation of the same service and interarrival times, in random order. Its difference "
        "from Simulation is the effect of autocorrelation.",
        work="simulated",
    ),
    Method(
        "shuffled_service",
        "Service shuffled",
        "#AA4499",
        "<",
        "The same, with only the service times in random order.",
        work="simulated",
    ),
    Method(
        "shuffled_arrivals",
        "Arrivals shuffled",
        "#332288",
        ">",
        "The same, with only the interarrival times in random order.",
        work="simulated",
    ),
    Method(
        "independent",
        "Two moments",
        "#E69F00",
        "v",
        "The textbook formula, from the mean and c² alone: Eq. 2 or Eq. 4 with I = c², or for "
        "several servers that of Allen and Cunneen. It ignores both the order of the times and "
        "the shape of their distribution.",
        is_papers=True,
    ),
    Method(
        "pk",
        "PK with I_x",
        "#CC79A7",
        "^",
        "Eq. 1 with I = I_x at every utilization, for Poisson arrivals.",
        is_papers=True,
    ),
    Method(
        "zhou_gans",
        "Zhou-Gans",
        "#999933",
        "P",
        "The exact wait if each supplier's times were exponential, for Poisson arrivals.",
        is_papers=True,
    ),
    Method(
        "renewal",
        "Approximation",
        "#0072B2",
        "s",
        "The paper's: Eq. 2 or Eq. 4 with the fitted I(ρ), solved numerically.",
        is_papers=True,
    ),
    Method(
        "spitzer",
        "Spitzer",
        "#009E73",
        "D",
        "The queue that serves the trace, averaged over all arrival sequences numerically.",
        work="heavy",
        needs_traces=True,
    ),
    Method(
        "fitted_model",
        "Fitted model",
        "#882255",
        "h",
        "The exact solution for a model that was fitted to the trace, unless it failed its check.",
        work="optional",
    ),
]
METHODS = {method.name: method for method in _ALL}


def methods_of(work: str) -> list[Method]:
    return [method for method in _ALL if method.work == work]
