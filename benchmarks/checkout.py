"""A checkout of corrq to be measured: this one, or another beside it."""

import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Checkout:
    root: Path
    python: str

    @classmethod
    def at(cls, text: str) -> "Checkout":
        root = Path(text).resolve()
        if not (python := root / ".venv" / "bin" / "python").exists():
            sys.exit(f"{root} is no checkout that is set up. Run `./run --version` in one.")
        return cls(root, str(python))

    @property
    def name(self) -> str:
        command = ["git", "describe", "--always", "--dirty"]
        done = subprocess.run(command, cwd=self.root, capture_output=True, text=True)
        return done.stdout.strip() or self.root.name

    @property
    def corrq(self) -> list[str]:
        return [self.python, "-P", "-m", "corrq"]

    def precompile(self) -> None:
        """Leave the kernels as set-up does."""
        timed([self.python, "-P", "-m", "corrq.workflow.precompile"])


def timed(command: Sequence[str | Path], **options: Any) -> float:
    """The wall time of a command, which must succeed."""
    started = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, **options)
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - started
