"""The same times in random order, simulated. Only their order differs from `simulation`.

Each replication has an order of its own. Arrivals that are independent anyway are the very same.
"""

from dataclasses import replace

from corrq.methods.simulation import Simulated
from corrq.queueing.queue import QueueingSystem


def solve(queue: QueueingSystem) -> Simulated:
    arrivals = queue.arrivals if queue.arrivals.law else queue.arrivals.shuffled
    return Simulated(replace(queue, service=queue.service.shuffled, arrivals=arrivals))
