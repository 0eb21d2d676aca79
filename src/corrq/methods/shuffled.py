"""The same times in random order, simulated. Only their order differs from `simulation`.

Each replication has an order of its own, and meets the same arrivals as in `simulation`.
"""

from dataclasses import replace

from corrq.methods.simulation import Simulated
from corrq.queueing.queue import Queue


def solve(queue: Queue) -> Simulated:
    return Simulated(replace(queue, service=queue.service.shuffled))
