"""Set every published value beside ours, with a verdict."""

from collections import Counter
from pathlib import Path

from corrq._support.files import store, write
from corrq.paper.comparison import Comparison, compare, comparison_csv
from corrq.paper.published import published_cells
from corrq.study.config.model import Case
from corrq.workflow.inputs import load_cases


def main(published: Path, results: list[Path], cases: dict[str, Case], output: list[Path]) -> None:
    comparisons = compare(published_cells(published), cases, load_cases(results))
    table, typed = output
    write(table, comparison_csv(comparisons))
    store(typed, comparisons, list[Comparison])
    print(dict(Counter(comparison.verdict for comparison in comparisons)))
