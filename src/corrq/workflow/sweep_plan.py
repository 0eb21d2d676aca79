"""From a sweep to its jobs and its files."""

import hashlib
import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from corrq._support.errors import CorrqError
from corrq._support.files import as_bytes, load, store
from corrq.reporting import contents
from corrq.study.config.model import Config
from corrq.study.sweeps.batches import Shared, Task, batches_of
from corrq.study.sweeps.points import points_of
from corrq.workflow import resources
from corrq.workflow.location import STATE
from corrq.workflow.receipts import source_hash


@dataclass(frozen=True)
class _SweepFiles:
    """All that the rules need of a sweep's points, except the tasks themselves."""

    points: int
    batches: list[str]
    tables: list[str]
    figures: list[str]


class SweepPlan:
    def __init__(
        self, config: Config, name: str, needs_data: bool = True, is_job: bool = False
    ) -> None:
        """Every point is checked, unless this is a job and its run has left it the outcome."""
        sweep, size = config.sweeps[name], config.simulation
        self.name, self.case, self._config = name, config.cases[sweep.case], config
        #: Without what changes no result.
        self.settings = sweep.model_copy(update={"points_per_job": None})
        samplings = size.sampling(config.seed, sweep.case), size.sample(config.seed, sweep.case)
        self.shared = Shared(*samplings, config.utilizations, config.percentiles, sweep.without)
        self.batches: dict[str, list[Task]] = {}  # in a job, only those read so far
        if is_job and (self._folder / "outline.json").exists():
            self._outline = load(self._folder / "outline.json", _SweepFiles)
            return
        try:
            points = points_of(name, sweep, self.case, needs_data=needs_data)
        except CorrqError as error:
            raise CorrqError(f"configuration: {error}") from None
        self.batches = batches_of(points, size.values, sweep.points_per_job)
        kinds = contents.sweep_tables(points), contents.sweep_figures(points)
        self._outline = _SweepFiles(len(points), list(self.batches), *kinds)

    def tasks(self, batch: str) -> list[Task]:
        if batch not in self.batches:
            self.batches[batch] = load(self._folder / f"{batch}.json", list[Task])
        return self.batches[batch]

    def leave_for_jobs(self) -> None:
        """Each job on a cluster reads the Snakefile again, and needs only its own points."""
        for batch, tasks in self.batches.items():
            store(self._folder / f"{batch}.json", tasks, list[Task])
        store(self._folder / "outline.json", self._outline, _SweepFiles)

    @cached_property
    def _folder(self) -> Path:
        key = f"{self.name} {self._config.model_dump_json()} {source_hash()}"
        return STATE / f"sweep-{hashlib.sha256(as_bytes(key)).hexdigest()[:32]}"

    # Files

    def data_files(self, batch: str) -> list[Path]:
        traces = (trace for task in self.tasks(batch) for trace in task.case.traces.values())
        return sorted({Path(trace.path) for trace in traces})

    def solved(self) -> list[str]:
        return [f"results/work/sweep.{self.name}/{batch}.json" for batch in self._outline.batches]

    @property
    def section(self) -> str:
        return f"results/work/sweep.{self.name}/section.json"

    def published(self) -> list[str]:
        values = [f"results/sweeps/{self.name}{end}" for end in (".csv", ".notes.csv")]
        tables = self._files("tables", self._outline.tables, contents.TABLE_FORMATS)
        figures = self._files("figures", self._outline.figures, contents.FIGURE_FORMATS)
        return values + tables + figures

    def _files(self, folder: str, kinds: list[str], endings: tuple[str, ...]) -> list[str]:
        return [f"results/{folder}/sweep.{self.name}-{k}.{end}" for k in kinds for end in endings]

    # Resources

    def memory_mb(self, batch: str) -> int:
        """A job holds its results until it ends, and the traces of one point."""
        tasks, size = self.tasks(batch), self._config.simulation
        held = 200 + len(tasks) * (1 + size.replications // 10)
        return held + max(resources.memory_mb(task.case, size) for task in tasks)

    def minutes(self, batch: str) -> int:
        """Each point has the work of four simulation jobs, ten more for sizing, and the solvers."""
        total = 0.0
        for task in self.tasks(batch):
            questions = task.case.questions(self._config.utilizations, [])
            jobs = 14 if task.case.steps.size else 4
            total += jobs * resources.simulation_minutes(task.case, questions, self.shared.sampling)
            total += resources.solver_minutes(questions) / 4
        return resources.SPARE_MINUTES + math.ceil(total)

    def concluding_memory_mb(self) -> int:
        return 1000 + self._outline.points * len(self._config.utilizations) // 30

    def concluding_minutes(self) -> int:
        return (
            resources.SPARE_MINUTES + self._outline.points * len(self._config.utilizations) // 2000
        )
