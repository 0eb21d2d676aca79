"""Intervals for the process behind measured times, by a jackknife over blocks of the trace."""

from corrq.methods.process.questions import (
    Question,
    base_stock,
    cost,
    mean_wait,
    percentile,
)
from corrq.methods.process.resampling import Resampled, resample_stock, resample_waits

__all__ = [
    "Question",
    "Resampled",
    "base_stock",
    "cost",
    "mean_wait",
    "percentile",
    "resample_stock",
    "resample_waits",
]
