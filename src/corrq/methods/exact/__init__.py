"""Matrix-analytic solutions. This picks the solver that fits the service and the arrivals."""

from corrq._support.errors import Unavailable
from corrq.methods.exact.erlang import ErlangQueue
from corrq.methods.exact.markov_pair import MarkovPairQueue
from corrq.methods.exact.markov_service import MarkovServiceQueue
from corrq.methods.exact.switching_service import SwitchingServiceQueue
from corrq.models.laws import exponential
from corrq.models.markov import MAX_STATES
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Solution


def solve(queue: Queue) -> Solution:
    model = queue.service.model
    assert model
    if queue.servers > 1:
        if not (queue.is_poisson and queue.service.law == exponential(model.mean)):
            raise Unavailable("with several servers, it solves only M/M/c")
        return ErlangQueue(model.mean, queue.servers, queue.rho)
    if (arrivals := queue.arrivals.law) is None:
        if queue.arrivals.model is None:
            raise Unavailable("the method needs a model of the arrivals, not measured gaps")
        stream = queue.arrivals.model.markov_arrivals()
        return MarkovPairQueue(model.markov_arrivals(), stream, queue.rho)
    if (suppliers := model.suppliers()) and arrivals.phases:
        orders = [law.phases or MAX_STATES + 1 for law in suppliers.laws]
        if sum(orders) > min(MAX_STATES, len(orders) * arrivals.phases):  # the smaller matrices
            return SwitchingServiceQueue(suppliers, arrivals, queue.rho)
    return MarkovServiceQueue(model.markov_arrivals(), arrivals, queue.rho)
