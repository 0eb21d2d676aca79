"""Write values as the lines of a file or as a log, and read them back."""

import heapq

import numpy as np
import pandas as pd

from corrq.data.options import Caller, Reading
from corrq.data.read import jobs_in, read_jobs

STAMPS = {"arrival": "arrival", "start": "start", "end": "end"}


def rows(template, values):
    """Write a line for each value: {x} has a decimal point, {c} a comma, and {i} counts."""
    return "".join(
        template.format(i=i, x=x, c=str(x).replace(".", ",")) + "\n" for i, x in enumerate(values)
    )


def read(path, column=None, **options):
    return read_jobs(path, Reading(column=column, **options), Caller.COMMAND_LINE)


def given(data, **options):
    return jobs_in(data, Reading(**options), Caller.PYTHON)


def served(count=300, servers=2, seed=0, gap=200, duration=300):
    """Arrivals, starts and ends in whole seconds, first come first served."""
    rng = np.random.default_rng(seed)
    arrivals = np.cumsum(rng.exponential(gap, count).round() + 1)
    durations, free, starts = rng.exponential(duration, count).round() + 1, [0] * servers, []
    for arrival, length in zip(arrivals, durations, strict=True):
        starts.append(max(arrival, heapq.heappop(free)))
        heapq.heappush(free, starts[-1] + length)
    times = pd.DataFrame({"arrival": arrivals, "start": starts, "end": starts + durations})
    return times - arrivals[0]


def dated(times, zero="2025-04-14 08:00", write=str):
    return times.map(lambda x: write(pd.Timestamp(zero) + pd.Timedelta(seconds=x)))


def assert_times(jobs, times, tolerance=1e-6):
    """The jobs are those of `served`."""
    true = times.arrival - times.arrival.min(), times.start - times.arrival, times.end - times.start
    for found, expected in zip((jobs.arrivals, jobs.waits, jobs.durations), true, strict=True):
        np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)
