"""`corrq.Queue`: one queue, from a model or from measured times, solved by any method."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

from corrq._support.errors import CorrqError, Unavailable, warn
from corrq._support.messages import argument
from corrq._support.schema import suggestion
from corrq.api.options import CASE
from corrq.api.reading import as_trace
from corrq.data.read import Data
from corrq.data.traces import Sampling
from corrq.methods import EXACT, METHODS, SIMULATION, SPITZER, TWO_MOMENTS
from corrq.models import Distribution, Independent, Process
from corrq.queueing import queue as core
from corrq.queueing.quantities import MEAN_WAIT, Quantity, percentile, quantity_named
from corrq.queueing.solution import Solution
from corrq.queueing.stock import Costs, cost_at, optimal_base_stock
from corrq.queueing.times import MeasuredTimes, ModelTimes, Times
from corrq.statistics.run_length import as_note
from corrq.study.config.arrivals import Arrivals
from corrq.study.config.fields import Utilization
from corrq.study.config.model import SEED, Backorder, Holding, Percentile, Servers, Simulation
from corrq.study.config.services import AnyProcess

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")
ServiceLike: TypeAlias = Data | Process | Distribution | Mapping[str, Any]
ArrivalsLike: TypeAlias = str | ServiceLike


class BaseStock(NamedTuple):
    """S* of Eq. 10, and its cost per unit of time by Eq. 9."""

    level: int
    cost: float


class Queue(core.Queue):
    """A first-come-first-served queue in its steady state.

    Parameters
    ----------
    service
        Measured service times in order of service, or a model from `corrq.models`.
    rho
        The utilization, between 0 and 1. The arrivals are rescaled to give it.
    arrivals
        A short form such as "erlang:2", a model, or measured interarrival times.
    servers
        The number of servers, up to 10,000. Each has the utilization `rho`.

    Each question takes `method`, which is any of those in docs/reference/results.md. By default a
    model is solved by "exact" and measured times by "spitzer", or else by "simulation".

    >>> from corrq import Queue, models
    >>> round(Queue(models.MMPP([[-0.03, 0.03], [0.16, -0.16]], [0.2, 4]), 0.5).mean_wait(), 3)
    12.596

    References
    ----------
    Araghi and Balcioğlu, "Incorporating Autocorrelated Service Times in the Analysis of Delay
    Systems". docs/background/methods.md gives each method's derivation and limits.
    """

    def __init__(
        self,
        service: ServiceLike | Times,
        rho: float,
        *,
        arrivals: ArrivalsLike = "poisson",
        servers: int = 1,
    ) -> None:
        rho, servers = argument("rho", rho, Utilization), argument("servers", servers, Servers)
        times = _as_service(service)
        super().__init__(times, as_arrivals(arrivals, times.sampling), rho, servers)

    def __repr__(self) -> str:
        service = self.service.model or f"{len(self.service.traces[0]):,} measured times"
        servers = f", servers={self.servers}" if self.servers > 1 else ""
        return f"Queue({service}, rho={self.rho:g}, arrivals={self.arrivals.name!r}{servers})"

    def mean_wait(self, method: str | None = None) -> float:
        """The mean time in the queue, without service, in the unit of the service times."""
        return self._read(MEAN_WAIT, method)

    def wait_percentile(self, percent: float, method: str | None = None) -> float:
        """The wait that this percentage of the customers does not exceed, such as 90."""
        return self._read(percentile(argument("percent", percent, Percentile)), method)

    def delay_probability(self, method: str | None = None) -> float:
        """The probability that a customer has to wait at all."""
        return self._read(quantity_named("delay_probability"), method)

    def base_stock(
        self, backorder: float, holding: float = 1.0, method: str | None = None
    ) -> BaseStock:
        """The cheapest base stock if the queue is the shortfall from it: Eqs. 9 and 10.

        Parameters
        ----------
        backorder, holding
            The cost, for one unit of time, of one unit short and of one unit in stock.

        Returns
        -------
        The named pair of `level` and `cost`.
        """
        holding = argument("holding", holding, Holding)
        costs = Costs(holding, argument("backorder", backorder, Backorder))
        if self.servers > 1:
            raise CorrqError(f"servers = {self.servers}: stock is for one server")
        occupancy = self._ask(lambda solution: solution.occupancy, method)
        level = optimal_base_stock(occupancy, costs)
        return BaseStock(level, cost_at(occupancy, costs, level))

    def answers(self) -> "pd.DataFrame":
        """Every quantity by every method that applies, with the 50th, 90th and 99th percentiles.

        Returns
        -------
        A row for each `quantity` and `method`, as in results.csv. A simulated `value` has the
        `half_width` of its 95% interval, and `note` holds any caution. For measured times, the
        method "process" gives the ends of the interval for the process behind them.
        """
        import pandas as pd

        from corrq.reporting.formats.table_files import with_limits
        from corrq.study.case import answer_queue

        rows = [row for row in with_limits(answer_queue(self._plain)) if row.value is not None]
        columns = ["quantity", "method", "value", "half_width", "note"]
        frame = pd.DataFrame([[getattr(row, c) for c in columns] for row in rows], columns=columns)
        return frame.astype({"half_width": float})

    @property
    def _plain(self) -> core.Queue:
        """Without this class's own arguments, so that a method can change one of its fields."""
        return core.Queue(**{field.name: getattr(self, field.name) for field in fields(self)})

    def _read(self, quantity: Quantity, method: str | None) -> float:
        return self._ask(lambda one: one.answer(quantity).value, method, quantity)

    def _ask(
        self, ask: Callable[[Solution], T], method: str | None, quantity: Quantity | None = None
    ) -> T:
        if method is not None and (not isinstance(method, str) or method not in METHODS):
            remedy = suggestion(str(method), METHODS)
            raise CorrqError(f"method = {method!r}: unknown method; {remedy}")
        for name in [method] if method else [EXACT if self.service.model else SPITZER, SIMULATION]:
            try:
                solution = METHODS[name].solve(self._plain)
                answer = ask(solution)
            except Unavailable as reason:
                refusal = f"method = {name!r} has no answer, because {reason}"
            else:
                self._warn(name, solution, quantity)
                return answer
        raise CorrqError(refusal)

    def _warn(self, method: str, solution: Solution, quantity: Quantity | None) -> None:
        cautions = solution.cautions(quantity)
        cautions = cautions or (() if method == TWO_MOMENTS else self.trace_cautions())
        if text := as_note(
            cautions + self.percentile_cautions(quantity.percent if quantity else None)
        ):
            warn(text)


def as_arrivals(arrivals: ArrivalsLike, sampling: Sampling) -> Times:
    if not isinstance(arrivals, str | Mapping | Distribution | Process):
        return MeasuredTimes("measured", [as_trace(arrivals, None)], sampling, "arrivals")
    law: Arrivals = argument("arrivals", arrivals, Arrivals)
    if law.model is None:
        raise CorrqError("arrivals: give measured gaps as an array, or a log to corrq.analyze")
    return law.times(sampling)


def _as_service(service: ServiceLike | Times) -> Times:
    sampling = Simulation().sampling(SEED, CASE)
    if isinstance(service, Times):
        return service
    if isinstance(service, Distribution):
        service = Independent.model_validate({"distribution": service})
    if isinstance(service, Process | Mapping):
        return ModelTimes(CASE, argument("service", service, AnyProcess), sampling)
    return MeasuredTimes(CASE, [as_trace(service, None)], sampling)
