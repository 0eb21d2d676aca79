"""The `exact` method: pick the solver that fits a service process and an arrival law."""

from collections.abc import Callable
from functools import partial

from corrq.methods.exact.markov_service import MarkovServiceQueue
from corrq.methods.exact.switching_service import SwitchingServiceQueue
from corrq.models import ServiceProcess
from corrq.models.laws import Distribution
from corrq.models.markov import MAX_STATES
from corrq.queueing.solution import SolvedQueue


def exact_solver(process: ServiceProcess, arrivals: Distribution) -> Callable[[float], SolvedQueue]:
    """A function from utilization to the solved queue. Either may raise `Unavailable`."""
    suppliers = process.suppliers()
    if suppliers and arrivals.phases:
        orders = [law.phases or MAX_STATES + 1 for law in suppliers.laws]
        if sum(orders) > min(MAX_STATES, len(orders) * arrivals.phases):  # the smaller matrices
            return partial(SwitchingServiceQueue, suppliers, arrivals)
    return partial(MarkovServiceQueue, process.markov_arrivals(), arrivals)
