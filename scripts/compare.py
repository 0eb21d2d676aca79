"""Set every published number beside ours, with a verdict, and test the paper's unshown claims."""

from collections import Counter
from pathlib import Path

from corrq._support.files import store
from corrq.paper.audit import Audit
from corrq.paper.published import published_cells
from corrq.study.config.model import Case
from corrq.workflow.inputs import load_cases, write_outputs


def main(published: Path, results: list[Path], cases: dict[str, Case], output: list[Path]) -> None:
    audit = Audit.of(published_cells(published), cases, load_cases(results))
    *tables, for_report = output
    write_outputs(tables, audit.files())
    store(for_report, audit, Audit)
    print(dict(Counter(cell.verdict for cell in audit.cells)))
