"""Start one job, with the corrq that this workflow belongs to. See `corrq.workflow.job`."""

import os
import sys
import time
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

STARTED = time.time()
ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ROOT.parent if ROOT.name == "bundled" else ROOT / "src" / "corrq"

# By its location, since a rule's Conda environment has the dependencies but not corrq itself.
spec = spec_from_file_location("corrq", PACKAGE / "__init__.py")
assert spec
assert spec.loader
sys.modules["corrq"] = module_from_spec(spec)
spec.loader.exec_module(sys.modules["corrq"])
sys.path.insert(0, str(ROOT))  # for the package `scoreboard`

import_module("corrq._support.process").tune_process()
status = import_module("corrq.workflow.job").run(sys.argv[1:], STARTED)
sys.stderr.flush()
os._exit(status)  # freeing the objects of its libraries one by one would take long
