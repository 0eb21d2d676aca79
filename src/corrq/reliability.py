"""Say when a run or a trace is too short for a utilization."""

import math
from dataclasses import dataclass

#: With fewer relaxation times than this, a mean wait is skewed and its interval too narrow.
RELAXATIONS = 50
_START_BIAS = 0.005
_FEWEST_DELAYS = 100


def relaxation_time(rho: float, arrival_scv: float, dispersion: float) -> float:
    """The number of customers over which the queue forgets its state, in heavy traffic."""
    return 2 * (arrival_scv + dispersion) / (1 - rho) ** 2


@dataclass(frozen=True)
class Sizes:
    """How much was simulated, and from how many measured values, if the trace was measured."""

    customers: int
    warmup: int
    measured_values: int | None = None

    def cautions(self, relaxation: float, delayed: float | None = None) -> str:
        """What to beware of in a simulated value, given how many customers waited in all."""
        needed = _round_up(RELAXATIONS * relaxation)
        found = []
        if self.measured_values is not None and self.measured_values < RELAXATIONS * relaxation:
            found.append(
                f"The trace is too short for this utilization: about {needed} values would pin "
                "the process down, so another stretch of it may give a very different result."
            )
        if self.customers < RELAXATIONS * relaxation:
            found.append(f"The run is too short for this utilization: use {needed} customers.")
        if self._start_bias(relaxation) > _START_BIAS:
            found.append(
                "The warm-up is too short for this utilization, so the value is biased low: "
                f"use a warm-up of {_round_up(3 * relaxation)}."
            )
        if delayed == 0:
            found.append("No customer waited, so any mean wait is too small for this run to see.")
        elif delayed is not None and delayed < _FEWEST_DELAYS:
            found.append(f"The run is too short: only {delayed:.0f} of its customers waited.")
        return " ".join(found)

    def _start_bias(self, relaxation: float) -> float:
        """Reflected Brownian motion from zero misses a quarter relaxation time of its mean."""
        if relaxation == 0:
            return 0.0
        return relaxation / 4 * math.exp(-self.warmup / relaxation) / self.customers


def _round_up(count: float) -> str:
    unit = 10 ** max(math.floor(math.log10(max(count, 1))) - 1, 0)
    return f"{math.ceil(count / unit) * unit:,}"
