"""`corrq.wait_interval` and `corrq.fit_model`: what one trace says about the process behind it."""

import math
from typing import NamedTuple

from corrq._support.errors import CorrqError, Unavailable, warn
from corrq._support.threads import with_one_blas_thread
from corrq.api.queue import Queue, check_steady_state
from corrq.api.reading import Column, as_trace
from corrq.api.times import ArrivalsLike
from corrq.data.read import Data
from corrq.intervals.questions import question_for
from corrq.intervals.resampling import resample_waits
from corrq.methods.fitted_model import fit_and_check
from corrq.models import MAP
from corrq.queueing import queue as core
from corrq.queueing.quantities import MEAN_WAIT
from corrq.reporting.words.fitted_model import describe_fit
from corrq.reporting.words.intervals import WIDENED, open_end


class WaitInterval(NamedTuple):
    """A named triple: a mean wait and its 95% interval.

    Attributes
    ----------
    estimate
        The mean wait of the trace itself.
    low, high
        The ends of the interval for the process behind the trace. `high` may be infinite.
    """

    estimate: float
    low: float
    high: float


@with_one_blas_thread
def wait_interval(
    times: Data,
    rho: float,
    *,
    column: Column = None,
    arrivals: ArrivalsLike = "poisson",
    servers: int = 1,
) -> WaitInterval:
    """The mean wait, with a 95% interval for the process behind the times, at this utilization.

    Parameters
    ----------
    times, column
        Service times in order of service, as in `corrq.estimate`.
    rho, arrivals, servers
        As in `Queue`.

    Returns
    -------
    WaitInterval
        The named triple `estimate`, `low` and `high`. Where the data cannot bound the wait, `high`
        is infinite. A long memory widens the limits, and for a drifting trace they are the range
        over its quarters. Each of these gives a warning.

    References
    ----------
    Künsch, "The jackknife and the bootstrap for general stationary observations", Annals of
    Statistics 17, 1989. docs/background/intervals.md gives the corrections and the coverage.
    """
    queue = Queue(as_trace(times, column), rho, arrivals=arrivals, servers=servers)
    check_steady_state(queue)
    plain = core.QueueingSystem(queue.service, queue.arrivals, queue.rho, queue.servers)
    (resampled,) = resample_waits([plain], shows_estimate=True)
    interval = resampled.interval(question_for(MEAN_WAIT))
    if interval.is_range:
        warn("The trace drifts, so the limits are the range over its quarters, not a 95% interval.")
    elif interval.high is None:
        warn(open_end(interval, "the wait"))
    elif interval.has_long_memory:
        warn(WIDENED)
    high = math.inf if interval.high is None else interval.high
    return WaitInterval(resampled.estimate(question_for(MEAN_WAIT)), interval.low, high)


@with_one_blas_thread
def fit_model(times: Data, *, column: Column = None) -> MAP:
    """Fit a Markovian arrival process by maximum likelihood, with its size chosen from the data.

    The model is then checked: with Poisson arrivals at ρ = 0.2 to 0.9, its mean waits must lie
    within the trace's own intervals. One that fails gives a warning, and should not be relied on.
    So does an inconclusive check, whose intervals are too wide to confirm the model.

    Parameters
    ----------
    times, column
        Service times in order of service, as in `corrq.estimate`.

    Returns
    -------
    corrq.models.MAP
        The model, with `d0` and `d1`. The same times always give the same model.

    References
    ----------
    Neuts, "A versatile Markovian point process", Journal of Applied Probability 16, 1979.
    docs/background/intervals.md gives the model and the check.
    """
    service = Queue(as_trace(times, column), 0.5).service
    try:
        found = fit_and_check(service)
    except Unavailable as reason:
        raise CorrqError(f"No model can be fitted, because {reason}.") from None
    if not found.passes:
        warn(describe_fit(found, service.length))
    return found.model
