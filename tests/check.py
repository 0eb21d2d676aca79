"""`./run test`: the static checks and then all tests, or with arguments just pytest."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]


def passes(tool, *arguments):
    print(f"$ {tool}", *arguments, flush=True)
    return subprocess.call([sys.executable, "-m", tool, *arguments], cwd=ROOT) == 0


def check_everything():
    with TemporaryDirectory() as empty:
        checks = [
            passes("ruff", "check"),
            passes("ruff", "format", "--check"),
            passes("mypy"),
            passes("snakefmt", "--check", "Snakefile", "workflow"),
            passes("snakemake", "--lint", "--directory", empty),
        ]
    return all(checks) and passes("pytest", "-n", "auto", "--maxprocesses=4", "--dist=loadgroup")


if __name__ == "__main__":
    succeeded = passes("pytest", *sys.argv[1:]) if sys.argv[1:] else check_everything()
    sys.exit(0 if succeeded else 1)
