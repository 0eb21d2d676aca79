"""Draw those of a case's figures that the outputs name."""

from pathlib import Path

from corrq._support.files import load, write
from corrq.reporting.canvas import figure_bytes
from corrq.reporting.figures import draw_figure
from corrq.study.results import CaseResults


def main(results: Path, output: list[Path]) -> None:
    case = load(results, CaseResults)
    for stem in dict.fromkeys(path.stem for path in output):
        figure = draw_figure(stem.removeprefix(f"{case.name}-"), case)
        for path in (path for path in output if path.stem == stem):
            write(path, figure_bytes(figure, path.suffix[1:]))
