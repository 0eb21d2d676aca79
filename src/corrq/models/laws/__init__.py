"""The mathematics of each family of distributions, as the simulator and the solvers need it."""

from corrq.models.laws.base import Law, PhaseType
from corrq.models.laws.families import (
    Deterministic,
    Gamma,
    Hyperexponential,
    Lognormal,
    Uniform,
    Weibull,
    exponential,
)

__all__ = [
    "Deterministic",
    "Gamma",
    "Hyperexponential",
    "Law",
    "Lognormal",
    "PhaseType",
    "Uniform",
    "Weibull",
    "exponential",
]
