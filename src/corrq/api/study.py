"""One call's arguments as a case of the pipeline, checked and defaulted by its configuration."""

import warnings
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import CorrqError
from corrq._support.messages import in_callers_words
from corrq._support.schema import suggestion
from corrq.methods.renewal.service import RenewalQueue
from corrq.methods.spitzer import Predictor
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.stock import Costs, SimulatedStock
from corrq.statistics.curves import Curve
from corrq.study.config.files import read_layer
from corrq.study.config.merging import effective_config
from corrq.study.results import CaseResults
from corrq.study.stages.estimate import estimated_statistics
from corrq.study.stages.fit import fit_stage, fitted_curve
from corrq.study.stages.pool import Pool, short_trace_caution
from corrq.study.stages.queues import Queue, queues
from corrq.study.stages.simulate import Simulator, excess_curves, simulate_part, waits_and_delays
from corrq.workflow.location import ROOT
from corrq.workflow.plan import Plan

_CASE = "trace"  # as in `corrq analyze`, so that both draw the same arrivals
_NO_FILE = {"kind": "independent", "distribution": {"kind": "exponential", "rate": 1}}
_METHODS = ("spitzer", "renewal", "independent", "simulation")


class Study:
    def __init__(
        self,
        trace: Floats,
        utilizations: object = None,
        arrivals: object = "poisson",
        *,
        form: str | None = None,
        costs: Mapping[str, Any] | None = None,
        sizes: Mapping[str, int | None] | None = None,
        seed: int | None = None,
    ) -> None:
        stock = {"arrivals": [arrivals], **(costs or {})}
        layer = {
            "seed": seed,
            "simulation": {key: size for key, size in (sizes or {}).items() if size is not None},
            "utilizations": np.asarray(utilizations, dtype=object).tolist(),
            "select": [_CASE],
            "cases": {_CASE: {"service": _NO_FILE, "fit": form, "stock": stock}},
        }
        with in_callers_words(""):
            self._plan = Plan(effective_config(read_layer(ROOT / "config.yaml"), [layer]))
        self._trace = trace
        utilizations = self._plan.config.utilizations
        self._settings = self._plan.stock_queues(_CASE) | {"utilizations": utilizations}
        self._queues = queues(_CASE, self._settings)

    @property
    def costs(self) -> Costs:
        costs = self._plan.costs(_CASE)
        return Costs(costs["holding"], *costs["backorder"])

    def simulated_waits(self) -> CaseResults:
        return self._pool(waits_and_delays).waits(self._queues)

    def curve(self) -> Curve:
        results = self._statistics | self.simulated_waits()
        return fitted_curve(fit_stage(results, self._plan.config.cases[_CASE].fit))

    def mean_wait(self, method: str, curve: Curve | None) -> float:
        queue = self._queue_for(method, curve)
        if method == "spitzer":
            return Predictor([self._trace]).mean_wait(queue.arrivals, queue.rho)
        if method == "simulation":
            (row,) = self.simulated_waits()
            _caution(row.note)
            return row.value or 0.0
        return self._renewal_queue(method, curve).mean_wait

    def occupancy(self, method: str, curve: Curve | None) -> Occupancy:
        queue = self._queue_for(method, curve)
        if method == "spitzer":
            return Predictor([self._trace]).occupancy(queue.arrivals, queue.rho)
        if method == "simulation":
            pool = self._pool(excess_curves)
            _caution(pool.with_cautions(queue.row("cost", method), queue).note)
            return SimulatedStock([Occupancy(np.array(c)) for c in pool.outcomes(queue)]).occupancy
        return self._renewal_queue(method, curve).occupancy

    def _queue_for(self, method: str, curve: Curve | None) -> Queue:
        """The one queue of a prediction, once its arguments are checked."""
        if method not in _METHODS:
            remedy = suggestion(str(method), _METHODS)
            raise CorrqError(f"method = {method!r}: unknown method; {remedy}")
        if curve is not None and (method != "renewal" or not isinstance(curve, Curve)):
            raise CorrqError('`curve` takes the result of corrq.fit, with method="renewal".')
        (queue,) = self._queues
        if method in ("spitzer", "renewal"):
            _caution(short_trace_caution(self._statistics, queue.rho), depth=5)
        return queue

    def _renewal_queue(self, method: str, curve: Curve | None) -> RenewalQueue:
        (queue,) = self._queues
        mean, dispersion = self._statistics.moments()
        if method == "renewal":
            dispersion = (curve or Study(self._trace).curve()).variability(queue.rho)
        return RenewalQueue(mean, dispersion, queue.arrivals, queue.rho)

    @cached_property
    def _statistics(self) -> CaseResults:
        return estimated_statistics(_CASE, [self._trace])

    def _pool(self, simulator: Simulator) -> Pool:
        (part,) = self._plan.parts
        settings = {"case": _CASE, "model": None, "queues": self._settings, **self._plan.runs(part)}
        return Pool([simulate_part(simulator, [self._trace], settings)], self._statistics)


def _caution(note: str, depth: int = 4) -> None:
    if note:
        warnings.warn(note, stacklevel=depth)
