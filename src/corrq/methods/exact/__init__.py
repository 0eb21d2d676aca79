"""Matrix-analytic solutions. This picks the solver that fits the queue."""

import numpy as np

from corrq._support.errors import Unavailable
from corrq.methods.exact.birth_death import BirthDeathQueue
from corrq.methods.exact.erlang import ErlangQueue
from corrq.methods.exact.finite_markov_pair import FiniteMarkovPairQueue
from corrq.methods.exact.finite_switching import FiniteSwitchingQueue
from corrq.methods.exact.markov_arrivals import MarkovArrivalsQueue
from corrq.methods.exact.markov_pair import MarkovPairQueue
from corrq.methods.exact.markov_service import MarkovServiceQueue
from corrq.methods.exact.switching_service import SwitchingServiceQueue
from corrq.models import Process
from corrq.models.laws import exponential
from corrq.models.markov import MAX_STATES, MarkovArrivals, Suppliers
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import Solution

_FEW_PHASES = 30  # with more, one matrix for each supplier is sooner than one for all phases


def solve(queue: QueueingSystem) -> Solution:
    model = queue.service.model
    assert model
    if queue.servers > 1 or queue.patience:
        return _with_exponential_service(queue, model.mean)
    if queue.capacity:
        return _with_capacity(queue, model, queue.capacity)
    if (arrivals := queue.arrivals.law) is None:
        stream = markov_arrivals_of(queue)
        return MarkovPairQueue(model.markov_arrivals(), stream, queue.rho)
    if (suppliers := model.suppliers()) and arrivals.phases:
        most = min(MAX_STATES, len(suppliers.laws) * arrivals.phases)  # for the smaller matrices
        if _phases(suppliers) > most:
            return SwitchingServiceQueue(suppliers, arrivals, queue.rho)
    return MarkovServiceQueue(model.markov_arrivals(), arrivals, queue.rho)


def markov_arrivals_of(queue: QueueingSystem) -> MarkovArrivals:
    if law := queue.arrivals.law:
        if not law.phases:
            raise Unavailable("the method needs phase-type interarrival times for this queue")
        return Suppliers(np.eye(1), [law]).markov_arrivals()
    if queue.arrivals.model is None:
        raise Unavailable("the method needs a model of the arrivals, not measured gaps")
    return queue.arrivals.model.markov_arrivals()


def _with_exponential_service(queue: QueueingSystem, mean: float) -> Solution:
    servers, rho, patience = queue.servers, queue.rho, queue.patience
    if queue.service.law != exponential(mean):
        has = "patience" if patience else "several servers"
        raise Unavailable(f"with {has}, it needs independent exponential service times")
    if not (queue.capacity or patience):
        if queue.is_poisson:
            return ErlangQueue(mean, servers, rho)
        return MarkovArrivalsQueue(markov_arrivals_of(queue), mean, servers, rho)
    if not queue.is_poisson:
        has = "patience" if patience else "several servers and a capacity"
        raise Unavailable(f"with {has}, it needs Poisson arrivals")
    if patience and patience != exponential(patience.mean):
        raise Unavailable("it needs exponential patience")
    return BirthDeathQueue(mean, servers, rho, queue.capacity, 1 / patience.mean if patience else 0)


def _with_capacity(queue: QueueingSystem, model: Process, capacity: int) -> Solution:
    suppliers = model.suppliers()
    if suppliers and queue.is_poisson and _phases(suppliers) > _FEW_PHASES:
        return FiniteSwitchingQueue(suppliers, queue.rho, capacity)
    arrivals = markov_arrivals_of(queue)
    return FiniteMarkovPairQueue(model.markov_arrivals(), arrivals, queue.rho, capacity)


def _phases(suppliers: Suppliers) -> int:
    """Of all their laws together. One that is not phase-type counts as too many."""
    return sum(law.phases or MAX_STATES + 1 for law in suppliers.laws)
