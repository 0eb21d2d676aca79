"""The interarrival times in random order, with service times that keep their own."""

from dataclasses import replace

from corrq.methods.simulation import Simulated
from corrq.queueing.queue import QueueingSystem


def solve(queue: QueueingSystem) -> Simulated:
    return Simulated(replace(queue, arrivals=queue.arrivals.shuffled))
