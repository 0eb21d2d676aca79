"""The service times in random order, under arrivals that keep their own."""

from dataclasses import replace

from corrq.methods.simulation import Simulated
from corrq.queueing.queue import QueueingSystem


def solve(queue: QueueingSystem) -> Simulated:
    return Simulated(replace(queue, service=queue.service.shuffled))
