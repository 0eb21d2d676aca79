"""Matrix-analytic solutions. This picks the solver that fits the service and the arrivals."""

from corrq._support.errors import OutOfScope
from corrq.methods.exact.markov_service import MarkovServiceQueue
from corrq.methods.exact.switching_service import SwitchingServiceQueue
from corrq.models.markov import MAX_STATES
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Solution


def solve(queue: Queue) -> Solution:
    if (model := queue.service.model) is None:
        raise OutOfScope("the method needs a model, not measured times")
    arrivals, suppliers = queue.renewal_arrivals(), model.suppliers()
    if suppliers and arrivals.phases:
        orders = [law.phases or MAX_STATES + 1 for law in suppliers.laws]
        if sum(orders) > min(MAX_STATES, len(orders) * arrivals.phases):  # the smaller matrices
            return SwitchingServiceQueue(suppliers, arrivals, queue.rho)
    return MarkovServiceQueue(model.markov_arrivals(), arrivals, queue.rho)
