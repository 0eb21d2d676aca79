"""From what a caller gives as service times, arrivals or I(ρ), to the `Times` of a queue."""

import math
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import CorrqError
from corrq._support.messages import argument, checked
from corrq._support.user_code import call_users
from corrq.api.options import CASE
from corrq.api.reading import Column, as_trace
from corrq.data.read import Data
from corrq.data.traces import Sampling
from corrq.methods.renewal.fit import curve_of
from corrq.models import Distribution, Independent, Process
from corrq.queueing.times import MeasuredTimes, ModelTimes, Role, Times
from corrq.statistics.curves import FORMS, Curve
from corrq.study.config.arrivals import Arrivals
from corrq.study.config.fields import given
from corrq.study.config.model import SEED, Seed, Simulation
from corrq.study.config.services import AnyProcess

ServiceLike: TypeAlias = Data | Process | Distribution | Mapping[str, Any]
ArrivalsLike: TypeAlias = str | ServiceLike
CurveLike: TypeAlias = Callable[[float], float]

#: The latest times of any queue, with their statistics and I(ρ), which serve every utilization.
_RECENT: deque[tuple[object, Times]] = deque(maxlen=6)


def sampling_of(
    seed: object = None, replications: object = None, customers: object = None
) -> Sampling:
    sizes = given(replications=replications, customers=customers)
    simulation = checked(Simulation.model_validate, sizes)
    return simulation.sampling(argument("seed", SEED if seed is None else seed, Seed), CASE)


def as_service(service: ServiceLike, sampling: Sampling, column: Column = None) -> Times:
    if isinstance(service, type) and issubclass(service, Process):
        raise CorrqError(f"service: call it to get a model, as in {service.__name__}()")
    if isinstance(service, Distribution):
        service = Independent.model_validate({"distribution": service})
    is_settings = isinstance(service, Mapping) and "kind" in service and column is None
    if not (isinstance(service, Process) or is_settings):
        return _measured(service, column, sampling, "service")
    if column is not None:
        raise CorrqError(f"column = {column!r}: a model has no columns; leave it out")
    times = ModelTimes(CASE, argument("service", service, AnyProcess), sampling)
    times.fits_exact_waits = True
    return _remembered(times)


def as_arrivals(arrivals: ArrivalsLike, sampling: Sampling) -> Times:
    if not isinstance(arrivals, str | Mapping | Distribution | Process):
        return _measured(arrivals, None, sampling, "arrivals")
    law: Arrivals = argument("arrivals", arrivals, Arrivals)
    if law.model is None:
        raise CorrqError("arrivals: give measured gaps as an array, or a log to corrq.analyze")
    times = law.times(sampling)
    return times if times.law else _remembered(times)


def _measured(values: Data, column: Column, sampling: Sampling, role: Role) -> Times:
    trace = as_trace(values, column).copy()  # which the caller cannot change afterwards
    name = CASE if role == "service" else "measured"
    return _remembered(MeasuredTimes(name, [trace], sampling, role))


def _remembered(times: Times) -> Times:
    """The equal times of an earlier queue, unless a form of I(ρ) has been defined since."""
    settings = times.name, times.role, times.sampling, times.model, dict(FORMS)
    for its_settings, earlier in _RECENT.copy():
        if its_settings == settings and (
            times.model or np.array_equal(earlier.trace(0), times.trace(0))
        ):
            return earlier
    _RECENT.append((settings, times))
    return times


def with_curve(service: Times, curve: CurveLike) -> Times:
    if not callable(curve):
        raise CorrqError("`curve` takes the result of corrq.fit, or any function of ρ.")
    if not isinstance(curve, Curve):
        curve = _GivenCurve("given", math.nan, None, [], [], function=curve)
    return service.with_cached(curve_of, curve)


@dataclass(frozen=True, kw_only=True)
class _GivenCurve(Curve):
    function: CurveLike

    def values(self, rho: Floats) -> Floats:
        return np.array([self._at(float(one)) for one in rho])

    def _at(self, rho: float) -> float:
        value = call_users(self.function, rho)
        value = value.item() if isinstance(value, np.ndarray) and value.size == 1 else value
        if not (isinstance(value, Real) and math.isfinite(value)):
            raise CorrqError(f"`curve` gave {value!r:.60} at ρ = {rho:g}. Return a finite number.")
        return float(value)
