"""A form of I(ρ), or a method for the mean wait, from one function."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import CorrqError, Unavailable
from corrq._support.user_code import call_users, module_of
from corrq.methods import METHODS, Method
from corrq.queueing.features import Feature
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import MeanWait
from corrq.queueing.times import Times
from corrq.statistics.curves import FORMS

F = TypeVar("F", bound=Callable[..., Any])

#: Colours and markers that no built-in main method has.
_LOOKS = [("#6F4C9B", "p"), ("#A50F15", "X"), ("#555555", "8"), ("#44AA99", "H")]
_MOST_VALUES = 20_000_000  # from which an autocorrelation is estimated


def form(name: str) -> Callable[[F], F]:
    """Make a function a form of I(ρ), which `fit` can name and "auto" tries with the others.

    The function takes `rho` (an array), `parameter`, `scv` and `limit`, which is I_x, and returns
    I(ρ). The parameter is positive, and is fitted by least squares.
    """
    if callable(name):
        raise CorrqError('Give the form a name, as in @corrq.form("mine").')

    def define(function: F) -> F:
        FORMS.add(name, partial(_values_of_form, name, function), module_of(function))
        return function

    return define


def _values_of_form(name: str, function: Callable[..., Any], rho: Floats, *given: float) -> Floats:
    with np.errstate(all="ignore"):  # the fit tries extreme parameters, and passes over these
        values = np.asarray(call_users(function, rho, *map(np.float64, given)))
    if values.dtype.kind not in "fiu" or values.shape not in ((), rho.shape):
        raise CorrqError(f"The form {name} must return a number for each ρ that it is given.")
    return np.broadcast_to(values, rho.shape).astype(float)


def method(name: str, label: str | None = None) -> Callable[[F], F]:
    """Make a function a method for the mean wait at one server with endless room and patience.

    The function takes a queue, and returns its mean wait, or None to decline. The queue has `rho`,
    `is_poisson` and `dispersion()`, which is the fitted I(ρ) at its load. Its `service` and
    `arrivals` each have `mean`, `scv`, `limit_dispersion` (None if a trace gives none) and
    `autocorrelation(lags)`, an array from lag 1.

    Parameters
    ----------
    name
        Its `method` in results.csv and in `Queue`.
    label
        What tables and figures call it, by default its name.
    """
    if callable(name):
        raise CorrqError('Give the method a name, as in @corrq.method("mine").')

    def define(function: F) -> F:
        earlier = list(dict.fromkeys([*METHODS.sources, name])).index(name)
        entry = Method(
            name,
            str(label or name),
            *_LOOKS[earlier % len(_LOOKS)],
            (inspect.getdoc(function) or "A method from a plug-in.").splitlines()[0],
            handles={Feature.DEPENDENT_ARRIVALS},
            solver=partial(_solve, name, function),
        )
        METHODS.add(name, entry, module_of(function))
        return function

    return define


def _solve(name: str, function: Callable[..., Any], queue: QueueingSystem) -> MeanWait:
    wait = call_users(function, QueueView(queue))
    if wait is None:
        raise Unavailable("the method declines this queue")
    if not (isinstance(wait, Real) and 0 <= float(wait) < math.inf):
        raise CorrqError(
            f"The method {name} gave {wait!r:.60} at ρ = {queue.rho:g} with {queue.arrivals.name} "
            "arrivals. Return one finite mean wait that is not negative, or None to decline."
        )
    return MeanWait(float(wait))


class QueueView:
    """All that a user's method is promised of a queue."""

    def __init__(self, queue: QueueingSystem) -> None:
        self._queue, self.rho, self.is_poisson = queue, queue.rho, queue.is_poisson
        self.service = TimesView(*queue.service.moments, queue.service)
        _, scv, limit = queue.arrivals.moments
        self.arrivals = TimesView(self.service.mean / queue.rho, scv, limit, queue.arrivals)

    def dispersion(self) -> float:
        from corrq.methods.renewal.fit import curve_of

        return self._queue.service.cached(curve_of).variability(self.rho)


@dataclass(frozen=True)
class TimesView:
    mean: float
    scv: float
    limit_dispersion: float | None
    _times: Times

    def autocorrelation(self, lags: int) -> Floats:
        """At the lags 1 to `lags`: the model's as far as it gives them, and then the traces'."""
        if not isinstance(lags, int | np.integer) or lags < 0:
            raise CorrqError(f"autocorrelation({lags!r:.60}): give the number of lags, such as 100")
        found = np.zeros(lags)
        if self.scv > 0 and not self._times.law:
            exact = self._times.cached(_exact_autocorrelations)(lags)
            if len(exact) < lags:
                estimated = self._times.cached(_estimated_autocorrelation)[:lags]
                found[: len(estimated)] = estimated
            found[: len(exact)] = exact
        return found


def _exact_autocorrelations(times: Times) -> Callable[[int], Floats]:
    model = times.model
    if model is None or not model.has_exact_statistics:
        return lambda _: np.empty(0)
    return cache(lambda lags: np.asarray(model.exact_statistics(lags).autocorrelation)[:lags])


def _estimated_autocorrelation(times: Times) -> Floats:
    """At every lag that a trace has."""
    from scipy.fft import irfft, next_fast_len, rfft

    length = len(times.traces[0])
    size, power = next_fast_len(2 * length, real=True), np.zeros(1)
    for index in range(min(len(times.traces), math.ceil(_MOST_VALUES / length))):
        deviations = times.traces[index].astype(float) - times.moments.mean
        power = power + np.abs(rfft(deviations, size)) ** 2
    covariances = irfft(power, size)[:length]
    return covariances[1:] / covariances[0]
