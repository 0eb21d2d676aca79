"""`./run test [--all]`: the static checks and the tests, or with other arguments just pytest."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]


def passes(tool, *arguments):
    print(f"$ {tool}", *arguments, flush=True)
    return subprocess.call([sys.executable, "-m", tool, *arguments], cwd=ROOT) == 0


def check_everything(with_slow):
    with TemporaryDirectory() as empty:
        checks = [
            passes("ruff", "check"),
            passes("ruff", "format", "--check"),
            passes("mypy"),
            passes("snakefmt", "--check", "Snakefile", "workflow"),
            passes("snakemake", "--lint", "--directory", empty),
        ]
    options = ["-n", "auto", "--maxprocesses=4", "--dist=loadgroup"]
    return all(checks) and passes("pytest", *options, *([] if with_slow else ["-m", "not slow"]))


if __name__ == "__main__":
    given = sys.argv[1:]
    succeeded = (
        check_everything(bool(given)) if given in ([], ["--all"]) else passes("pytest", *given)
    )
    sys.exit(0 if succeeded else 1)
