"""Eq. 1 with I_x in place of c², which is right only in heavy traffic."""

from corrq._support.errors import OutOfScope, Unavailable
from corrq.queueing.classical import pollaczek_khinchine_wait
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Solution, Solved


def solve(queue: Queue) -> Solution:
    if not queue.is_poisson:
        raise OutOfScope("the method is for Poisson arrivals")
    queue.require_one_server()
    mean, _, limit = queue.service.moments
    if limit is None:
        raise Unavailable("the trace has no I_x")
    return Solved(pollaczek_khinchine_wait(mean, limit, queue.rho))
