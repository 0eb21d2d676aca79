"""From a sweep to its jobs and its files."""

import math
from pathlib import Path

from corrq._support.errors import CorrqError
from corrq.reporting import contents
from corrq.study.config.model import Config
from corrq.study.sweeps.batches import Shared, batches_of
from corrq.study.sweeps.points import points_of
from corrq.workflow import resources


class SweepPlan:
    def __init__(self, config: Config, name: str, needs_data: bool = True) -> None:
        sweep, size = config.sweeps[name], config.simulation
        self.name, self.case, self._config = name, config.cases[sweep.case], config
        #: Without what changes no result.
        self.settings = sweep.model_copy(update={"points_per_job": None})
        try:
            self._points = points_of(name, sweep, self.case, needs_data=needs_data)
        except CorrqError as error:
            raise CorrqError(f"configuration: {error}") from None
        self.batches = batches_of(self._points, size.values, sweep.points_per_job)
        samplings = size.sampling(config.seed, sweep.case), size.sample(config.seed, sweep.case)
        self.shared = Shared(*samplings, config.utilizations, config.percentiles, sweep.without)
        self._tables = contents.sweep_tables(self._points)
        self._figures = contents.sweep_figures(self._points)

    # Files

    def data_files(self, batch: str) -> list[Path]:
        traces = (trace for task in self.batches[batch] for trace in task.case.traces.values())
        return sorted({Path(trace.path) for trace in traces})

    def solved(self) -> list[str]:
        return [f"results/work/sweep.{self.name}/{batch}.json" for batch in self.batches]

    @property
    def section(self) -> str:
        return f"results/work/sweep.{self.name}/section.json"

    def figures(self, endings: tuple[str, ...] = contents.FIGURE_FORMATS) -> list[str]:
        return self._files("figures", self._figures, endings)

    def results(self) -> list[str]:
        values = [f"results/sweeps/{self.name}{end}" for end in (".csv", ".notes.csv")]
        tables = self._files("tables", self._tables, contents.TABLE_FORMATS)
        return [*values, self.section, *tables, *self.figures()]

    def _files(self, folder: str, kinds: list[str], endings: tuple[str, ...]) -> list[str]:
        return [f"results/{folder}/sweep.{self.name}-{k}.{end}" for k in kinds for end in endings]

    # Resources

    def memory_mb(self, batch: str) -> int:
        """A job holds its results until it ends, and the traces of one point."""
        tasks, size = self.batches[batch], self._config.simulation
        held = 200 + len(tasks) * (1 + size.replications // 10)
        return held + max(resources.memory_mb(task.case, size) for task in tasks)

    def minutes(self, batch: str) -> int:
        """Each point has the work of about four simulation jobs, and of the solvers."""
        total = 0.0
        for task in self.batches[batch]:
            questions = task.case.questions(self._config.utilizations, [])
            total += (4 + 10 * task.case.has_sizing) * resources.simulation_minutes(
                task.case, questions, self.shared.sampling
            )
            total += resources.solver_minutes(questions) / 4
        return resources.SPARE_MINUTES + math.ceil(total)

    def concluding_memory_mb(self) -> int:
        return 1000 + len(self._points) * len(self._config.utilizations) // 30

    def concluding_minutes(self) -> int:
        return resources.SPARE_MINUTES + len(self._points) * len(self._config.utilizations) // 2000
