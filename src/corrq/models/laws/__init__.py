"""The mathematics of each family of distributions, as the simulator and the solvers need it."""

from corrq.models.laws.base import Law, PhaseType
from corrq.models.laws.families import (
    DeterministicLaw,
    GammaLaw,
    HyperexponentialLaw,
    LognormalLaw,
    UniformLaw,
    WeibullLaw,
    exponential,
)

__all__ = [
    "DeterministicLaw",
    "GammaLaw",
    "HyperexponentialLaw",
    "Law",
    "LognormalLaw",
    "PhaseType",
    "UniformLaw",
    "WeibullLaw",
    "exponential",
]
