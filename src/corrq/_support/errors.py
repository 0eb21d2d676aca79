"""The errors and messages that a user is meant to read."""

import inspect
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ERROR_PREFIX = "corrq: error: "


class CorrqError(ValueError):
    """The `ValueError` that bad input raises. Its message names the cause and the remedy."""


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


def logged_error(log: Path, since: float) -> str:
    """The error that a job has written to its log since then, if any, and where to read it."""
    is_new = log.is_file() and log.stat().st_mtime >= since
    _, prefix, error = (log.read_text(errors="replace") if is_new else "").rpartition(ERROR_PREFIX)
    return prefix and f"{prefix}{error.strip()} (log: {log.absolute()})"


def say_safely(text: str) -> None:
    """A reader that has left, as `head` does, is no reason to lose the results."""
    encoding = sys.stdout.encoding or "utf-8"  # which may have no ρ
    try:
        print(text.encode(encoding, "replace").decode(encoding), flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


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
