"""The public Python API: the pipeline's own stages, on a trace in memory.

`times` is always service times in order of service: an array, a list, a Series, or a DataFrame
with `column`. `arrivals` is a short form such as "erlang:2", or a mapping as in a configuration.
An argument left at None takes the pipeline's default. Bad input raises `CorrqError`.
"""

import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal, NamedTuple

import pandas as pd

from corrq._support.arrays import Floats
from corrq._support.errors import CorrqError
from corrq._support.messages import checked
from corrq.api.study import Study
from corrq.data.jobs import Jobs
from corrq.data.options import Caller, Reading
from corrq.data.read import Data as Times
from corrq.data.read import jobs_in, read_jobs
from corrq.queueing.stock import cost_at, optimal_base_stock
from corrq.statistics.curves import Curve
from corrq.statistics.estimation import Estimate, estimate_traces

__all__ = ["CorrqError", "base_stock", "estimate", "fit", "predict_wait", "read_trace", "simulate"]

Column = str | int | None
Arrivals = str | Mapping[str, Any]
Method = Literal["spitzer", "renewal", "independent", "simulation"]


class BaseStock(NamedTuple):
    """S* of Eq. 10, and its cost per unit of time by Eq. 9."""

    level: int
    cost: float


def read_trace(
    path: str | PathLike[str],
    column: Column = None,
    *,
    drop_invalid: bool = False,
    decimal: Literal[".", ","] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> Floats:
    """Read a column of durations as `corrq analyze` does, and warn of anything skipped."""
    options = {"column": column, "drop_invalid": drop_invalid, "decimal": decimal, "sheet": sheet}
    reading = checked(Reading.model_validate, options | {"encoding": encoding})
    return _durations(read_jobs(Path(path), reading, Caller.PYTHON), stacklevel=3)


def as_trace(times: Times, column: Column) -> Floats:
    reading = checked(Reading.model_validate, {"column": column})
    return _durations(jobs_in(times, reading, Caller.PYTHON_COLUMN_ONLY), stacklevel=4)


def _durations(jobs: Jobs, stacklevel: int) -> Floats:
    for message in (*jobs.warnings, *jobs.remarks):
        warnings.warn(message, stacklevel=stacklevel)
    return jobs.durations


def estimate(times: Times, *, column: Column = None) -> Estimate:
    """The mean, c², autocorrelation, dispersion curve and I_x (None if the trace gives none)."""
    return estimate_traces([as_trace(times, column)])


def simulate(
    times: Times,
    utilizations: float | Sequence[float] | None = None,
    *,
    column: Column = None,
    arrivals: Arrivals = "poisson",
    replications: int | None = None,
    customers: int | None = None,
    seed: int | None = None,
) -> pd.DataFrame:
    """Replay the trace in a cycle. The columns are rho, mean_wait, half_width and note."""
    sizes = {"replications": replications, "customers": customers}
    study = Study(as_trace(times, column), utilizations, arrivals, sizes=sizes, seed=seed)
    rows = [(row.rho, row.value, row.half_width, row.note) for row in study.simulated_waits()]
    frame = pd.DataFrame(rows, columns=["rho", "mean_wait", "half_width", "note"])
    return frame.astype({"half_width": float})


def fit(
    times: Times,
    utilizations: float | Sequence[float] | None = None,
    *,
    column: Column = None,
    form: Literal["auto", "power", "log", "anchored", "interpolate"] = "auto",
    replications: int | None = None,
    customers: int | None = None,
    seed: int | None = None,
) -> Curve:
    """The paper's three steps. Call the result with a utilization to get I(ρ)."""
    sizes = {"replications": replications, "customers": customers}
    curve = Study(as_trace(times, column), utilizations, form=form, sizes=sizes, seed=seed).curve()
    if form not in ("auto", curve.form):
        message = f"The {form} form needs an I_x, which this trace lacks; interpolating instead."
        warnings.warn(message, stacklevel=2)
    return curve


def predict_wait(
    times: Times,
    rho: float,
    *,
    column: Column = None,
    arrivals: Arrivals = "poisson",
    method: Method = "spitzer",
    curve: Curve | None = None,
) -> float:
    """The mean time in the queue. The method "renewal" uses `curve`, or else fits one."""
    return Study(as_trace(times, column), [rho], arrivals).mean_wait(method, curve)


def base_stock(
    times: Times,
    rho: float,
    *,
    backorder: float,
    holding: float = 1.0,
    column: Column = None,
    arrivals: Arrivals = "poisson",
    method: Method = "spitzer",
    curve: Curve | None = None,
) -> BaseStock:
    """The cheapest base-stock level, by the methods of `predict_wait`."""
    costs = {"holding": holding, "backorder": [backorder]}
    study = Study(as_trace(times, column), [rho], arrivals, costs=costs)
    occupancy = study.occupancy(method, curve)
    level = optimal_base_stock(occupancy, study.costs)
    return BaseStock(level, cost_at(occupancy, study.costs, level))
