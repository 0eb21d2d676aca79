"""The two-moment formula: independent times with the same mean and c², for service and arrivals."""

from corrq.methods.renewal.arrivals import gaps_of_variability
from corrq.methods.renewal.service import RenewalQueue
from corrq.queueing.classical import allen_cunneen_wait
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import MeanWait, Solution


def solve(queue: QueueingSystem) -> Solution:
    mean, scv, _ = queue.service.moments
    if queue.capacity:
        from corrq.methods.renewal.finite import FiniteRenewalQueue  # and with it `exact`

        return FiniteRenewalQueue(queue, scv)
    gaps = queue.arrivals.law or gaps_of_variability(queue.arrivals.moments.scv)
    if queue.servers > 1:
        return MeanWait(allen_cunneen_wait(mean, gaps.scv + scv, queue.servers, queue.rho))
    return RenewalQueue(mean, scv, gaps, queue.rho)
