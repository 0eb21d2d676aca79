"""Choose each point's stock, and write a sweep's values, tables and figures."""

from pathlib import Path

from corrq._support.files import load, store
from corrq.reporting.figures.canvas import figure_files
from corrq.reporting.figures.sweep import sweep_figure
from corrq.reporting.findings.sweep import PointSummary
from corrq.reporting.formats.table_files import SweepFiles, table_files
from corrq.reporting.words.sweep import SweepSection, section_of
from corrq.reporting.words.sweep_axes import projections_of
from corrq.study.config.model import Case
from corrq.study.config.sweeps import Sweep
from corrq.study.sweeps.points import points_of
from corrq.study.sweeps.solving import SolvedTask, solve_points
from corrq.workflow.inputs import write_outputs


def main(batches: list[Path], name: str, sweep: Sweep, case: Case, output: list[Path]) -> None:
    for_report, values, notes, *others = output
    tasks = (task for path in batches for task in load(path, list[SolvedTask]))
    files, shown = SweepFiles(sweep.keys), []
    for solved in solve_points(sweep.case, points_of(name, sweep, case), tasks):
        files.add(solved)
        shown.append(PointSummary.of(solved))
    files.write(values, notes)

    shown.sort(key=lambda one: one.point.number)
    projections = projections_of(shown)
    section = section_of(name, sweep, case, shown, projections)
    store(for_report, section, SweepSection)
    contents: dict[str, str | bytes] = {}
    for kind, table in section.tables.items():
        contents |= table_files(f"sweep.{name}-{kind}", table, section.title)
    for kind, projection in projections.items():
        contents |= figure_files(f"sweep.{name}-{kind}", sweep_figure(kind, projection))
    write_outputs(others, contents)
