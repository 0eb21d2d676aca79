"""The whole pipeline, run as a user runs it, with the time and memory of each job."""

import json
import re
import resource
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from checkout import Checkout, timed


@dataclass(frozen=True)
class Job:
    rule: str
    processor_seconds: float
    megabytes: float


@dataclass(frozen=True)
class WholeRun:
    seconds: float
    processor_seconds: float  # of the jobs and of Snakemake
    jobs: list[Job]
    disk_bytes: int

    def used_by(self, *rules: str) -> float:
        return sum(job.processor_seconds for job in self.jobs if job.rule in rules)


def measure_run(checkout: Checkout, overlay: dict[str, Any], *flags: str) -> WholeRun:
    """Run in an empty folder."""
    with TemporaryDirectory(prefix="corrq-benchmark-") as place:
        folder = Path(place)
        (folder / "overlay.json").write_text(json.dumps(overlay))
        command = [*checkout.corrq, "run", "--configfile", "overlay.json", *flags]
        used_before = _processor_seconds()
        seconds = timed(command, cwd=folder)
        used, jobs = _processor_seconds() - used_before, list(_jobs(folder / "results" / "logs"))
        return WholeRun(seconds, used, jobs, _size(folder.glob("results/**/*")))


def _jobs(logs: Path) -> Iterator[Job]:
    """A job's log ends with what it used."""
    for log in sorted(logs.rglob("*.log")):
        usage = re.findall(r"took (\S+) s of processor time and (\d+) MB", log.read_text())
        rule = log.stem if log.parent == logs else log.parent.name
        yield Job(rule, *map(float, usage[-1]))


def _processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _size(paths: Iterable[Path]) -> int:
    return sum(path.stat().st_size for path in paths if path.is_file())
