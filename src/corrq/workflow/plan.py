"""From a configuration to the files that the pipeline makes and what each job is told."""

import itertools
import math
from collections.abc import Sequence
from pathlib import Path

from corrq.data.traces import Sampling
from corrq.methods import methods_of
from corrq.paper.layouts import LAYOUTS, layouts_for
from corrq.reporting import contents
from corrq.study.config.model import Config
from corrq.study.config.questions import Questions
from corrq.study.config.services import MeasuredTrace
from corrq.workflow import resources
from corrq.workflow.folder import MODEL_FILE
from corrq.workflow.sweep_plan import SweepPlan

FINAL_FILES = (
    "report.html",
    "report.pdf",
    "results.csv",
    "notes.csv",
    "comparison.csv",
    "provenance.json",
)


class Plan:
    def __init__(self, config: Config, *, needs_data: bool = True, is_job: bool = False) -> None:
        """Without `needs_data`, data files may be missing as yet. `is_job` is for a cluster's."""
        self.config = config
        self.cases = config.selected
        self.paper_tables = layouts_for(self.cases)
        self.paper_cases = [c for c in self.cases if c in {t.case for t in LAYOUTS.values()}]
        self.fitted_cases = [name for name, case in self.cases.items() if case.fit_model]
        self.sweeps = {name: SweepPlan(config, name, needs_data, is_job) for name in config.sweeps}
        simulation = config.simulation
        jobs = min(simulation.jobs, simulation.replications)
        edges = [simulation.replications * job // jobs for job in range(jobs + 1)]
        #: Ranges of replications, counted from 1, such as "1-20": one for each job.
        self.parts = [f"{first + 1}-{last}" for first, last in itertools.pairwise(edges)]

    # Files

    def data_file(self, case: str, arrivals: str | None = None) -> Path | None:
        trace = self.cases[case].traces.get(arrivals)
        return Path(trace.path) if trace else None

    def traces(self, case: str, part: str | None = None) -> list[str]:
        """The stored traces of one part or of all. Without any, a job draws its own."""
        if self.data_file(case):
            return [f"results/work/{case}/trace.npy"]
        parts = ([part] if part else self.parts) if self.config.simulation.keep_traces else []
        return [f"results/work/{case}/{each}/trace.npy" for each in parts]

    def sampled_traces(self, case: str) -> list[str]:
        """Those that hold the replications that are estimated from."""
        last = self.sample(case).last
        return self.traces(case)[: sum(int(part.split("-")[0]) <= last for part in self.parts)]

    def gaps(self, case: str, arrivals: str | None = None) -> list[str]:
        """The stored traces of all measured arrivals, or of these if they are measured."""
        names = [name for name in self.cases[case].traces if name and arrivals in (None, name)]
        return [f"results/work/{case}/arrivals/{name}/trace.npy" for name in names]

    def source(self, case: str, arrivals: str | None = None) -> list[str]:
        folder = f"{case}/arrivals/{arrivals}" if arrivals else case
        return [f"results/work/{folder}/source.json"] if self.data_file(case, arrivals) else []

    def described_arrivals(self, case: str) -> list[str]:
        names = self.cases[case].streams
        return [f"results/work/{case}/arrivals/{name}/estimate.json" for name in names]

    def simulated_target(self, case: str) -> list[str]:
        parts = self.parts if self.cases[case].target and self.cases[case].has_steady_queues else []
        return [f"results/work/{case}/{part}/simulate_target.json" for part in parts]

    def simulated_waits(self, case: str) -> list[str]:
        parts = self.parts if self.cases[case].has_steady_queues else []
        return [f"results/work/{case}/{part}/simulate_waits.json" for part in parts]

    def simulated_stock(self, case: str) -> list[str]:
        waits = self.simulated_waits(case)
        return [path.replace("simulate_waits.json", "simulate_stock.json") for path in waits]

    def replayed(self, case: str) -> list[str]:
        return [f"results/work/{case}/replay_log.json"] if self.cases[case].has_stamps else []

    def sized(self, case: str) -> list[str]:
        return [f"results/work/{case}/size.json"] if self.cases[case].has_sizing else []

    def intervals(self, case: str) -> list[str]:
        is_measured = self.cases[case].traces and self.cases[case].has_steady_queues
        return [f"results/work/{case}/intervals.json"] if is_measured else []

    def fitted_model(self, case: str) -> list[str]:
        return [f"results/work/{case}/fit_model.json"] if self.cases[case].fit_model else []

    def solved(self, case: str) -> list[str]:
        """A heavy method that does not read the traces has nothing to go on without a model."""
        methods = [m for m in methods_of("heavy") if m.needs_traces or self.cases[case].model]
        return [
            f"results/work/{case}/{method.name}.json"
            for method in methods * self.cases[case].has_steady_queues
        ]

    def results(self, cases: Sequence[str] | None = None) -> list[str]:
        return [f"results/work/{c}/results.json" for c in (self.cases if cases is None else cases)]

    def case_tables(self) -> list[str]:
        stems = [f"{n}-{t}" for n, case in self.cases.items() for t in contents.tables_of(case)]
        return [f"results/tables/{stem}.{end}" for stem in stems for end in contents.TABLE_FORMATS]

    def tables(self) -> list[str]:
        numbered = itertools.product(self.paper_tables, contents.TABLE_FORMATS)
        return [*(f"results/tables/table{n:02}.{end}" for n, end in numbered), *self.case_tables()]

    def figures(self, endings: tuple[str, ...] = contents.FIGURE_FORMATS) -> list[str]:
        stems = [f"{n}-{f}" for n, case in self.cases.items() for f in contents.figures_of(case)]
        stems += ["rule_graph"] * bool(self.cases)
        files = [f"results/figures/{stem}.{end}" for stem in stems for end in endings]
        return files + [path for sweep in self.sweeps.values() for path in sweep.figures(endings)]

    def overview(self) -> list[str]:
        names = itertools.product(contents.figures_of_run(self.cases), contents.FIGURE_FORMATS)
        return [f"results/figures/{name}.{end}" for name, end in names]

    def table_groups(self) -> dict[str, list[int]]:
        """The numbers of each case's tables in the paper."""
        groups: dict[str, list[int]] = {}
        for number, layout in self.paper_tables.items():
            groups.setdefault(layout.case, []).append(number)
        return groups

    def figure_groups(self) -> dict[tuple[str, ...], list[str]]:
        """The cases that have each set of figures."""
        groups: dict[tuple[str, ...], list[str]] = {}
        for name, case in self.cases.items():
            groups.setdefault(tuple(contents.figures_of(case)), []).append(name)
        return groups

    def final_files(self) -> list[str]:
        names = [*FINAL_FILES, *[MODEL_FILE] * bool(self.fitted_cases)]
        sweeps = [path for sweep in self.sweeps.values() for path in sweep.results()]
        return [f"results/{name}" for name in names] + sweeps

    def current_files(self) -> set[str]:
        """Every result and piece of work that belongs to this configuration."""
        files = {*self.final_files(), *self.tables(), *self.figures(), *self.overview()}
        for case in self.cases:
            files.update(
                self.traces(case), self.source(case), self.solved(case), self.replayed(case)
            )
            files.update(self.intervals(case), self.fitted_model(case), self.sized(case))
            files.update(self.simulated_waits(case), self.simulated_stock(case))
            files.update(
                self.simulated_target(case), self.described_arrivals(case), self.gaps(case)
            )
            files.update(*(self.source(case, arrivals) for arrivals in self.cases[case].streams))
            files.update([f"results/work/{case}/estimate.json"], self.results([case]))
        for sweep in self.sweeps.values():
            files.update(sweep.solved())
        return files

    def work_folders(self) -> list[str]:
        return [*self.cases, *(f"sweep.{name}" for name in self.sweeps)]

    # Parameters

    def questions(self, case: str) -> Questions:
        return self.config.questions(case)

    def reading(self, case: str, arrivals: str | None = None) -> MeasuredTrace:
        """How to read the data. Of its path only the name counts, so the file may be moved."""
        trace = self.cases[case].traces[arrivals]
        return trace.model_copy(update={"path": Path(trace.path).name})

    def sampling(self, case: str, part: str | None = None) -> Sampling:
        bounds = map(int, part.split("-") if part else ())
        return self.config.simulation.sampling(self.config.seed, case, *bounds)

    def sample(self, case: str) -> Sampling:
        return self.config.simulation.sample(self.config.seed, case)

    def drawing(self, case: str) -> Sampling | None:
        """The replications that are estimated from. A measured trace needs no random numbers."""
        return self.sample(case) if self.cases[case].model else None

    # Resources

    def memory_mb(self, case: str) -> int:
        return resources.memory_mb(self.cases[case], self.config.simulation)

    def minutes(self, case: str, part: str | None = None) -> int:
        """For a job on one part, or else on the sample."""
        sampling = self.sampling(case, part) if part else self.sample(case)
        work = resources.simulation_minutes(self.cases[case], self.questions(case), sampling)
        return resources.SPARE_MINUTES + math.ceil(work)

    def sizing_minutes(self, case: str) -> int:
        """A search serves each queue at about ten capacities."""
        return 10 * self.minutes(case)

    def solver_minutes(self, case: str) -> int:
        return resources.SPARE_MINUTES + resources.solver_minutes(self.questions(case))
