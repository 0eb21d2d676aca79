"""Two analyses of the examples, from start to exit."""

import subprocess
import sys
import time
from collections.abc import Sequence
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from checkout import Checkout

from corrq.workflow.location import ROOT

#: The file in examples/, and its options.
ANALYSES = {
    "durations": "generated_times.csv --column duration",
    "log": "generated_log.csv --arrival came --start answered --end ended "
    "--where outcome=answered --servers 4 --target 0.8 20",
}


class AnalysisTime(NamedTuple):
    to_summary: float
    to_exit: float


def measure_analyses(
    checkouts: Sequence[Checkout], name: str, repeats: int, *flags: str
) -> list[AnalysisTime]:
    """Each checkout's medians. They take turns, so that a busy spell slows them alike."""
    rounds = [[_measure(one, name, flags) for one in checkouts] for _ in range(repeats)]
    return [AnalysisTime(*times) for times in np.median(rounds, axis=0).tolist()]


def _measure(checkout: Checkout, name: str, flags: Sequence[str]) -> AnalysisTime:
    """The summary is the first that an analysis writes to standard output."""
    file, *options = ANALYSES[name].split()
    command = [*checkout.corrq, "analyze", str(ROOT / "examples" / file), *options, *flags]
    with TemporaryDirectory(prefix="corrq-benchmark-") as place:
        started = time.perf_counter()
        with subprocess.Popen(
            command, cwd=place, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as process:
            clocks = [time.perf_counter() for _ in process.stdout or ()]
        if process.returncode:
            sys.exit(f"This failed: {' '.join(command)}")
        return AnalysisTime(clocks[0] - started, time.perf_counter() - started)
