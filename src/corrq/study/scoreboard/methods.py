"""Every method that is not itself a simulation or a reference, set up for one model's trace."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from corrq._support.arrays import Floats
from corrq.methods import METHODS
from corrq.methods.simulation.runs import Run
from corrq.methods.simulation.waits import simulate_waits
from corrq.methods.spitzer import predictor_for
from corrq.models import Process
from corrq.models.laws import exponential
from corrq.queueing.classical import implied_dispersion
from corrq.queueing.queue import Queue, Times
from corrq.statistics.curves import UTILIZATIONS, choose_form, fit_forms
from corrq.statistics.moments import Moments

_FITTED_PASSES = 2  # over the trace, in the simulation that I(ρ) is fitted to

Wait = Callable[[Times, float], float]  # from the arrivals and the utilization


@dataclass(frozen=True, eq=False)
class _Seen(Times):
    """What the methods may know: the trace's mean and c², and the model's exact I_x."""

    seen: Moments | None = None

    @property
    def moments(self) -> Moments:
        assert self.seen
        return self.seen


def contenders(
    process: Process, trace: Floats, rng: np.random.Generator
) -> Iterator[tuple[str, Wait]]:
    """The approximation enters once for each form, and the Spitzer series also by itself."""
    mean, limit = float(trace.mean()), process.exact_statistics(lags=1).limit_dispersion
    moments = Moments(mean, float(trace.var()) / mean**2, limit)
    service = _Seen("scoreboard", process, [trace], seen=moments)

    def wait_by(method: str, service: Times) -> Wait:
        return lambda arrivals, rho: METHODS[method].solve(Queue(service, arrivals, rho)).mean_wait

    def plain_series(arrivals: Times, rho: float) -> float:
        law = Queue(service, arrivals, rho).renewal_arrivals()
        return predictor_for(service).plain_wait(law, rho)

    for name, method in METHODS.items():
        if name == "renewal":
            curves = fit_forms(UTILIZATIONS, _implied(trace, rng), moments.scv, limit)
            for form, curve in [*curves.items(), ("auto", curves[choose_form(curves, "auto")])]:
                yield f"{name} {form}", wait_by(name, replace(service, variability=curve))
        elif method.work in ("heavy", "light") and not method.is_reference:
            if name == "spitzer":
                yield "plain series", plain_series
            yield name, wait_by(name, service)


def _implied(trace: Floats, rng: np.random.Generator) -> list[float]:
    run = Run(trace, float(trace.mean()), _FITTED_PASSES * len(trace), warmup=len(trace) // 10)
    waits = simulate_waits(run, exponential(), UTILIZATIONS, rng, tails=False).mean
    pairs = zip(waits.tolist(), UTILIZATIONS, strict=True)
    return [implied_dispersion(run.mean_service, wait, rho) for wait, rho in pairs]
