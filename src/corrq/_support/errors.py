"""The errors that a user is meant to read."""

import inspect
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

ERROR_PREFIX = "corrq: error: "


class CorrqError(ValueError):
    """Bad input. The message names the cause and the remedy, and is shown without a traceback."""


class Unavailable(CorrqError):
    """A method has no sound answer for this queue. The pipeline skips it and reports why."""


class OutOfScope(Unavailable):
    """A method is meant for something else altogether, so the pipeline does not mention it."""


def warn(message: str) -> None:
    """A warning that points at the caller's own line, however deep in corrq it arises."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("corrq."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


@contextmanager
def plain_errors() -> Iterator[None]:
    """End the process with one line, and no traceback, on a failure that is not the code's."""
    try:
        yield
    except CorrqError as error:
        sys.exit(f"{ERROR_PREFIX}{error}")
    except OSError as error:
        sys.exit(f"{ERROR_PREFIX}{error}. Check the path, its permissions and the disk's space.")
    except MemoryError:
        sys.exit(f"{ERROR_PREFIX}out of memory. Lower simulation.customers, and run again.")
    except KeyboardInterrupt:
        sys.exit(130)
