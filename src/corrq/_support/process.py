"""Settings for a process that is corrq's alone. Most must come before NumPy is imported."""

import ctypes
import gc
import os
import sys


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
