"""Where the workflow's own files are, and how a job reaches them."""

import shlex
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]

#: The folder with the Snakefile: inside an installed package, or else the checkout's root.
ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]

#: Every job at work holds a shared lock on this file, so that one that outlives its run is seen.
JOBS_LOCK = Path(".snakemake/corrq/jobs.lock")


def script_runner(python: str) -> str:
    """Bash that defines `run_script NAME SETTINGS ARGUMENT...` for this installation."""
    scripts = shlex.quote(str(ROOT / "scripts"))
    steps = [
        "set -euo pipefail",
        # With one thread, the last bits of linear algebra are the same on any number of cores.
        "export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1",
        f'run_script() {{ {shlex.quote(python)} -P {scripts}/"$1".py "${{@:3}}" <<<"$2"; }}',
    ]
    if ROOT != PACKAGE / "bundled":  # a checkout's library need not be installed
        library = shlex.quote(str(PACKAGE.parent))
        steps.append(f'export PYTHONPATH={library}"${{PYTHONPATH:+:$PYTHONPATH}}"')
    return "; ".join(steps) + "; "
