"""`./run test`: the static checks and the tests.

`--slow` runs only the tests that are marked slow, and `--all` runs everything. Any other arguments
go to pytest, which then runs alone.
"""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]
IN_PARALLEL = ["-n", "auto", "--maxprocesses=4", "--dist=loadgroup"]


def pytest_passes(*arguments):
    print("$ pytest", *arguments, flush=True)
    return subprocess.call([sys.executable, "-m", "pytest", *arguments], cwd=ROOT) == 0


def static_checks():
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with TemporaryDirectory() as empty:
        commands = [
            ["ruff", "check"],
            ["ruff", "format", "--check"],
            ["mypy"],
            ["snakefmt", "--check", "Snakefile", "workflow"],
            ["snakemake", "--lint", "--directory", empty],
        ]
        return [subprocess.run([sys.executable, "-m", *x], cwd=ROOT, **streams) for x in commands]


def everything_passes(*selection):
    """The static checks use one core, so they run beside the tests and report after them."""
    with ThreadPoolExecutor(1) as pool:
        checks = pool.submit(static_checks)
        tests_pass = pytest_passes(*IN_PARALLEL, *selection)
    for done in checks.result():
        print("$", *done.args[2:])
        print(done.stdout, end="")
    return tests_pass and not any(done.returncode for done in checks.result())


if __name__ == "__main__":
    match sys.argv[1:]:
        case []:
            succeeded = everything_passes("-m", "not slow")
        case ["--all"]:
            succeeded = everything_passes()
        case ["--slow"]:
            succeeded = pytest_passes(*IN_PARALLEL, "-m", "slow")
        case arguments:
            succeeded = pytest_passes(*arguments)
    sys.exit(0 if succeeded else 1)
