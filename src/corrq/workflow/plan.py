"""From a configuration to the files that the pipeline makes and the settings of each job."""

import itertools
import math
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from corrq.data.traces import Sampling
from corrq.methods import EXACT, FITTED_MODEL, METHODS
from corrq.models.process import PROCESSES
from corrq.paper.layouts import LAYOUTS, layouts_for
from corrq.reporting import contents
from corrq.statistics.curves import FORMS
from corrq.study.config.arrivals import Arrivals
from corrq.study.config.model import Config
from corrq.study.config.questions import Questions
from corrq.study.config.services import MeasuredTrace
from corrq.workflow import resources
from corrq.workflow.folder import MODEL_FILE, REPORT_FILES
from corrq.workflow.sweep_plan import SweepPlan

VALUE_FILES = ("results.csv", "notes.csv", "comparison.csv", "comparison_text.csv", "claims.csv")
_WITH_EVERY_FORM = ("fit.py", "size.py")
_WITH_EVERY_METHOD = ("approximate.py", "optimize_stock.py")
_STUDIES_OF_OUR_METHODS = ("losses", "samples", "replays")


class Plan:
    def __init__(self, config: Config, *, needs_data: bool = True, is_job: bool = False) -> None:
        """Without `needs_data`, data files may be missing as yet. `is_job` is for a cluster's."""
        self.config = config
        self.cases = config.selected
        self._steps = {name: case.steps for name, case in self.cases.items()}
        self._questions = {name: config.questions(name) for name in self.cases}
        self._paper_tables = {name: list(layouts_for({name: c})) for name, c in self.cases.items()}
        self.paper_cases = [c for c in self.cases if c in {t.case for t in LAYOUTS.values()}]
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

    def results_of(self, case: str, *steps: str) -> list[str]:
        """The files that these steps make for a case, if they apply to it."""
        files = self._work(case)
        return [f"results/work/{case}/{name}.json" for step in steps for name in files[step]]

    def _work(self, case: str) -> dict[str, list[str]]:
        """By step, or for the second file of a step by that file's name."""
        steps = self._steps[case]

        def once(name: str, applies: bool) -> dict[str, list[str]]:
            return {name: [name] if applies else []}

        def by_part(name: str, applies: bool) -> dict[str, list[str]]:
            return {name: [f"{part}/{name}" for part in self.parts] if applies else []}

        return {
            "estimate": ["estimate", *(f"arrivals/{x}/estimate" for x in self.cases[case].streams)],
            "solve": [*steps.solve, FITTED_MODEL] if steps.fit_model else steps.solve,
            **by_part("simulate_waits", steps.simulate_waits),
            **by_part("simulate_stock", steps.simulate_waits),
            **by_part("simulate_target", steps.simulate_target),
            **once("replay_log", steps.replay_log),
            **once("size", steps.size),
            **once("intervals", steps.intervals),
            **once("fit_model", steps.fit_model),
            **once("fit", steps.fit),
            **once("approximate", steps.approximate),
            **once("every_form", steps.approximate),
            **once("optimize_stock", steps.optimize_stock),
        }

    def plugins(self, script: str, case: str | None, study: str | None = None) -> list[Path]:
        """The files of the user's code that a job needs, so that an edit reruns no other job."""
        files = [Path(os.path.realpath(path)) for path in self.config.plugins]
        if study in _STUDIES_OF_OUR_METHODS:
            return []
        if case is None or script in _WITH_EVERY_METHOD:
            return files
        kinds = re.findall(r'"kind":"(\w+)"', self.cases[case].model_dump_json()) if files else []
        sources = [PROCESSES.sources[kind] for kind in kinds if kind in PROCESSES.sources]
        if script in _WITH_EVERY_FORM:
            sources += FORMS.sources.values()
        if not set(map(Path, sources)) <= set(files):  # it is in a module that a plug-in imports
            return files
        return [file for file in files if str(file) in sources]

    def traces_for_plugins(self, case: str) -> list[str]:
        """A user's method may ask for the autocorrelation at any lag."""
        return self.traces(case) if METHODS.sources else []

    def exact_waits_to_fit(self, case: str) -> list[str]:
        is_fitted_to = self.cases[case].fit_to == EXACT and EXACT in self._steps[case].solve
        return [f"results/work/{case}/{EXACT}.json"] if is_fitted_to else []

    def results(self, cases: Sequence[str] | None = None) -> list[str]:
        return [f"results/work/{c}/results.json" for c in (self.cases if cases is None else cases)]

    def tables(self, case: str) -> list[str]:
        papers = [f"table{number:02}" for number in self._paper_tables[case]]
        own = [f"{case}-{name}" for name in contents.tables_of(self.cases[case])]
        return _files("tables", papers + own, contents.TABLE_FORMATS)

    def figures(self, case: str) -> list[str]:
        own = [f"{case}-{name}" for name in contents.figures_of(self.cases[case])]
        return _files("figures", own, contents.FIGURE_FORMATS)

    def figures_of_run(self) -> list[str]:
        names = [*contents.figures_of_run(self.cases), "rule_graph"] if self.cases else []
        return _files("figures", names, contents.FIGURE_FORMATS)

    def model_file(self) -> list[str]:
        is_fitted = any(steps.fit_model for steps in self._steps.values())
        return [f"results/{MODEL_FILE}"] if is_fitted else []

    def published_before_report(self) -> list[str]:
        """The report comes last, so that its provenance describes all of these."""
        files = [f"results/{name}" for name in VALUE_FILES] + self.model_file()
        for case in self.cases:
            files += self.tables(case) + self.figures(case)
        return files + [path for sweep in self.sweeps.values() for path in sweep.published()]

    def published(self) -> list[str]:
        """Every file that a user reads."""
        report = [f"results/{name}" for name in REPORT_FILES]
        return self.published_before_report() + report + self.figures_of_run()

    def current_files(self) -> set[str]:
        """Every result and piece of work that belongs to this configuration."""
        files = {*self.published(), *self.results()}
        for name, case in self.cases.items():
            files.update(self.traces(name), self.gaps(name), self.source(name))
            files.update(*(self.source(name, arrivals) for arrivals in case.streams))
            files.update(self.results_of(name, *self._work(name)))
        for sweep in self.sweeps.values():
            files.update(sweep.solved(), [sweep.section])
        return files

    def work_folders(self) -> list[str]:
        return [*self.cases, *(f"sweep.{name}" for name in self.sweeps)]

    # Settings

    def questions(self, case: str) -> Questions:
        return self._questions[case]

    def setting(self, name: str, case: str, part: str | None = None) -> object:
        """One of a case's settings, by the name that the rules and scripts have for it."""
        own = {
            "model": self.cases[case].model,
            "title": self.cases[case].title or case,
            "form": self.cases[case].fit,
            "sampling": self.sampling(case, part),
            "sample": self.sample(case),
            "questions": self.questions(case),
            "paper_tables": self._paper_tables[case],
        }
        return own[name] if name in own else getattr(self.questions(case), name)

    def arrivals(self, case: str, name: str) -> Arrivals:
        return self.cases[case].streams[name]

    def is_logged(self, case: str, arrivals: str) -> bool:
        return self.arrivals(case, arrivals).is_logged

    def reading(self, case: str, arrivals: str | None = None) -> MeasuredTrace:
        """How to read the data. Of its path only the name counts, so the file may be moved."""
        trace = self.cases[case].traces[arrivals]
        return trace.model_copy(update={"path": Path(trace.path).name})

    def sampling(self, case: str, part: str | None = None) -> Sampling:
        bounds = map(int, part.split("-") if part else ())
        return self.config.simulation.sampling(self.config.seed, case, *bounds)

    def sample(self, case: str) -> Sampling:
        return self.config.simulation.sample(self.config.seed, case)

    def drawn_sample(self, case: str) -> Sampling | None:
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


def _files(folder: str, stems: Iterable[str], endings: Iterable[str]) -> list[str]:
    return [f"results/{folder}/{stem}.{end}" for stem, end in itertools.product(stems, endings)]
