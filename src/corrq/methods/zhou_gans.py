"""The approximation of Table 7, after Zhou and Gans: each supplier's times made exponential."""

from corrq.methods.exact.markov_service import MarkovServiceQueue
from corrq.models.laws import exponential
from corrq.models.markov import Suppliers
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import MeanWait, Solution


def solve(queue: QueueingSystem) -> Solution:
    suppliers = queue.service.model.suppliers() if queue.service.model else None
    assert suppliers
    return MeanWait(zhou_gans_wait(suppliers, queue.rho))


def zhou_gans_wait(suppliers: Suppliers, rho: float) -> float:
    memoryless = Suppliers(suppliers.transitions, [exponential(law.mean) for law in suppliers.laws])
    return MarkovServiceQueue(memoryless.markov_arrivals(), exponential(), rho).mean_wait
