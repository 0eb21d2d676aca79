"""Draw those of a case's figures that the outputs name."""

from pathlib import Path

from corrq._support.files import load
from corrq.reporting.figures.canvas import figure_files
from corrq.reporting.figures.case import draw_figure
from corrq.study.results import CaseResults
from corrq.workflow.inputs import write_outputs


def main(results: Path, output: list[Path]) -> None:
    case = load(results, CaseResults)
    files: dict[str, bytes] = {}
    for stem in dict.fromkeys(path.stem for path in output):
        files |= figure_files(stem, draw_figure(stem.removeprefix(f"{case.name}-"), case))
    write_outputs(output, files)
