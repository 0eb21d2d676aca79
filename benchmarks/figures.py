"""What was measured, as the Markdown of docs/speed.md."""

import platform
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

from floor import Floor
from simulators import Timing
from whole_run import WholeRun

#: Eight utilizations in each of Tables 1 to 4, 6, 7 and 9, and three in each of Tables 8 and 10.
PAPER_QUEUES = 7 * 8 + 2 * 3

Row = Sequence[object]


@dataclass
class Figures:
    """A part that was not asked for stays empty, and the ratios that need it are left out."""

    command: str
    cores: int
    customers_per_queue: int  # over all replications and their warm-ups
    timings: list[Timing] = field(default_factory=list)
    floor: Floor | None = None
    default: WholeRun | None = None
    tenfold: WholeRun | None = None

    def markdown(self) -> str:
        sections = [self._machine()]
        if ratios := list(self._ratios()):
            sections += _section("Summary", ["Measure", "Measured"], ratios)
        if self.timings:
            sections += self._simulators()
        if self.default:
            sections += _stages(self.default)
            sections += _sizes([run for run in (self.default, self.tenfold) if run])
        if self.floor:
            sections += ["### Floor", self._floor(self.floor)]
        return "\n\n".join(sections)

    def _rate(self, simulator: str, servers: int = 1) -> float:
        return next(
            t.rate for t in self.timings if (t.simulator, t.servers) == (simulator, servers)
        )

    def _machine(self) -> str:
        packages = ("NumPy", "Numba", "Snakemake", "SimPy", "Ciw")
        return (
            f"From `{self.command}` on {self.cores} cores of {_processor()}, with Python "
            f"{platform.python_version()}, {', '.join(f'{p} {version(p)}' for p in packages)}."
        )

    def _ratios(self) -> Iterator[Row]:
        if self.timings:
            yield "Simulator against SimPy", f"{self._rate('corrq') / self._rate('SimPy'):,.0f} ×"
            ratio = self._rate("corrq", 8) / self._rate("Ciw", 8)
            yield "Simulator against Ciw, with 8 servers", f"{ratio:,.0f} ×"
        if self.timings and self.default:
            seconds = PAPER_QUEUES * self.customers_per_queue / self._rate("SimPy") / self.cores
            measure = f"Whole run against SimPy on {PAPER_QUEUES} queues ({seconds:,.0f} s)"
            yield measure, f"{seconds / self.default.seconds:,.0f} ×"
        if self.default and self.tenfold:
            ratio = self.tenfold.seconds / self.default.seconds
            yield "Time for ten times the customers", f"{ratio:.1f} ×"

    def _simulators(self) -> list[str]:
        header = ["Simulator", "Servers", "Utilizations", "Customers in each", "Customers a second"]
        rows = [
            (
                *(
                    one.simulator,
                    f"{one.servers:,}",
                    one.queues,
                    f"{one.customers:,}",
                    f"{one.rate:,.0f}",
                ),
                f"{one.rate / self._rate('SimPy'):,.1f} ×" if one.servers == 1 else "",
                f"{one.difference:.0e}" if "corrq" not in one.simulator else "",
            )
            for one in self.timings
        ]
        return _section("Simulators", [*header, "Against SimPy", "Waits differ by"], rows)

    def _floor(self, floor: Floor) -> str:
        text = (
            f"NumPy draws the run's {floor.numbers / 1e6:,.0f} million random numbers in "
            f"{floor.seconds:.1f} s of one core."
        )
        if self.default:
            ratio = self.default.seconds * self.cores / floor.seconds
            text += f" The whole run takes {ratio:.1f} times that, shared over {self.cores} cores."
        return text


def _stages(run: WholeRun) -> list[str]:
    rows: list[Row] = []
    for rule in dict.fromkeys(job.rule for job in run.jobs):
        jobs = [job for job in run.jobs if job.rule == rule]
        wall = sum(job.seconds for job in jobs)
        used = sum(job.processor_seconds for job in jobs)
        size = max(job.megabytes for job in jobs)
        rows.append((f"`{rule}`", len(jobs), f"{wall:.1f}", f"{used:.1f}", f"{size:.0f}"))
    rest = run.processor_seconds - sum(job.processor_seconds for job in run.jobs)
    rows.append(("Snakemake and shells", "", "", f"{rest:.1f}", ""))
    header = ["Rule", "Jobs", "Wall time, summed (s)", "Processor time (s)", "Largest job (MB)"]
    return _section("Stages", header, rows)


def _sizes(runs: Sequence[WholeRun]) -> list[str]:
    header = ["Customers", "Wall time (s)", "Processor time (s)", "Largest job"]
    rows = [
        (
            *(f"{run.customers:,}", f"{run.seconds:.1f}", f"{run.processor_seconds:.1f}"),
            f"{run.largest_job.megabytes:.0f} MB, `{run.largest_job.rule}`",
            *(f"{size / 1e6:,.0f}" for size in (run.trace_bytes, run.other_bytes)),
        )
        for run in runs
    ]
    return _section("Whole runs", [*header, "Traces (MB)", "Other files (MB)"], rows)


def _section(title: str, header: Row, rows: Sequence[Row]) -> list[str]:
    rule = ["---", *["---:"] * (len(header) - 1)]
    lines = [f"| {' | '.join(map(str, row))} |" for row in (header, rule, *rows)]
    return [f"### {title}", "\n".join(lines)]


def _processor() -> str:
    description = Path("/proc/cpuinfo")
    found = description.exists() and re.search(r"model name\s*: (.+)", description.read_text())
    return found[1] if found else platform.machine()
