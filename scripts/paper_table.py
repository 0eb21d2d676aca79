"""Lay out one of the paper's ten tables."""

from pathlib import Path

from corrq._support.files import load, write
from corrq.reporting.paper_tables import paper_table
from corrq.reporting.table_files import table_text
from corrq.study.config.services import AnyProcess
from corrq.study.results import CaseResults


def main(results: Path, number: int, model: AnyProcess | None, output: list[Path]) -> None:
    table = paper_table(number, load(results, CaseResults), model)
    for path in output:
        write(path, table_text(table, path.suffix[1:]))
