"""The paper's three steps, and short forms of the questions that a `Queue` answers."""

from collections.abc import Sequence

import pandas as pd

from corrq._support.errors import CorrqError, warn
from corrq._support.messages import argument
from corrq._support.threads import with_one_blas_thread
from corrq.api.queue import BaseStock, Queue
from corrq.api.reading import Column
from corrq.api.times import (
    ArrivalsLike,
    CurveLike,
    ServiceLike,
    as_arrivals,
    as_service,
    sampling_of,
)
from corrq.methods import METHODS, RENEWAL, SIMULATION
from corrq.methods.renewal.fit import fit_to_poisson_waits
from corrq.methods.simulation import solve_together
from corrq.queueing import queue as core
from corrq.queueing.quantities import MEAN_WAIT
from corrq.statistics.curves import UTILIZATIONS, Curve
from corrq.statistics.estimation import Estimate
from corrq.study.config.fields import Ascending, Utilization
from corrq.study.config.questions import FitForm
from corrq.study.stages.answer import rows_of


@with_one_blas_thread
def estimate(times: ServiceLike, *, column: Column = None) -> Estimate:
    """Estimate the mean, c², autocorrelation and I_x of a trace: Step 1 of the paper's procedure.

    Parameters
    ----------
    times
        Service times in order of service: an array, a list, a Series or a DataFrame. Time spans
        become seconds. Invalid values, such as negative ones, are refused. For a model from
        `corrq.models`, the estimate comes from 20 traces of a million values.
    column
        The DataFrame's column of times: a name, or a position from 1.

    Returns
    -------
    Estimate
        The statistics, with their 95% intervals. docs/background/methods.md gives the estimators.
    """
    return as_service(times, sampling_of(), column).statistics.estimate


@with_one_blas_thread
def simulate(
    times: ServiceLike,
    utilizations: float | Sequence[float] | None = None,
    *,
    column: Column = None,
    arrivals: ArrivalsLike = "poisson",
    replications: int | None = None,
    customers: int | None = None,
    seed: int | None = None,
) -> pd.DataFrame:
    """Simulate mean waits: Step 2. A trace is served in a cycle, with fresh arrivals in each run.

    Parameters
    ----------
    times, column
        Service times in order of service or a model, as in `estimate`.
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
    loads = _utilizations(utilizations)
    service = as_service(times, sampling_of(seed, replications, customers), column)
    gaps = as_arrivals(arrivals, service.sampling)
    solutions = solve_together([core.QueueingSystem(service, gaps, rho) for rho in loads])
    rows = (row for one in solutions for row in rows_of(one.queue, SIMULATION, one, [MEAN_WAIT]))
    cells = [(row.rho, row.value, row.half_width, row.note) for row in rows]
    frame = pd.DataFrame(cells, columns=["rho", "mean_wait", "half_width", "note"])
    return frame.astype({"half_width": float})


@with_one_blas_thread
def fit(
    times: ServiceLike,
    utilizations: float | Sequence[float] | None = None,
    *,
    column: Column = None,
    form: FitForm = "auto",
    replications: int | None = None,
    customers: int | None = None,
    seed: int | None = None,
) -> Curve:
    """The paper's three steps: simulate Poisson arrivals, solve Eq. 1 for I(ρ), and fit a curve.

    Where a model has exact waits with Poisson arrivals, those are fitted, and nothing is simulated.

    Parameters
    ----------
    times, column
        Service times in order of service or a model, as in `estimate`.
    form
        "power", "log", "anchored", "interpolate" or one that `corrq.form` has made. "auto" takes
        the one that predicts best.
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
    service = as_service(times, sampling_of(seed, replications, customers), column)
    curve = fit_to_poisson_waits(service, loads, form)
    if form not in ("auto", curve.form):
        warn(f"The {form} form needs an I_x, which this trace lacks; interpolating instead.")
    return curve


def predict_wait(
    times: ServiceLike,
    rho: float,
    *,
    column: Column = None,
    arrivals: ArrivalsLike = "poisson",
    method: str | None = None,
    curve: CurveLike | None = None,
) -> float:
    """Predict the mean wait at one server from a trace or a model of its service times.

    This is short for `Queue(times, rho, arrivals=arrivals).mean_wait(method)`.

    Parameters
    ----------
    times, column
        Service times in order of service or a model, as in `estimate`.
    rho, arrivals
        The utilization and the arrivals, as in `Queue`.
    method
        Any of those in docs/reference/results.md, such as "renewal" for the paper's approximation.
        The default is that of `Queue`: "spitzer" for a trace, and "exact" for a model.
    curve
        The result of `fit`, or any function of ρ, for the method "renewal".

    Returns
    -------
    float
        The mean time in the queue, without service, in the unit of the times.
    """
    return _one_server(times, column, rho, arrivals, method, curve).mean_wait(method)


def base_stock(
    times: ServiceLike,
    rho: float,
    *,
    backorder: float,
    holding: float = 1.0,
    column: Column = None,
    arrivals: ArrivalsLike = "poisson",
    method: str | None = None,
    curve: CurveLike | None = None,
) -> BaseStock:
    """Choose the cheapest base stock from a trace or a model of production times, by Eqs. 9 and 10.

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
    queue = _one_server(times, column, rho, arrivals, method, curve)
    return queue.base_stock(backorder, 1.0 if holding is None else holding, method)


def _utilizations(values: object) -> list[float]:
    values = values.tolist() if hasattr(values, "tolist") else values
    return argument(
        "utilizations", UTILIZATIONS if values is None else values, Ascending[Utilization]
    )


def _one_server(
    times: ServiceLike,
    column: Column,
    rho: float,
    arrivals: ArrivalsLike,
    method: str | None,
    curve: CurveLike | None,
) -> Queue:
    if curve is not None and method not in (None, RENEWAL, *METHODS.sources):
        raise CorrqError(f'method = {method!r} takes no `curve`. Give method="renewal".')
    service = times if column is None else as_service(times, sampling_of(), column).trace(0)
    return Queue(service, rho, arrivals=arrivals, curve=curve)
