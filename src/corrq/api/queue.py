"""`corrq.Queue`: one queue, from a model or from measured times, solved by any method."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from corrq._support.errors import CorrqError, Unavailable, warn
from corrq._support.messages import argument
from corrq._support.schema import suggestion
from corrq._support.threads import with_one_blas_thread
from corrq.api.times import (
    ArrivalsLike,
    CurveLike,
    ServiceLike,
    as_arrivals,
    as_service,
    sampling_of,
    with_curve,
)
from corrq.methods import EXACT, METHODS, RENEWAL, SIMULATION, SPITZER, TWO_MOMENTS
from corrq.models import Distribution
from corrq.queueing.quantities import ABANDONMENT, LOSS, MEAN_WAIT, percentile, quantity_named
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Quantity, Solution
from corrq.queueing.stock import Costs, LostSales, cost_at, optimal_base_stock
from corrq.statistics.run_length import as_note
from corrq.study.capacities import Capacities, check_target
from corrq.study.config.fields import Load, LossTarget, check_queue
from corrq.study.config.model import (
    Backorder,
    Capacity,
    Holding,
    Percentile,
)
from corrq.study.config.short_forms import Patience
from corrq.study.config.staff import Servers

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")


class BaseStock(NamedTuple):
    """A named pair: the cheapest base stock and what it costs.

    Attributes
    ----------
    level
        The base stock S*.
    cost
        Its mean cost per unit of time, C(S*).
    """

    level: int
    cost: float


class Queue(QueueingSystem):
    """A first-come-first-served queue in its steady state.

    Parameters
    ----------
    service
        Measured service times in order of service, or a model from `corrq.models`.
    rho
        The offered load on each server, to which the arrivals are rescaled. A load of 1 or more
        needs a capacity or patience, except for `capacity_needed` and for stock with lost sales.
    arrivals
        A short form such as "erlang:2", a model, or measured interarrival times.
    servers
        The number of servers, up to 10,000.
    capacity
        The most jobs in the system, those in service included. One that finds it full is lost.
    patience
        How long a customer waits for its service to start before it gives up: a distribution, or a
        short form that ends in the mean, such as "exponential:90".
    curve
        I(ρ) for the approximation, which is then the default method: the result of `fit`, or any
        function of ρ. Without it, the approximation does as `fit` does.
    seed, replications, customers
        Of any simulation. By default 20 runs of a million customers, from the seed 2009.

    Notes
    -----
    A customer who is not served uses up no service time. Waits are of those who are served.

    Each question takes `method`, which is any of those in docs/reference/results.md. By default a
    model is solved by "exact" and measured times by "spitzer", or else by "simulation".

    Each method solves a queue once, for all questions. Queues that have the same times share what
    was estimated from them, so I(ρ) is fitted only for the first of several utilizations.

    Examples
    --------
    >>> from corrq import Queue, models
    >>> spells = models.MMPP([[-0.03, 0.03], [0.16, -0.16]], rates=[0.2, 4])
    >>> round(Queue(spells, rho=0.5).mean_wait(), 3)
    12.596

    References
    ----------
    Araghi and Balcioğlu, "Incorporating Autocorrelated Service Times in the Analysis of Delay
    Systems". docs/background/methods.md gives each method's derivation and limits.
    """

    @with_one_blas_thread
    def __init__(
        self,
        service: ServiceLike,
        rho: float,
        *,
        arrivals: ArrivalsLike = "poisson",
        servers: int = 1,
        capacity: int | None = None,
        patience: str | float | Distribution | Mapping[str, Any] | None = None,
        curve: CurveLike | None = None,
        seed: int | None = None,
        replications: int | None = None,
        customers: int | None = None,
    ) -> None:
        rho, servers = argument("rho", rho, Load), argument("servers", servers, Servers)
        room = None if capacity is None else argument("capacity", capacity, Capacity)
        law = None if patience is None else argument("patience", patience, Patience).law
        times = as_service(service, sampling_of(seed, replications, customers))
        if curve is not None:
            times = with_curve(times, curve)
        super().__init__(times, as_arrivals(arrivals, times.sampling), rho, servers, room, law)
        self._defaults = (
            [EXACT if times.model else SPITZER, SIMULATION] if curve is None else [RENEWAL]
        )
        self._solutions: dict[object, Solution] = {}
        self._searches: dict[str, Capacities] = {}
        if room:  # without one, only some questions need a load below 1
            check_steady_state(self)

    def __repr__(self) -> str:
        service = self.service.model or f"{len(self.service.traces[0]):,} measured times"
        servers = f", servers={self.servers}" if self.servers > 1 else ""
        others = f", capacity={self.capacity}" if self.capacity else ""
        others += f", patience of mean {self.patience.mean:g}" if self.patience else ""
        arrivals = f"arrivals={self.arrivals.name!r}"
        return f"Queue({service}, rho={self.rho:g}, {arrivals}{servers}{others})"

    def mean_wait(self, method: str | None = None) -> float:
        """The mean time in the queue, without service, in the unit of the service times."""
        return self._read(MEAN_WAIT, method)

    def wait_percentile(self, percent: float, method: str | None = None) -> float:
        """The wait that this percentage of the customers does not exceed, such as 90."""
        return self._read(percentile(argument("percent", percent, Percentile)), method)

    def delay_probability(self, method: str | None = None) -> float:
        """The probability that a customer has to wait at all."""
        return self._read(quantity_named("delay_probability"), method)

    def loss_probability(self, method: str | None = None) -> float:
        """The share of all arrivals that find no room."""
        check_steady_state(self)
        return self._read(LOSS, method) if self.capacity else 0.0

    def abandon_probability(self, method: str | None = None) -> float:
        """The share of all arrivals that give up."""
        check_steady_state(self)
        return self._read(ABANDONMENT, method) if self.patience else 0.0

    def capacity_needed(self, loss: float, method: str | None = None) -> int:
        """The least capacity that loses at most this share of the arrivals, such as 0.01.

        The queue's own capacity, if it has one, plays no part.
        """
        target = argument("loss", loss, LossTarget)
        check_target(self, target)

        def search(by: str) -> tuple[int, Solution]:
            capacities = self._capacities(by)
            capacity = int(capacities.least_for(target).value)
            return capacity, capacities.at(capacity)

        return self._by(method, search, LOSS)

    def base_stock(
        self,
        backorder: float | None = None,
        holding: float = 1.0,
        method: str | None = None,
        *,
        lost_sale: float | None = None,
    ) -> BaseStock:
        """The cheapest base stock, where each arrival is a demand and the server replenishes it.

        Parameters
        ----------
        backorder
            The cost of one unit short for one unit of time, for Eqs. 9 and 10.
        holding
            The cost of one unit in stock for one unit of time.
        lost_sale
            In place of `backorder`: the cost of each demand that finds no stock and leaves. The
            base stock then takes the place of the queue's capacity.

        Returns
        -------
        BaseStock
            The named pair of `level` and `cost`.
        """
        holding = argument("holding", holding, Holding)
        if (backorder is None) == (lost_sale is None):
            raise CorrqError("give either backorder or lost_sale, as the cost of running out")
        if self.servers > 1:
            raise CorrqError(f"servers = {self.servers}: stock is for one server")
        if self.patience or (self.capacity and lost_sale is None):
            has = "patience" if self.patience else "capacity"
            raise CorrqError(f"an order for stock never leaves the queue; leave out the {has}")
        if lost_sale is not None:
            lost = LostSales(holding, argument("lost_sale", lost_sale, Backorder))
            return self._by(method, partial(self._with_lost_sales, lost), LOSS)
        costs = Costs(holding, argument("backorder", backorder, Backorder))
        occupancy = self._ask(lambda solution: solution.occupancy, method)
        level = optimal_base_stock(occupancy, costs)
        return BaseStock(level, cost_at(occupancy, costs, level))

    @with_one_blas_thread
    def answers(self) -> "pd.DataFrame":
        """Every quantity by every method that applies, with the 50th, 90th and 99th percentiles.

        Returns
        -------
        pandas.DataFrame
            A row for each `quantity` and `method`, as in results.csv. A simulated `value` has the
            `half_width` of its 95% interval, and `note` holds any caution. For measured times, the
            method "process" gives the ends of the interval for the process behind them.
        """
        import pandas as pd

        from corrq.reporting.formats.table_files import with_limits
        from corrq.study.case import answer_queue

        check_steady_state(self)
        rows = [row for row in with_limits(answer_queue(self._plain)) if row.value is not None]
        columns = ["quantity", "method", "value", "half_width", "note"]
        frame = pd.DataFrame([[getattr(row, c) for c in columns] for row in rows], columns=columns)
        return frame.astype({"half_width": float})

    @cached_property
    def _plain(self) -> QueueingSystem:
        """Without this class's own arguments, so that a method can change one of its fields."""
        return QueueingSystem(**{field.name: getattr(self, field.name) for field in fields(self)})

    def _solution(self, method: str) -> Solution:
        key = method, METHODS[method].solver  # a user's may be defined again
        if key not in self._solutions:
            self._solutions[key] = METHODS[method].solve(self._plain)
        return self._solutions[key]

    def _capacities(self, method: str) -> Capacities:
        return self._searches.setdefault(method, Capacities(METHODS[method], self._plain))

    def _read(self, quantity: Quantity, method: str | None) -> float:
        return self._ask(lambda one: one.answer(quantity).value, method, quantity)

    def _with_lost_sales(self, costs: LostSales, by: str) -> tuple[BaseStock, Solution]:
        capacities = self._capacities(by)
        level = capacities.cheapest(costs)
        if text := as_note(capacities.level_cautions(level, costs)):
            warn(text)
        return BaseStock(level, capacities.cost(level, costs).value), capacities.at(max(level, 1))

    def _ask(
        self, ask: Callable[[Solution], T], method: str | None, quantity: Quantity | None = None
    ) -> T:
        check_steady_state(self)

        def solve(by: str) -> tuple[T, Solution]:
            solution = self._solution(by)
            return ask(solution), solution

        return self._by(method, solve, quantity)

    @with_one_blas_thread
    def _by(
        self,
        method: str | None,
        find: Callable[[str], tuple[T, Solution]],
        quantity: Quantity | None,
    ) -> T:
        """What the method finds, or else the first default that has an answer."""
        if method is not None and (not isinstance(method, str) or method not in METHODS):
            remedy = suggestion(str(method), METHODS)
            raise CorrqError(f"method = {method!r}: unknown method; {remedy}")
        for name in [method] if method else self._defaults:
            try:
                answer, solution = find(name)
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


def check_steady_state(queue: QueueingSystem) -> None:
    try:
        check_queue([queue.rho], queue.servers, queue.capacity, bool(queue.patience))
    except ValueError as error:
        given = f"capacity = {queue.capacity}" if queue.capacity else f"rho = {queue.rho:g}"
        raise CorrqError(f"{given}: {error}") from None
