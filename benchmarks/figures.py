"""What was measured, as the Markdown of docs/background/speed.md."""

import platform
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

from analysis import AnalysisTime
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
    sweep: WholeRun | None = None
    large_sweep: WholeRun | None = None
    dry_sweep: WholeRun | None = None
    analysis: AnalysisTime | None = None

    def markdown(self) -> str:
        sections = [self._machine()]
        if ratios := list(self._ratios()):
            sections += _section("Summary", ["Measure", "Measured"], ratios)
        if self.timings:
            sections += self._simulators()
        if self.default:
            sections += _stages(self.default)
        runs = self.default, self.tenfold, self.sweep, self.large_sweep, self.dry_sweep
        if any(runs):
            sections += _sizes([run for run in runs if run])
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
        if self.sweep and self.large_sweep:
            ratio = self.large_sweep.seconds / self.sweep.seconds
            yield "Time for ten times the points of a sweep", f"{ratio:.1f} ×"
        if run := self.default:
            ratio = run.used_by("spitzer") / run.used_by("simulate_waits", "simulate_stock")
            yield "The `spitzer` rule against the two simulation rules", f"{ratio:.2f} ×"
        if it := self.analysis:
            measure = f"`corrq analyze` on {it.values:,} values, to the summary and to the end"
            yield measure, f"{it.to_summary:.1f} s, {it.to_exit:.1f} s"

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
    for rule in sorted({job.rule for job in run.jobs}, key=run.used_by, reverse=True):
        sizes = [job.megabytes for job in run.jobs if job.rule == rule]
        rows.append((f"`{rule}`", len(sizes), f"{run.used_by(rule):.1f}", f"{max(sizes):.0f}"))
    rest = run.processor_seconds - sum(job.processor_seconds for job in run.jobs)
    rows.append(("Snakemake and shells", "", f"{rest:.1f}", ""))
    return _section("Rules", ["Rule", "Jobs", "Processor time (s)", "Largest job (MB)"], rows)


def _sizes(runs: Sequence[WholeRun]) -> list[str]:
    header = ["Run", "Wall time (s)", "Processor time (s)", "Largest job (MB)", "Disk (MB)"]
    rows = [
        (
            *(run.name, f"{run.seconds:.0f}", f"{run.processor_seconds:.0f}"),
            f"{max(job.megabytes for job in run.jobs):.0f}" if run.jobs else "",
            f"{run.disk_bytes / 1e6:,.0f}" if run.jobs else "",
        )
        for run in runs
    ]
    return _section("Whole runs", header, rows)


def _section(title: str, header: Row, rows: Sequence[Row]) -> list[str]:
    rule = ["---", *["---:"] * (len(header) - 1)]
    lines = [f"| {' | '.join(map(str, row))} |" for row in (header, rule, *rows)]
    return [f"### {title}", "\n".join(lines)]


def _processor() -> str:
    description = Path("/proc/cpuinfo")
    found = description.exists() and re.search(r"model name\s*: (.+)", description.read_text())
    return found[1] if found else platform.machine()
