"""Write the fitted models as an overlay for the configuration."""

from pathlib import Path

from corrq._support.files import write
from corrq.reporting.formats.model_file import model_yaml
from corrq.study.config.model import Config
from corrq.workflow.inputs import load_cases


def main(results: list[Path], config: Config, output: Path) -> None:
    write(output, model_yaml(config, load_cases(results)))
