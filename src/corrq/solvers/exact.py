"""The `exact` method: pick the solver that fits a service process and an arrival law."""

from collections.abc import Callable
from functools import partial

from corrq.distributions import Distribution
from corrq.processes import ServiceProcess
from corrq.processes.markov import MAX_STATES
from corrq.solvers.markov_service import MarkovServiceQueue
from corrq.solvers.queue import SolvedQueue
from corrq.solvers.switching_service import SwitchingServiceQueue


def exact_solver(process: ServiceProcess, arrivals: Distribution) -> Callable[[float], SolvedQueue]:
    """A function from utilization to the solved queue. Either may raise `Unavailable`."""
    suppliers = process.suppliers()
    if suppliers and arrivals.phases:
        orders = [law.phases or MAX_STATES + 1 for law in suppliers.laws]
        if sum(orders) > min(MAX_STATES, len(orders) * arrivals.phases):  # the smaller matrices
            return partial(SwitchingServiceQueue, suppliers, arrivals)
    return partial(MarkovServiceQueue, process.markov_arrivals(), arrivals)
