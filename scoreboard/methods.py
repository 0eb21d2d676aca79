"""Every method that is not itself a simulation or a reference, set up for one model's trace."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats
from corrq.methods import METHODS, RENEWAL, SPITZER
from corrq.methods.renewal.fit import curve_of
from corrq.methods.spitzer import predictor_of
from corrq.models import Process
from corrq.models.laws import exponential
from corrq.queueing.classical import implied_dispersion
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.times import ModelTimes, Times
from corrq.statistics.curves import UTILIZATIONS, choose_form, fit_forms
from corrq.statistics.moments import Moments
from scoreboard.references import Run

_FITTED_PASSES = 2  # over the trace, in the simulation that I(ρ) is fitted to

Wait = Callable[[Times, float], float]  # from the arrivals and the utilization


class _Seen(ModelTimes):
    """What the methods may know: the trace's mean and c², and the model's exact I_x."""

    @cached_property
    def moments(self) -> Moments:
        mean = float(self.trace(0).mean())
        limit = self.model.exact_statistics(lags=1).limit_dispersion
        return Moments(mean, float(self.trace(0).var()) / mean**2, limit)


def contenders(
    process: Process, trace: Floats, rng: np.random.Generator
) -> Iterator[tuple[str, Wait]]:
    """The approximation enters once for each form, and the Spitzer series also by itself."""
    service = _Seen("scoreboard", process, traces=[trace])
    _, scv, limit = service.moments

    curves = fit_forms(UTILIZATIONS, _implied(trace, rng), scv, limit)
    best_curve = curves[choose_form(curves, "auto")]
    service = service.with_cached(curve_of, best_curve)  # for a user's method that asks for I(ρ)

    def wait_by(method: str, service: Times) -> Wait:
        return lambda arrivals, rho: (
            METHODS[method].solve(QueueingSystem(service, arrivals, rho)).mean_wait
        )

    def plain_series(arrivals: Times, rho: float) -> float:
        law = QueueingSystem(service, arrivals, rho).renewal_arrivals()
        return service.cached(predictor_of).plain_wait(law, rho)

    for name, method in METHODS.items():
        if name == RENEWAL:
            for form, curve in [*curves.items(), ("auto", best_curve)]:
                yield f"{name} {form}", wait_by(name, service.with_cached(curve_of, curve))
        elif method.work in ("heavy", "light") and not method.is_reference:
            if name == SPITZER:
                yield "plain series", plain_series
            yield name, wait_by(name, service)


def _implied(trace: Floats, rng: np.random.Generator) -> list[float]:
    run = Run(trace, float(trace.mean()), _FITTED_PASSES * len(trace), warmup=len(trace) // 10)
    pairs = zip(run.mean_waits(exponential(), UTILIZATIONS, rng), UTILIZATIONS, strict=True)
    return [implied_dispersion(run.mean, wait, rho) for wait, rho in pairs]
