"""One thread for linear algebra while corrq computes in a user's program.

Its matrices are small. On a busy machine, BLAS threads spend far longer waiting for one another
than one thread takes. With one, the last bits are also those that the pipeline gives.
"""

import functools
import threading
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")

_LOCK = threading.Lock()
#: One for each call under way. They are undone from the last, whichever call ends first.
_LIMITS: list[Any] = []


def with_one_blas_thread(function: Callable[P, R]) -> Callable[P, R]:
    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        with _LOCK:
            _LIMITS.append(_libraries().limit(limits=1, user_api="blas"))
        try:
            return function(*args, **kwargs)
        finally:
            with _LOCK:
                _LIMITS.pop().restore_original_limits()

    return call


@functools.cache
def _libraries() -> Any:
    import scipy.linalg  # noqa: F401  It has a BLAS of its own, which must be loaded to be found.
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
