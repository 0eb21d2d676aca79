"""Lay out the paper's tables of one case."""

from pathlib import Path

from corrq._support.files import load
from corrq.reporting.formats.table_files import table_files
from corrq.reporting.tables.paper import paper_table
from corrq.study.config.services import AnyProcess
from corrq.study.results import CaseResults
from corrq.workflow.inputs import write_outputs


def main(results: Path, numbers: list[int], model: AnyProcess | None, output: list[Path]) -> None:
    found = load(results, CaseResults)
    files: dict[str, str] = {}
    for number in numbers:
        files |= table_files(f"table{number:02}", paper_table(number, found, model))
    write_outputs(output, files)
