"""The Bash that every rule's command begins with, and the warm process behind it."""

import atexit
import os
import re
import shlex
import subprocess
import sys
from contextlib import suppress

from corrq._support.errors import CorrqError
from corrq.workflow.location import PACKAGE, ROOT

#: With fewer jobs than this, the warm process would cost more than it saves.
_FEWEST_JOBS = 10


def script_runner(python: str, warm_address: str = "") -> str:
    """Bash that defines `run_script NAME SETTINGS ARGUMENT...` for this installation."""
    hand_over = ["-IS", str(PACKAGE / "workflow" / "hand_over.py"), warm_address]
    start = shlex.join([python, *(hand_over if warm_address else ["-P"]), str(ROOT / "scripts")])
    return f'{_environment()}; run_script() {{ {start}/"$1".py "${{@:3}}" <<<"$2"; }}; '


def warm_script_runner(local_jobs: int) -> str:
    """The same for a run that is about to start this many jobs on this machine."""
    if local_jobs < _FEWEST_JOBS or sys.platform != "linux":  # macOS's libraries may not be forked
        return script_runner(sys.executable)
    address = f"corrq-{os.urandom(8).hex()}"
    command = shlex.join([sys.executable, "-P", "-m", "corrq.workflow.warm", address])
    process = subprocess.Popen(
        ["bash", "-c", f"{_environment()}; exec {command}"],
        stdin=subprocess.PIPE,  # which closes when this process ends, however it ends
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    atexit.register(_stop, process)
    return script_runner(sys.executable, address)


def check_python_for_cluster() -> None:
    """Snakemake writes Python's path into each cluster job's command without quoting it."""
    if found := re.search(r"""[\s'"`$&;|<>()\\]""", sys.executable):
        raise CorrqError(
            f"Snakemake cannot start cluster jobs with {sys.executable}, because of the "
            f"{found[0]!r} in that path. Move the checkout or the environment to a plainer path."
        )


def _stop(process: subprocess.Popen[bytes]) -> None:
    with suppress(subprocess.TimeoutExpired):  # it may still be compiling
        process.communicate(timeout=0.5)
    process.kill()


def _environment() -> str:
    steps = [
        "set -euo pipefail",
        # With one thread, the last bits of linear algebra are the same on any number of cores.
        "export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1",
    ]
    if ROOT != PACKAGE / "bundled":  # a checkout's library need not be installed
        library = shlex.quote(str(PACKAGE.parent))
        steps.append(f'export PYTHONPATH={library}"${{PYTHONPATH:+:$PYTHONPATH}}"')
    return "; ".join(steps)
