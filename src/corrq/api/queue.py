"""`corrq.Queue`: one queue, from a model or from measured times, solved by any method."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias, TypeVar

from corrq._support.errors import CorrqError, Unavailable, warn
from corrq._support.messages import argument
from corrq._support.schema import suggestion
from corrq.api.options import CASE
from corrq.api.reading import as_trace
from corrq.data.read import Data
from corrq.data.traces import Sampling, Traces
from corrq.methods import METHODS
from corrq.models import Distribution, Independent, Process
from corrq.queueing import queue as core
from corrq.queueing.solution import Solution
from corrq.queueing.stock import Costs, cost_at, optimal_base_stock
from corrq.study.config.arrivals import Arrivals
from corrq.study.config.fields import Utilization
from corrq.study.config.model import SEED, Backorder, Holding, Percentile, Servers, Simulation
from corrq.study.config.services import AnyProcess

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
        service: ServiceLike | core.Times,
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
        return float(self._ask(lambda solution: solution.mean_wait, method))

    def wait_percentile(self, percent: float, method: str | None = None) -> float:
        """The wait that this percentage of the customers does not exceed, such as 90."""
        percent = argument("percent", percent, Percentile)
        return self._ask(lambda solution: solution.tail.percentile(percent), method, percent)

    def delay_probability(self, method: str | None = None) -> float:
        """The probability that a customer has to wait at all."""
        return self._ask(lambda solution: solution.delay_probability, method)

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

    def _ask(
        self, ask: Callable[[Solution], T], method: str | None, percent: float | None = None
    ) -> T:
        if method is not None and (not isinstance(method, str) or method not in METHODS):
            remedy = suggestion(str(method), METHODS)
            raise CorrqError(f"method = {method!r}: unknown method; {remedy}")
        names = [method] if method else ["exact" if self.service.model else "spitzer", "simulation"]
        plain = core.Queue(self.service, self.arrivals, self.rho, self.servers)
        for name in names:
            try:
                solution = METHODS[name].solve(plain)
                answer = ask(solution)
            except Unavailable as reason:
                refusal = f"method = {name!r} has no answer, because {reason}"
            else:
                self._warn(name, solution, percent)
                return answer
        raise CorrqError(refusal)

    def _warn(self, method: str, solution: Solution, percent: float | None) -> None:
        text = solution.caution(percent).text
        text = text or ("" if method == "independent" else self.trace_caution())
        if text := f"{text} {self.percentile_caution(percent) if percent else ''}".strip():
            warn(text)


def as_arrivals(arrivals: ArrivalsLike, sampling: Sampling | None) -> core.Times:
    if not isinstance(arrivals, str | Mapping | Distribution | Process):
        return core.Times("measured", None, [as_trace(arrivals, None)], sampling, "arrivals")
    law: Arrivals = argument("arrivals", arrivals, Arrivals)
    if law.model is None:
        raise CorrqError("arrivals: give measured gaps as an array, or a log to corrq.analyze")
    return law.times(sampling)


def _as_service(service: ServiceLike | core.Times) -> core.Times:
    sampling = Simulation().sampling(SEED, CASE)
    if isinstance(service, core.Times):
        return service
    if isinstance(service, Distribution):
        service = Independent.model_validate({"distribution": service})
    if isinstance(service, Process | Mapping):
        model = argument("service", service, AnyProcess)
        return core.Times(CASE, model, Traces.drawn(model, sampling), sampling)
    return core.Times(CASE, None, [as_trace(service, None)], sampling)
