"""A second Python for `corrq analyze`, which replays a log and draws while the first goes on.

Threads cannot share that work, which is mostly Python's own. No result depends on it.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from importlib import import_module

from corrq._support.errors import CorrqError
from corrq._support.process import tune_process


@contextmanager
def second_process(has_log: bool) -> Iterator[Executor | None]:
    """It loads its libraries at once. There is none on a system that cannot start it."""
    os.environ["PYTHONSAFEPATH"] = "1"  # or it might import a user's own signal.py
    on_interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the first alone
    try:
        pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _start, (has_log,))
        pool.submit(int)
    except (OSError, NotImplementedError):
        pool = None
    finally:
        signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield pool
    except BrokenExecutor:
        raise CorrqError(
            "the second process of the analysis was ended, perhaps for lack of memory. "
            "Run again with --cores 1."
        ) from None
    finally:
        for child in multiprocessing.active_children():
            child.terminate()  # it writes no results, so nothing is lost
        if pool:
            pool.shutdown()


def _start(has_log: bool) -> None:
    tune_process()
    threading.Thread(target=_end_with_first, daemon=True).start()
    if has_log:
        import_module("corrq.study.stages.replay")
        import_module("corrq._support.compiled").LOADERS[0]()  # the first is slow, whichever it is
    import_module("corrq.reporting.figures.case")


def _end_with_first() -> None:
    """Even if that is killed."""
    first = multiprocessing.parent_process()
    assert first
    first.join()
    os._exit(0)
