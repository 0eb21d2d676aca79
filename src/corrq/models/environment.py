"""Service times of jobs that are worked off, one after another, at a changing speed."""

from collections.abc import Callable, Iterator

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.compiled import kernel

#: Drawing a trace takes time in proportion to the changes of speed in it.
MAX_CHANGES_PER_JOB = 1000


def completion_times(
    draw_work: Callable[[], Floats], periods: Iterator[tuple[Floats, Floats]]
) -> Iterator[Floats]:
    """The time that each job takes, in blocks.

    `periods` gives, in blocks, the work that each period of constant speed can do and how long
    it lasts. A repair is a period that can do no work.
    """
    capacities, durations = next(periods)
    period = 0
    while True:
        work = draw_work()
        times = np.zeros(len(work))
        job, period = _work_off(work, times, 0, capacities, durations, period)
        while job < len(work):
            capacities, durations = next(periods)
            job, period = _work_off(work, times, job, capacities, durations, 0)
        yield times


@kernel("UniTuple(int64, 2)(float64[::1], float64[::1], int64, float64[::1], float64[::1], int64)")
def _work_off(
    work: Floats, times: Floats, job: int, capacities: Floats, durations: Floats, period: int
) -> tuple[int, int]:
    """Use up jobs and periods in place, until either runs out. Returns where each stands."""
    while job < len(work) and period < len(capacities):
        if work[job] < capacities[period]:
            taken = durations[period] * (work[job] / capacities[period])
            times[job] += taken
            durations[period] -= taken
            capacities[period] -= work[job]
            job += 1
        else:
            times[job] += durations[period]
            work[job] -= capacities[period]
            period += 1
    return job, period
