"""Every method for the mean wait, set up as the pipeline would for one model and its trace."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from corrq._support.arrays import Floats
from corrq.methods.renewal.service import RenewalQueue
from corrq.methods.simulation.lindley import Run, simulate_waits
from corrq.methods.spitzer import Predictor
from corrq.methods.zhou_gans import zhou_gans_wait
from corrq.models import ServiceProcess
from corrq.models.laws import Distribution, exponential
from corrq.queueing.classical import implied_dispersion
from corrq.statistics.curves import choose_form, fit_forms

_FITTED_UTILIZATIONS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
_FITTED_LAPS = 2  # of the trace, in the simulation that I(ρ) is fitted to

Wait = Callable[[Distribution, float], float]


@dataclass(frozen=True)
class Method:
    name: str
    wait: Wait
    poisson_only: bool = False


def methods(process: ServiceProcess, trace: Floats, rng: np.random.Generator) -> list[Method]:
    """The methods that apply. All see the same trace, and the paper's also get the exact I_x."""
    mean = float(trace.mean())
    scv = float(trace.var()) / mean**2
    limit = process.exact_statistics(lags=1).limit_dispersion

    def renewal(dispersion: Callable[[float], float]) -> Wait:
        return lambda law, rho: RenewalQueue(mean, dispersion(rho), law, rho).mean_wait

    found = [
        Method("independent", renewal(lambda _: scv)),
        Method("pk", renewal(lambda _: limit), poisson_only=True),
    ]
    if (suppliers := process.suppliers()) and len(suppliers.laws) > 1:
        found.append(Method("zhou_gans", lambda _, rho: zhou_gans_wait(suppliers, rho), True))

    curves = fit_forms(_FITTED_UTILIZATIONS, _implied_dispersions(trace, rng), scv, limit)
    forms = [*curves.items(), ("auto", curves[choose_form(curves, "auto")])]
    found += [Method(f"renewal {form}", renewal(curve.variability)) for form, curve in forms]

    predictor = Predictor([trace])
    return [
        *found,
        Method("plain series", predictor.plain_wait),
        Method("spitzer", predictor.mean_wait),
    ]


def _implied_dispersions(trace: Floats, rng: np.random.Generator) -> list[float]:
    run = Run(trace, float(trace.mean()), _FITTED_LAPS * len(trace), warmup=len(trace) // 10)
    waits = simulate_waits(run, exponential(), _FITTED_UTILIZATIONS, rng).mean
    return [
        implied_dispersion(run.mean_service, float(wait), rho)
        for wait, rho in zip(waits, _FITTED_UTILIZATIONS, strict=True)
    ]
