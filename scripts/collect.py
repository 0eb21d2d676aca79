"""Write results.csv and notes.csv, and the fitted models as an overlay for the configuration."""

from pathlib import Path

from corrq.reporting.formats.model_file import model_yaml
from corrq.reporting.formats.table_files import value_files
from corrq.study.config.model import Config
from corrq.workflow.folder import MODEL_FILE
from corrq.workflow.inputs import load_cases, write_outputs


def main(results: list[Path], config: Config | None, output: list[Path]) -> None:
    """`config` is given only if a case has a fitted model."""
    cases = load_cases(results)
    files = value_files(cases.values())
    if config:
        files[MODEL_FILE] = model_yaml(config, cases)
    write_outputs(output, files)
