"""`corrq analyze` with its defaults, from start to exit."""

import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from whole_run import CORRQ

from corrq.models import Process


@dataclass(frozen=True)
class AnalysisTime:
    values: int
    to_summary: float
    to_exit: float


def measure_analysis(service: Process, values: int, cores: int, repeats: int) -> AnalysisTime:
    """The medians."""
    times = []
    with TemporaryDirectory(prefix="corrq-benchmark-") as place:
        trace = service.sample(np.random.default_rng(2009), values)
        np.savetxt(Path(place) / "times.csv", trace, fmt="%.6g")
        command = [*CORRQ, "analyze", "times.csv", "--cores", str(cores)]
        for _ in range(repeats):
            started = time.perf_counter()
            with subprocess.Popen(
                command, cwd=place, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
            ) as process:
                clocks = [time.perf_counter() for _ in process.stdout or ()]
            assert process.returncode == 0
            times.append((clocks[0] - started, time.perf_counter() - started))
    return AnalysisTime(values, *map(statistics.median, zip(*times, strict=True)))
