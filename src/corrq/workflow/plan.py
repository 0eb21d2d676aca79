"""From a configuration to the files that the pipeline makes and the settings of each job."""

import itertools
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from corrq.paper.layouts import LAYOUTS, layouts_for
from corrq.reporting import contents
from corrq.study.config.arrivals import Arrivals
from corrq.study.config.model import Config, MeasuredTrace
from corrq.workflow.fingerprint import file_hash

Settings = dict[str, Any]


class Plan:
    """Each method that takes a case's name serves the rules with a `case` wildcard."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.cases = list(config.select)
        self.stock_cases = [name for name, case in config.selected.items() if case.stock]
        #: The configuration as plain data, with the selected cases alone.
        self.settings: Settings = config.model_dump(exclude_none=True)
        self.settings["cases"] = {name: self.settings["cases"][name] for name in self.cases}
        self.paper_tables = layouts_for(self.settings["cases"])
        self.paper_cases = [c for c in self.cases if c in {t.case for t in LAYOUTS.values()}]
        simulation = config.simulation
        jobs = min(simulation.jobs, simulation.replications)
        edges = [simulation.replications * job // jobs for job in range(jobs + 1)]
        #: Ranges of replications, counted from 1, such as "1-20": one for each job.
        self.parts = [f"{first + 1}-{last}" for first, last in itertools.pairwise(edges)]

    # Files

    def is_measured(self, case: str) -> bool:
        return isinstance(self.config.cases[case].service, MeasuredTrace)

    def trace_file(self, case: str, part: str) -> str:
        if self.is_measured(case):
            return f"results/work/{case}/trace.npy"
        return f"results/work/{case}/{part}/trace.{self.trace_ending}"

    @property
    def trace_ending(self) -> str:
        return "npy" if self.config.simulation.keep_traces else "json"

    def trace_files(self, case: str) -> list[str]:
        return list(dict.fromkeys(self.trace_file(case, part) for part in self.parts))

    def part_files(self, case: str, stage: str) -> list[str]:
        return [f"results/work/{case}/{part}/{stage}.json" for part in self.parts]

    def stage_files(self, case: str, *stages: str) -> list[str]:
        """The results of these stages, or of all, leaving out those that the case does not have."""
        has = dict.fromkeys(("estimate", "pool_waits", "fit", "approximate", "spitzer"), True)
        has["read_trace"] = self.is_measured(case)
        has["exact"] = not self.is_measured(case)
        has["stock"] = case in self.stock_cases
        return [f"results/work/{case}/{stage}.json" for stage in stages or has if has[stage]]

    def all_stage_files(self) -> list[str]:
        return [name for case in self.cases for name in self.stage_files(case)]

    def tables(self) -> list[str]:
        stems = [f"table{number:02}" for number in self.paper_tables]
        stems += self._per_case(contents.CASE_TABLES, contents.STOCK_TABLES)
        return [f"results/tables/{stem}.{end}" for stem in stems for end in contents.TABLE_FORMATS]

    def figures(self, endings: Sequence[str] = contents.FIGURE_FORMATS) -> list[str]:
        stems = [*self._per_case(contents.CASE_FIGURES, contents.STOCK_FIGURES), "rule_graph"]
        return [f"results/figures/{stem}.{end}" for stem in stems for end in endings]

    def current_files(self) -> set[str]:
        """Every table, figure and piece of work that belongs to this configuration."""
        files = {*self.tables(), *self.figures(), *self.all_stage_files()}
        for case in self.cases:
            files.update(self.trace_files(case), self.part_files(case, "simulate_waits"))
        for case in self.stock_cases:
            files.update(self.part_files(case, "simulate_stock"))
        return files

    def _per_case(self, of_all: Sequence[str], of_stock: Sequence[str]) -> list[str]:
        pairs = [
            *itertools.product(self.cases, of_all),
            *itertools.product(self.stock_cases, of_stock),
        ]
        return [f"{case}-{name}" for case, name in pairs]

    # Settings

    def case(self, case: str) -> Settings:
        return dict(self.settings["cases"][case])

    def service(self, case: str) -> Settings:
        return dict(self.case(case)["service"])

    def model(self, case: str) -> Settings | None:
        """The service process, or None for a measured trace."""
        return None if self.is_measured(case) else self.service(case)

    def data_hash(self, case: str) -> str:
        """A measured trace counts as changed when its content changes, and not when touched."""
        return file_hash(Path(self.service(case)["path"]))

    def data_hashes(self) -> dict[str, str]:
        return {case: self.data_hash(case) for case in self.cases if self.is_measured(case)}

    def runs(self, part: str) -> Settings:
        first, last = map(int, part.split("-"))
        simulation = self.config.simulation
        return {
            "seed": self.config.seed,
            "replications": list(range(first, last + 1)),
            "customers": simulation.customers,
            "warmup": simulation.warmup,
        }

    def wait_queues(self, case: str) -> Settings:
        return _queues(self.config.cases[case].all_arrivals, self.config.utilizations)

    def stock_queues(self, case: str) -> Settings:
        stock = self.config.cases[case].stock
        return _queues(stock.arrivals, stock.utilizations) if stock else _queues([], [])

    def costs(self, case: str) -> Settings:
        return {key: self.case(case)["stock"][key] for key in ("holding", "backorder")}

    # Resources, which are generous: a job that overruns on a cluster is lost

    def trace_length(self, case: str) -> int:
        """The length of one replication, or a bound on that of a measured trace."""
        service = self.config.cases[case].service
        if isinstance(service, MeasuredTrace):
            return min(int(Path(service.path).stat().st_size * 4), 20_000_000)
        return self.config.simulation.customers + self.config.simulation.warmup

    def memory_mb(self, case: str) -> int:
        return 600 + math.ceil(40 * self.trace_length(case) / 1e6)

    def minutes(self, case: str, part: str | None = None) -> int:
        """Time for a job on one part or on all, at two microseconds a customer and arrival law."""
        simulation = self.config.simulation
        replications = len(self.runs(part)["replications"]) if part else simulation.replications
        customers = replications * max(self.trace_length(case), simulation.customers)
        laws = len(self.config.cases[case].all_arrivals)
        passes = laws * math.ceil(len(self.config.utilizations) / 8)
        return 5 + math.ceil(2e-6 * customers * passes / 60)

    def solver_minutes(self, case: str) -> int:
        """Time to solve a case's queues at the size limit, which can take a minute each."""
        groups = self.wait_queues(case), self.stock_queues(case)
        return 5 + sum(len(group["arrivals"]) * len(group["utilizations"]) for group in groups)


def _queues(arrivals: Sequence[Arrivals], utilizations: Sequence[float]) -> Settings:
    return {"arrivals": [law.model_dump() for law in arrivals], "utilizations": list(utilizations)}
