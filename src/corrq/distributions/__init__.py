"""Distributions of times: their mathematics, and their spelling in a configuration."""

from corrq.distributions.base import Distribution, PhaseType
from corrq.distributions.laws import (
    Deterministic,
    Gamma,
    Hyperexponential,
    Lognormal,
    Uniform,
    Weibull,
    exponential,
)
from corrq.distributions.specs import DistributionSpec, parse_distribution, with_default_scale

__all__ = [
    "Deterministic",
    "Distribution",
    "DistributionSpec",
    "Gamma",
    "Hyperexponential",
    "Lognormal",
    "PhaseType",
    "Uniform",
    "Weibull",
    "exponential",
    "parse_distribution",
    "with_default_scale",
]
