"""Waits and stock levels in queues whose service times are autocorrelated.

The names in `__all__` are the public API, which docs/python.md describes. They load on first use,
because every job and `corrq --help` import this file.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from corrq.api import (
        CorrqError,
        base_stock,
        estimate,
        fit,
        predict_wait,
        read_trace,
        simulate,
    )

__version__ = "0.1.0"
__all__ = ["CorrqError", "base_stock", "estimate", "fit", "predict_wait", "read_trace", "simulate"]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'corrq' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module("corrq.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
