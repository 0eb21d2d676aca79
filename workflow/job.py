"""Start one job, with the corrq that this workflow belongs to. See `corrq.workflow.job`."""

import ctypes
import gc
import os
import sys
import time
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

STARTED = time.time()
ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ROOT.parent if ROOT.name == "bundled" else ROOT / "src" / "corrq"

# With one thread, the last bits of linear algebra are the same on any number of cores.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
# A job is short, and its libraries make many objects that last. Searching them for garbage at the
# default rate, and freeing them one by one at the end, would take a quarter of its time.
gc.set_threshold(500_000)

# Nor should glibc hand memory back after each array, only to fault it in again for the next.
if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
    mallopt(-2, 2**24)  # M_TOP_PAD
    mallopt(-3, 2**24)  # M_MMAP_THRESHOLD

# By its location, since a rule's Conda environment has the dependencies but not corrq itself.
spec = spec_from_file_location("corrq", PACKAGE / "__init__.py")
assert spec
assert spec.loader
sys.modules["corrq"] = module_from_spec(spec)
spec.loader.exec_module(sys.modules["corrq"])

status = import_module("corrq.workflow.job").run(sys.argv[1:], STARTED)
sys.stderr.flush()
os._exit(status)
