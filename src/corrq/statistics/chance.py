"""Whether waits in the given order differ from those in random order by more than chance."""

import math
from collections.abc import Sequence

import numpy as np

from corrq.statistics.intervals import t_quantile

#: The chance of a false claim for one queue. It is small because a case has many queues, and the
#: waits of random orders are skewed.
FALSE_ALARM = 0.001


def is_beyond_chance(
    ordered: Sequence[float], shuffled: Sequence[float], *, is_one_sample: bool
) -> bool:
    """Both hold one mean wait for each replication. A single replication can show nothing.

    One measured sample has one order, which is set against the spread of single random orders.
    A model draws new times in each replication, so there the paired differences are tested.
    """
    count = len(shuffled)
    if count < 2:
        return False
    if is_one_sample:
        values = np.array([np.mean(ordered), *shuffled])
        values = np.log(values) if values.min() > 0 else values
        differences, spread = values[0] - values[1:], math.sqrt(1 + 1 / count)
    else:
        differences, spread = np.subtract(ordered, shuffled), math.sqrt(1 / count)
    noise = t_quantile(count - 1, FALSE_ALARM) * spread * differences.std(ddof=1)
    return bool(abs(differences.mean()) > max(noise, 1e-12))
