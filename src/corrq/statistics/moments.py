"""The statistics of a sequence of times: the model's where it gives them, else the trace's."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from corrq.models.process import ExactStatistics
from corrq.statistics.estimation import Estimate
from corrq.statistics.run_length import RELAXATIONS, Cautions, relaxation_time, trace_cautions


class Moments(NamedTuple):
    mean: float
    scv: float
    limit_dispersion: float | None  # I_x, which a short or drifting trace does not give


@dataclass(frozen=True)
class Statistics:
    estimate: Estimate
    exact: ExactStatistics | None = None  # None for a measured trace, or a user's function
    is_of_model: bool = False

    @property
    def moments(self) -> Moments:
        best = self.exact or self.estimate
        scv = self.estimate.scv if best.scv is None else best.scv
        return Moments(best.mean, scv, best.limit_dispersion)

    def shuffled(self) -> "Statistics":
        """Those of the same times in random order, whose dispersion is c² at every length."""
        scv = self.moments.scv
        flat = [scv] * len(self.estimate.block_lengths)
        estimate = replace(
            self.estimate, limit_dispersion=scv, dispersion_curve=flat, long_memory=None
        )
        exact = self.exact and replace(self.exact, limit_dispersion=scv)
        return replace(self, estimate=estimate, exact=exact)

    def values_needed(self, rho: float) -> float:
        """Of a measured trace. Its curve's top stands in for a missing I_x."""
        limit, curve = self.estimate.limit_dispersion, self.estimate.dispersion_curve
        dispersion = max(curve) if limit is None else max(limit, curve[0])
        return RELAXATIONS * relaxation_time(rho, 0.0, dispersion)

    def trace_cautions(self, rho: float, subject: str = "The trace") -> Cautions:
        """Whether a measured trace is too short."""
        if self.is_of_model:
            return ()
        return trace_cautions(self.estimate.count, self.values_needed(rho), subject)

    @property
    def run_dispersion(self) -> float:
        """I_x of what a simulation serves, or the larger dispersion that it hides in departures.

        A trace that is served in a cycle has none.
        """
        if not self.is_of_model:
            return 0.0
        if (limit := self.moments.limit_dispersion) is None:
            return max(self.estimate.dispersion_curve)
        return max([limit, *self.upstream_curve.values()])

    @property
    def upstream_curve(self) -> dict[int, float]:
        """For departures, the dispersion by block length, as far as earlier stations shape it."""
        memory = self.exact.upstream_memory if self.exact else 0.0
        curve = zip(self.estimate.block_lengths, self.estimate.dispersion_curve, strict=True)
        return {length: dispersion for length, dispersion in curve if length <= memory}

    @property
    def slow_cycle(self) -> int:
        """The block length at which a model's dispersion curve peaks, if I_x hides that peak."""
        curve = self.estimate.dispersion_curve
        peak = int(np.argmax(curve))
        is_hidden = self.is_of_model and curve[peak] > 3 * max(self.run_dispersion, curve[0])
        return self.estimate.block_lengths[peak] if is_hidden else 0
