"""Write results.csv, notes.csv and each case's own tables."""

from pathlib import Path

from corrq.reporting.formats.table_files import result_files
from corrq.workflow.inputs import load_cases, write_outputs


def main(results: list[Path], titles: dict[str, str], output: list[Path]) -> None:
    found = load_cases(results)
    write_outputs(output, result_files([found[name] for name in titles], titles))
