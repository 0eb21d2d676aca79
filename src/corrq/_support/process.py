"""Settings for a process that is corrq's alone. Most must come before NumPy is imported."""

import ctypes
import gc
import os
import signal
import sys

from corrq._support.files import BEING_WRITTEN


def tune_process() -> None:
    """For a job or a command. A user's own program is left as it is."""
    # With one thread, the last bits of linear algebra are the same on any number of cores.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    # The process is short, and its libraries make many objects that last. Searching them for
    # garbage at the default rate would take much of its time.
    gc.set_threshold(500_000)
    # Nor should glibc hand memory back after each array, only to fault it in again for the next.
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(-2, 2**24)  # M_TOP_PAD
        mallopt(-3, 2**24)  # M_MMAP_THRESHOLD
    # Arrays are read in order, and gain little from huge pages. A virtual machine can take five
    # times as long to provide those.
    os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")
    # Pydantic would search every installed package for plugins of its own.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _end_at_once)


def _end_at_once(*_: object) -> None:
    """On Ctrl-C. A KeyboardInterrupt would not do: Pydantic's core turns one into an error of its
    own, a callback of ctypes swallows it, and threads that are at work keep it waiting."""
    for partial in list(BEING_WRITTEN):
        partial.unlink(missing_ok=True)
    os._exit(130)


def usable_cores() -> int:
    """Those that this process may run on, and no more than Slurm has given its job."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    allotted = os.environ.get("SLURM_CPUS_PER_TASK") or os.environ.get("SLURM_CPUS_ON_NODE", "")
    return min(cores, int(allotted)) if allotted.isdigit() else cores
