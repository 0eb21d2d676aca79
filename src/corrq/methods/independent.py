"""The two-moment formula: independent service times with the same mean and c²."""

from corrq.methods.renewal.service import RenewalQueue
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Solution


def solve(queue: Queue) -> Solution:
    mean, scv, _ = queue.service.moments
    return RenewalQueue(mean, scv, queue.renewal_arrivals(), queue.rho)
