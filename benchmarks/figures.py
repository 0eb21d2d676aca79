"""What was measured, as the Markdown of benchmarks/README.md."""

import platform
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

from analysis import AnalysisTime
from cliffs import Cliff
from floor import Floor
from map_m_c import SERVERS, ExactTime
from peers import PEERS
from set_up import FirstRun
from simulators import ONE_SERVER, Timing
from whole_run import WholeRun

#: Eight utilizations in each of Tables 1 to 4, 6, 7 and 9, and three in each of Tables 8 and 10.
PAPER_QUEUES = 7 * 8 + 2 * 3

Row = Sequence[object]


@dataclass
class Figures:
    """A part that was not asked for stays empty, and the ratios that need it are left out.

    What is measured on a command has an entry for each checkout, of which this one is the first.
    """

    command: str
    cores: int
    customers_per_queue: int  # over all replications and their warm-ups
    checkouts: list[str]
    timings: list[Timing] = field(default_factory=list)
    exact: ExactTime | None = None
    floor: Floor | None = None
    runs: dict[str, tuple[str, list[WholeRun]]] = field(default_factory=dict)  # with their titles
    analyses: dict[str, list[AnalysisTime]] = field(default_factory=dict)
    cliffs: list[list[Cliff]] = field(default_factory=list)
    first_runs: list[FirstRun] = field(default_factory=list)

    def markdown(self) -> str:
        ratio = ["Ratio"] if len(self.checkouts) > 1 else []
        sections = [
            self._machine(),
            *_section("Commands", ["Measure", *self.checkouts, *ratio], self._commands()),
            *_section("Slow questions", ["Time for", "Over", *self.checkouts], self._cliffs()),
            *_section("Against other methods", ["Measure", "Measured"], self._ratios()),
            *self._simulators(),
            *self._rules(),
            *self._whole_runs(),
        ]
        if self.floor:
            sections += ["## Floor", self._floor(self.floor)]
        return "\n\n".join(sections)

    def _runs(self, key: str) -> list[WholeRun]:
        return self.runs[key][1] if key in self.runs else []

    def _rate(self, simulator: str, station: str = ONE_SERVER) -> float:
        return next(
            t.rate for t in self.timings if (t.simulator, t.station) == (simulator, station)
        )

    def _machine(self) -> str:
        packages = ("NumPy", "Numba", "Snakemake", *PEERS)
        return (
            f"From `{self.command}` on {self.cores} cores of {_processor()}, with Python "
            f"{platform.python_version()}, {', '.join(f'{p} {version(p)}' for p in packages)}."
        )

    def _commands(self) -> Iterator[Row]:
        for measure, values in self._of_checkouts():
            if values:
                cells = [f"{value:,.1f}" for value in values]
                yield measure, *cells, *(f"{values[0] / other:.2f}" for other in values[1:])

    def _of_checkouts(self) -> Iterator[tuple[str, list[float]]]:
        for title, runs in self.runs.values():
            yield f"{title} (s)", [run.seconds for run in runs]
        if self.timings:
            seconds = PAPER_QUEUES * self.customers_per_queue / self._rate("SimPy") / self.cores
            measure = f"The paper against SimPy on {PAPER_QUEUES} queues, {seconds:,.0f} s (×)"
            yield measure, [seconds / run.seconds for run in self._runs("paper")]
        for small, large, what in (
            ("paper", "tenfold", "customers"),
            ("sweep", "large_sweep", "points of a sweep"),
        ):
            pairs = zip(self._runs(small), self._runs(large), strict=False)
            yield f"Time for ten times the {what} (×)", [b.seconds / a.seconds for a, b in pairs]
        for name, times in self.analyses.items():
            measure = f"The analysis of the {name}"
            yield f"{measure}, to the summary (s)", [one.to_summary for one in times]
            yield f"{measure}, to the end (s)", [one.to_exit for one in times]
        yield "Set-up (s)", [one.set_up for one in self.first_runs]
        yield "From a fresh clone to the report (s)", [one.to_report for one in self.first_runs]

    def _cliffs(self) -> Iterator[Row]:
        for each in zip(*self.cliffs, strict=True):
            yield each[0].question, each[0].neighbour, *(f"{one.ratio:.3f}" for one in each)

    def _ratios(self) -> Iterator[Row]:
        for peer in (one for one in self.timings if one.simulator != "corrq"):
            ratio = self._rate("corrq", peer.station) / peer.rate
            yield f"Simulator against {peer.simulator}: {peer.station}", f"{ratio:,.0f} ×"
        if it := self.exact:
            measure = (
                f"MAP/M/{SERVERS} exactly ({1000 * it.exact:.1f} ms) against its simulation "
                f"({it.simulation:.2f} s, off by {it.difference:.2%})"
            )
            yield measure, f"{it.simulation / it.exact:,.0f} ×"

    def _simulators(self) -> list[str]:
        header = ["Simulator", "Station", "Utilizations", "Customers in each", "Customers a second"]
        rows = [
            (
                *(one.simulator, one.station, one.queues, f"{one.customers:,}", f"{one.rate:,.0f}"),
                f"{one.difference:.0e}" if one.simulator != "corrq" else "",
            )
            for one in self.timings
        ]
        return _section("Simulators", [*header, "Waits differ by"], rows)

    def _rules(self) -> list[str]:
        if not (runs := self._runs("paper")):
            return []
        rules = {job.rule for run in runs for job in run.jobs}
        rows: list[Row] = []
        for rule in sorted(sorted(rules), key=runs[0].used_by, reverse=True):
            sizes = [job.megabytes for job in runs[0].jobs if job.rule == rule]
            seconds = (f"{run.used_by(rule):.1f}" for run in runs)
            rows.append((f"`{rule}`", len(sizes), f"{max(sizes, default=0):.0f}", *seconds))
        rest = (f"{run.processor_seconds - run.used_by(*rules):.1f}" for run in runs)
        rows.append(("Snakemake and shells", "", "", *rest))
        times = (f"Processor time, {name} (s)" for name in self.checkouts)
        return _section("Rules", ["Rule", "Jobs", "Largest job (MB)", *times], rows)

    def _whole_runs(self) -> list[str]:
        header = ["Run", "Checkout", "Processor time (s)", "Largest job (MB)", "Disk (MB)"]
        rows = [
            (
                *(title, checkout, f"{run.processor_seconds:.0f}"),
                f"{max(job.megabytes for job in run.jobs):.0f}" if run.jobs else "",
                f"{run.disk_bytes / 1e6:,.0f}" if run.jobs else "",
            )
            for title, runs in self.runs.values()
            for checkout, run in zip(self.checkouts, runs, strict=True)
        ]
        return _section("Whole runs", header, rows)

    def _floor(self, floor: Floor) -> str:
        text = (
            f"NumPy draws the run's {floor.numbers / 1e6:,.0f} million random numbers in "
            f"{floor.seconds:.1f} s of one core."
        )
        if runs := self._runs("paper"):
            ratio = runs[0].seconds * self.cores / floor.seconds
            text += f" The whole run takes {ratio:.1f} times that, shared over {self.cores} cores."
        return text


def _section(title: str, header: Row, rows: Iterable[Row]) -> list[str]:
    """Nothing, if there are no rows."""
    rule = ["---", *["---:"] * (len(header) - 1)]
    lines = [f"| {' | '.join(map(str, row))} |" for row in (header, rule, *rows)]
    return [f"## {title}", "\n".join(lines)] if lines[2:] else []


def _processor() -> str:
    description = Path("/proc/cpuinfo")
    found = description.exists() and re.search(r"model name\s*: (.+)", description.read_text())
    return found[1] if found else platform.machine()
