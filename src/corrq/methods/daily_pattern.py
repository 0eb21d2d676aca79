"""A log in which each job keeps its duration and its hour, at a random moment of another day.

What is left of its waits comes from the daily pattern of the load, and not from autocorrelation.
"""

from functools import partial

import numpy as np

from corrq.data.shuffling import shuffled
from corrq.methods.simulation import Simulated
from corrq.queueing.log import Log
from corrq.queueing.log_queue import rearranged
from corrq.queueing.queue import QueueingSystem
from corrq.statistics.periods import DAY, HOUR


def solve(queue: QueueingSystem) -> Simulated:
    assert queue.log
    return Simulated(rearranged(queue, "days of the log", partial(_on_other_days, queue.log)))


def _on_other_days(log: Log, rng: np.random.Generator) -> Log:
    midnights = np.floor(log.clock / DAY) * DAY  # several times as fast as // and %
    hours = np.floor((log.clock - midnights) / HOUR)
    times = shuffled(midnights, rng)
    times += (hours + rng.random(len(times))) * HOUR
    del midnights, hours  # a log can have millions of jobs
    order = np.argsort(times)
    return Log(times[order], log.imputed_durations(rng)[order])
