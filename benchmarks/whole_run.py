"""The whole pipeline, run as a user runs it, with the time and memory of each job."""

import re
import resource
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory


@dataclass(frozen=True)
class Job:
    rule: str
    seconds: float  # from Snakemake's announcing it to Snakemake's seeing it finish
    processor_seconds: float
    megabytes: float


@dataclass(frozen=True)
class WholeRun:
    customers: int
    seconds: float
    processor_seconds: float  # of the jobs and of Snakemake
    jobs: list[Job]
    trace_bytes: int
    other_bytes: int

    @property
    def largest_job(self) -> Job:
        return max(self.jobs, key=lambda job: job.megabytes)


def measure_run(replications: int, customers: int, cores: int) -> WholeRun:
    """Run in an empty folder, with the kernels compiled as set-up leaves them."""
    subprocess.run([sys.executable, "-P", "-m", "corrq.workflow.precompile"], check=True)
    with TemporaryDirectory(prefix="corrq-benchmark-") as name:
        folder = Path(name)
        sizes = [f"simulation.replications={replications}", f"simulation.customers={customers}"]
        options = ["--cores", str(cores), "--directory", name, "--config", *sizes]
        started, used_before = time.perf_counter(), _processor_seconds()
        with subprocess.Popen(
            [sys.executable, "-P", "-m", "corrq", "run", *options],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        ) as process:
            lines = [(time.perf_counter(), line) for line in process.stdout or ()]
        seconds, used = time.perf_counter() - started, _processor_seconds() - used_before
        if process.returncode:
            sys.exit("".join(line for _, line in lines[-40:]))
        jobs = list(_jobs(lines, folder))
        traces = _size(folder.glob("results/work/**/trace.*"))
        others = _size(folder.glob("results/**/*")) - traces
        return WholeRun(customers, seconds, used, jobs, traces, others)


def _jobs(lines: Iterable[tuple[float, str]], folder: Path) -> Iterator[Job]:
    """Snakemake's account tells when a job ran, and the job's log ends with what it used."""
    started: dict[str, tuple[float, str]] = {}
    log = ""
    for clock, line in lines:
        if found := re.match(r" +log: (.+)", line):
            log = found[1]
        elif found := re.match(r" +jobid: (\d+)", line):
            started[found[1]] = clock, log
        elif found := re.match(r"Finished jobid: (\d+) \(Rule: (?!all\))(\w+)\)", line):
            start, its_log = started[found[1]]
            text = (folder / its_log).read_text()
            ((used, megabytes),) = re.findall(r"took (\S+) s of processor time and (\d+) MB", text)
            yield Job(found[2], clock - start, float(used), float(megabytes))


def _processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _size(paths: Iterable[Path]) -> int:
    return sum(path.stat().st_size for path in paths if path.is_file())
