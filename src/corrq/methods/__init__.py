"""The registry of methods. Stages, tables, figures, the API and the scoreboard loop over it.

The method NAME is the module `corrq.methods.NAME`, whose `solve` takes a `QueueingSystem` and
gives a `Solution`, or raises `Unavailable` with its reason. Its entry says which features of a
queue it handles, and the registry declines all others for it. A module loads when it is first used,
so a job depends only on the methods that it runs.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Literal, NamedTuple

from corrq._support.errors import OutOfScope, Unavailable
from corrq._support.registry import Registry
from corrq.queueing.features import Feature

if TYPE_CHECKING:
    from corrq.queueing.queue import QueueingSystem
    from corrq.queueing.solution import Solution


class Scope(NamedTuple):
    """The queues that a method is meant for. For any other, the pipeline does not mention it."""

    includes: Callable[["QueueingSystem"], bool]
    otherwise: str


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
    handles: Collection[Feature] = ()
    scope: Scope | None = None
    needs_traces: bool = False  # of a heavy method
    is_reference: bool = False  # the others' errors are measured against it
    is_papers: bool = False
    is_main: bool = True  # the terminal, sweeps and summary tables show only these
    dashes: str = "-"  # of a curve, as Matplotlib names them
    line_width: float = 1.3
    solver: Callable[["QueueingSystem"], "Solution"] | None = (
        None  # in place of the module's `solve`
    )

    def solve(self, queue: "QueueingSystem") -> "Solution":
        if self.scope and not self.scope.includes(queue):
            raise OutOfScope(self.scope.otherwise)
        for feature in Feature:
            if feature in queue.features and feature not in self.handles:
                raise Unavailable(feature.value)
        solver = self.solver or import_module(f"{__name__}.{self.name}").solve
        return solver(queue)


def _has_suppliers(queue: "QueueingSystem") -> bool:
    suppliers = queue.service.model.suppliers() if queue.service.model else None
    return queue.is_poisson and suppliers is not None and len(suppliers.laws) > 1


def _has_dependent_arrivals(queue: "QueueingSystem") -> bool:
    return queue.arrivals.law is None


#: The names of those that code outside this file refers to.
SIMULATION, EXACT, FITTED_MODEL = "simulation", "exact", "fitted_model"
SHUFFLED, DAILY_PATTERN = "shuffled", "daily_pattern"
SHUFFLED_SERVICE, SHUFFLED_ARRIVALS = "shuffled_service", "shuffled_arrivals"
TWO_MOMENTS, PK, ZHOU_GANS = "independent", "pk", "zhou_gans"
RENEWAL, SPITZER = "renewal", "spitzer"

_MARKOVIAN = {Feature.SERVERS, Feature.DEPENDENT_ARRIVALS, Feature.CAPACITY, Feature.PATIENCE}
_SIMULATED = {*_MARKOVIAN, Feature.REPLAY}
#: A method that moves the arrivals would take them away from the servers who are there for them.
_ON_THE_CLOCK = {*_SIMULATED, Feature.SCHEDULE}

_ALL = [
    Method(
        SIMULATION,
        "Simulation",
        "#000000",
        "o",
        "The queue itself, customer by customer, with 95% Student intervals across replications.",
        work="simulated",
        handles=_ON_THE_CLOCK,
        is_reference=True,
        is_papers=True,
        line_width=1.0,
    ),
    Method(
        EXACT,
        "Exact",
        "#56B4E9",
        "x",
        "A matrix-analytic solution of the queue with its autocorrelation, if the model has one.",
        work="heavy",
        handles=_MARKOVIAN,
        scope=Scope(
            lambda q: bool(q.service.model), "the method needs a model, not measured times"
        ),
        is_reference=True,
        is_papers=True,
        line_width=3.5,
    ),
    Method(
        SHUFFLED,
        "Shuffled",
        "#D55E00",
        "*",
        "Simulation of the same service and interarrival times, in random order. Its difference "
        "from Simulation is the effect of autocorrelation.",
        work="simulated",
        handles=_SIMULATED,
    ),
    Method(
        SHUFFLED_SERVICE,
        "Service shuffled",
        "#AA4499",
        "<",
        "The same, with only the service times in random order.",
        work="simulated",
        handles=_ON_THE_CLOCK,
        scope=Scope(_has_dependent_arrivals, "with independent arrivals it is `shuffled`"),
        is_main=False,
    ),
    Method(
        SHUFFLED_ARRIVALS,
        "Arrivals shuffled",
        "#332288",
        ">",
        "The same, with only the interarrival times in random order.",
        work="simulated",
        handles=_SIMULATED,
        scope=Scope(_has_dependent_arrivals, "with independent arrivals it is `simulation`"),
        is_main=False,
    ),
    Method(
        DAILY_PATTERN,
        "Daily pattern",
        "#117733",
        "d",
        "Simulation of a log in which each job keeps only its duration and its hour of the day.",
        work="simulated",
        handles=_SIMULATED,
        scope=Scope(lambda q: bool(q.log and q.log.has_hours), "the method needs a log with dates"),
    ),
    Method(
        TWO_MOMENTS,
        "Two moments",
        "#E69F00",
        "v",
        "The textbook formula, from the mean and c² alone: Eq. 2 or Eq. 4 with I = c², or for "
        "several servers that of Allen and Cunneen. It ignores both the order of the times and "
        "the shape of their distribution.",
        handles={Feature.SERVERS, Feature.DEPENDENT_ARRIVALS, Feature.CAPACITY},
        is_papers=True,
        dashes=":",
    ),
    Method(
        PK,
        "PK with I_x",
        "#CC79A7",
        "^",
        "Eq. 1 with I = I_x at every utilization, for Poisson arrivals.",
        scope=Scope(lambda queue: queue.is_poisson, "the method is for Poisson arrivals"),
        is_papers=True,
        is_main=False,
    ),
    Method(
        ZHOU_GANS,
        "Zhou-Gans",
        "#999933",
        "P",
        "The exact wait if each supplier's times were exponential, for Poisson arrivals.",
        scope=Scope(_has_suppliers, "the method is for several suppliers, with Poisson arrivals"),
        is_papers=True,
        is_main=False,
    ),
    Method(
        RENEWAL,
        "Approximation",
        "#0072B2",
        "s",
        "The paper's: Eq. 2 or Eq. 4 with the fitted I(ρ), solved numerically.",
        handles={Feature.DEPENDENT_ARRIVALS, Feature.CAPACITY},
        is_papers=True,
        dashes="-.",
    ),
    Method(
        SPITZER,
        "Spitzer",
        "#009E73",
        "D",
        "The queue that serves the trace, averaged over all arrival sequences numerically.",
        work="heavy",
        needs_traces=True,
        dashes="--",
        line_width=1.8,
    ),
    Method(
        FITTED_MODEL,
        "Fitted model",
        "#882255",
        "h",
        "The exact solution for a model that was fitted to the trace, unless it failed its check.",
        work="optional",
        handles={Feature.SERVERS, Feature.DEPENDENT_ARRIVALS},  # its check is of waits, not losses
        scope=Scope(lambda queue: queue.service.is_measured, "the method is for measured times"),
    ),
]
#: These stand where a method's name does: in the column `method`, or at the head of a column.
_RESERVED = ["estimate", "observed", "erlang_c", "process", "implied", "fitted", "plain"]
_RESERVED += ["arrivals", "rho", "backorder", "quantity", "note", "implied_dispersion"]
METHODS = Registry("method", {method.name: method for method in _ALL}, _RESERVED)


def methods_of(work: str) -> list[Method]:
    return [method for method in METHODS.values() if method.work == work]
