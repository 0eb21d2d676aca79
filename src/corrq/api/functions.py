"""Functions of measured service times.

`times` is always service times in order of service: an array, a list, a Series, or a DataFrame
with `column`, which is a name or a position from 1. `arrivals` is a short form such as "erlang:2",
a mapping as in a configuration, a model, or gaps. What is left at None takes the pipeline's
default.
"""

from collections.abc import Sequence

import pandas as pd

from corrq._support.errors import CorrqError, warn
from corrq._support.messages import argument, checked
from corrq._support.threads import with_one_blas_thread
from corrq.api.options import CASE
from corrq.api.queue import ArrivalsLike, BaseStock, Queue, as_arrivals, measured
from corrq.api.reading import Column, as_trace
from corrq.data.read import Data
from corrq.methods import RENEWAL, SIMULATION, SPITZER
from corrq.methods.renewal.fit import curve_of, simulate_and_fit
from corrq.methods.simulation import solve_together
from corrq.queueing import queue as core
from corrq.queueing.quantities import MEAN_WAIT
from corrq.queueing.times import Times
from corrq.statistics.curves import UTILIZATIONS, Curve
from corrq.statistics.estimation import Estimate, estimate_traces
from corrq.study.config.fields import Ascending, Utilization, given
from corrq.study.config.model import SEED, Seed, Simulation
from corrq.study.config.questions import FitForm
from corrq.study.stages.answer import rows_of


@with_one_blas_thread
def estimate(times: Data, *, column: Column = None) -> Estimate:
    """Estimate the mean, c², autocorrelation and I_x of a trace: Step 1 of the paper's procedure.

    Parameters
    ----------
    times
        Service times in order of service: an array, a list, a Series or a DataFrame. Time spans
        become seconds. Invalid values, such as negative ones, are refused.
    column
        The DataFrame's column of times: a name, or a position from 1.

    Returns
    -------
    Estimate
        The statistics, with their 95% intervals. docs/background/methods.md gives the estimators.
    """
    return estimate_traces([as_trace(times, column)])


@with_one_blas_thread
def simulate(
    times: Data,
    utilizations: float | Sequence[float] | None = None,
    *,
    column: Column = None,
    arrivals: ArrivalsLike = "poisson",
    replications: int | None = None,
    customers: int | None = None,
    seed: int | None = None,
) -> pd.DataFrame:
    """Simulate mean waits, serving the trace in a cycle with fresh arrivals in each replication.

    Parameters
    ----------
    times, column
        Service times in order of service, as in `estimate`.
    utilizations
        One or several; by default 0.2 to 0.9.
    arrivals
        As in `Queue`.
    replications, customers, seed
        By default 20 runs of a million customers, from the seed 2009.

    Returns
    -------
    pandas.DataFrame
        A row for each utilization: `rho`, `mean_wait`, the `half_width` of its 95% interval, and a
        `note` with any caution. The half-width covers only the simulation's noise.
    """
    loads, service = (
        _utilizations(utilizations),
        _sampled(times, column, replications, customers, seed),
    )
    gaps = as_arrivals(arrivals, service.sampling)
    solutions = solve_together([core.Queue(service, gaps, rho) for rho in loads])
    rows = (row for one in solutions for row in rows_of(one.queue, SIMULATION, one, [MEAN_WAIT]))
    cells = [(row.rho, row.value, row.half_width, row.note) for row in rows]
    frame = pd.DataFrame(cells, columns=["rho", "mean_wait", "half_width", "note"])
    return frame.astype({"half_width": float})


@with_one_blas_thread
def fit(
    times: Data,
    utilizations: float | Sequence[float] | None = None,
    *,
    column: Column = None,
    form: FitForm = "auto",
    replications: int | None = None,
    customers: int | None = None,
    seed: int | None = None,
) -> Curve:
    """The paper's three steps: simulate Poisson arrivals, solve Eq. 1 for I(ρ), and fit a curve.

    Parameters
    ----------
    times, column
        Service times in order of service, as in `estimate`.
    form
        "power", "log", "anchored" or "interpolate". "auto" takes the one that predicts best.
    utilizations, replications, customers, seed
        As in `simulate`.

    Returns
    -------
    Curve
        I(ρ), to be called with a utilization.

    References
    ----------
    Araghi and Balcioğlu, Section 2. docs/idea.md explains the steps.
    """
    loads, form = _utilizations(utilizations), argument("form", form or "auto", FitForm)
    curve = simulate_and_fit(_sampled(times, column, replications, customers, seed), loads, form)
    if form not in ("auto", curve.form):
        warn(f"The {form} form needs an I_x, which this trace lacks; interpolating instead.")
    return curve


def predict_wait(
    times: Data,
    rho: float,
    *,
    column: Column = None,
    arrivals: ArrivalsLike = "poisson",
    method: str = SPITZER,
    curve: Curve | None = None,
) -> float:
    """Predict the mean wait at one server from a trace of its service times.

    This is short for `Queue(times, rho, arrivals=arrivals).mean_wait(method)`.

    Parameters
    ----------
    times, column
        Service times in order of service, as in `estimate`.
    rho, arrivals
        The utilization and the arrivals, as in `Queue`.
    method
        Any of those in docs/reference/results.md, such as "renewal" for the paper's approximation.
    curve
        The result of `fit`, for the method "renewal", which otherwise fits one itself.

    Returns
    -------
    float
        The mean time in the queue, without service, in the unit of the times.
    """
    return Queue(_fitted(times, column, method, curve), rho, arrivals=arrivals).mean_wait(method)


def base_stock(
    times: Data,
    rho: float,
    *,
    backorder: float,
    holding: float = 1.0,
    column: Column = None,
    arrivals: ArrivalsLike = "poisson",
    method: str = SPITZER,
    curve: Curve | None = None,
) -> BaseStock:
    """Choose the cheapest base stock from a trace of production times, by Eqs. 9 and 10.

    Parameters
    ----------
    times, rho, column, arrivals, method, curve
        As in `predict_wait`. The arrivals are the demands.
    backorder, holding
        The costs of one unit short, and of one unit in stock, for one unit of time.

    Returns
    -------
    BaseStock
        The named pair of `level` and `cost`.
    """
    queue = Queue(_fitted(times, column, method, curve), rho, arrivals=arrivals)
    return queue.base_stock(backorder, 1.0 if holding is None else holding, method)


def _utilizations(values: object) -> list[float]:
    values = values.tolist() if hasattr(values, "tolist") else values
    return argument(
        "utilizations", UTILIZATIONS if values is None else values, Ascending[Utilization]
    )


def _sampled(
    times: Data, column: Column, replications: object, customers: object, seed: object
) -> Times:
    sizes = checked(
        Simulation.model_validate, given(replications=replications, customers=customers)
    )
    sampling = sizes.sampling(argument("seed", SEED if seed is None else seed, Seed), CASE)
    return measured(times, column, sampling)


def _fitted(times: Data, column: Column, method: str, curve: Curve | None) -> Times:
    if curve is not None and (method != RENEWAL or not isinstance(curve, Curve)):
        raise CorrqError('`curve` takes the result of corrq.fit, with method="renewal".')
    sampled = _sampled(times, column, None, None, None)
    return sampled.knowing(curve_of, curve) if curve else sampled
