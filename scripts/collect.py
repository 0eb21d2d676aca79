"""Write results.csv, notes.csv and each case's own tables."""

from pathlib import Path

from corrq._support.files import write
from corrq.reporting.table_files import result_files
from corrq.workflow.inputs import load_cases


def main(results: list[Path], cases: list[str], output: list[Path]) -> None:
    found = load_cases(results)
    texts = {Path(name).name: text for name, text in result_files(map(found.__getitem__, cases))}
    for path in output:
        write(path, texts[path.name])
