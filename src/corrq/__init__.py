"""Waits and stock levels in queues whose service times are autocorrelated.

The names in `__all__` are the public API, which docs/reference/python.md describes. They load on
first use, because every job and `corrq --help` import this file.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from corrq import models as models
    from corrq._support.errors import CorrqError as CorrqError
    from corrq.api.analysis import analyze as analyze
    from corrq.api.figures import figure as figure
    from corrq.api.functions import base_stock as base_stock
    from corrq.api.functions import estimate as estimate
    from corrq.api.functions import fit as fit
    from corrq.api.functions import predict_wait as predict_wait
    from corrq.api.functions import simulate as simulate
    from corrq.api.queue import Queue as Queue
    from corrq.api.reading import read_log as read_log
    from corrq.api.reading import read_trace as read_trace
    from corrq.api.uncertainty import fit_model as fit_model
    from corrq.api.uncertainty import wait_interval as wait_interval
    from corrq.plugins.methods import form as form
    from corrq.plugins.methods import method as method
    from corrq.plugins.processes import process as process

__version__ = "0.4.0"

_FUNCTIONS = ("base_stock", "estimate", "fit", "predict_wait", "simulate")
_HOMES = {"CorrqError": "_support.errors", "Queue": "api.queue", "analyze": "api.analysis"}
_HOMES |= dict.fromkeys(_FUNCTIONS, "api.functions")
_HOMES |= dict.fromkeys(("read_log", "read_trace"), "api.reading")
_HOMES |= dict.fromkeys(("fit_model", "wait_interval"), "api.uncertainty")
_HOMES |= {"figure": "api.figures"}
_HOMES |= {"process": "plugins.processes", "form": "plugins.methods", "method": "plugins.methods"}
__all__ = ["models", *_HOMES]


def __getattr__(name: str) -> object:
    if name == "models":
        return import_module("corrq.models")
    if name not in _HOMES:
        raise AttributeError(f"module 'corrq' has no attribute {name!r}")
    return getattr(import_module(f"corrq.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
