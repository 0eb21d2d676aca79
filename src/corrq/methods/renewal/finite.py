"""The paper's service times, Eq. 2 or Eq. 4, in a queue with a capacity."""

from corrq._support.errors import Unavailable
from corrq.methods import exact
from corrq.methods.renewal.service import renewal_service
from corrq.models import Deterministic, Erlang, Exponential, Independent, Process, Switching
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Solution
from corrq.queueing.times import ModelTimes
from corrq.statistics.run_length import Cautions

#: The rate of the phase that stands for Eq. 2's service of no time. The solver never subtracts, so
#: rates this far apart cost it no digits.
_AT_ONCE = 1e12
_CONSTANT = 1e-6  # a smaller I counts as 0
_MOST_PHASES = 150  # of both streams together, since a search solves some fifty capacities


def require_solvable(queue: QueueingSystem) -> None:
    """Decline what no value of I would help with."""
    if queue.servers > 1:
        raise Unavailable("with a capacity, the method is for one server")
    if not (queue.arrivals.law and queue.arrivals.law.phases):
        raise Unavailable(
            "with a capacity, the method needs independent phase-type interarrival times"
        )


class FiniteRenewalQueue(Solution):
    """PH/GI/1/K, with the service times of `renewal_service`."""

    def __init__(self, queue: QueueingSystem, dispersion: float, cautions: Cautions = ()) -> None:
        require_solvable(queue)
        most = _MOST_PHASES // (queue.renewal_arrivals().phases or 1)
        if not queue.is_poisson and min(dispersion, 1) * (most - 1) < 1:
            raise Unavailable(
                "with a capacity, these arrivals and service times are too regular for the solver"
            )
        service = ModelTimes("renewal", _with_unit_mean(dispersion))
        self._solved = exact.solve(
            QueueingSystem(service, queue.arrivals, queue.rho, 1, queue.capacity)
        )
        self._mean_service, self._cautions = queue.service.moments.mean, cautions

    @property
    def mean_wait(self) -> float:
        return self._mean_service * self._solved.mean_wait

    @property
    def loss_probability(self) -> float:
        return self._solved.loss_probability

    @property
    def occupancy(self) -> Occupancy:
        return self._solved.occupancy

    def cautions(self, quantity: object = None) -> Cautions:
        return self._cautions


def _with_unit_mean(dispersion: float) -> Process:
    """Each service draws its number of phases afresh, as if from a supplier."""
    if dispersion <= _CONSTANT:
        return Independent(distribution=Deterministic(value=1))
    service = renewal_service(1.0, dispersion)
    weights = {k: weight for k, weight in service.weights.items() if weight > 1e-12}
    laws = [
        Erlang(stages=k, rate=service.rate) if k else Exponential(rate=_AT_ONCE) for k in weights
    ]
    return Switching(transitions=[list(weights.values())] * len(laws), distributions=[*laws])
