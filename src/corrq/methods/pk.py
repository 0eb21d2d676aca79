"""Eq. 1 with I_x in place of c², which is right only in heavy traffic."""

from corrq._support.errors import Unavailable
from corrq.queueing.classical import pollaczek_khinchine_wait
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import MeanWait, Solution


def solve(queue: QueueingSystem) -> Solution:
    mean, _, limit = queue.service.moments
    if limit is None:
        raise Unavailable("the trace has no I_x")
    return MeanWait(pollaczek_khinchine_wait(mean, limit, queue.rho))
