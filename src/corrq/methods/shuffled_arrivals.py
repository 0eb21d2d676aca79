"""The interarrival times in random order, with service times that keep their own."""

from dataclasses import replace

from corrq._support.errors import OutOfScope
from corrq.methods.simulation import Simulated
from corrq.queueing.queue import Queue


def solve(queue: Queue) -> Simulated:
    if queue.arrivals.law:
        raise OutOfScope("these arrivals are independent, so it is the same as `simulation`")
    return Simulated(replace(queue, arrivals=queue.arrivals.shuffled))
