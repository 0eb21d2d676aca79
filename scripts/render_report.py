"""Write the report, and the record of what made it."""

from pathlib import Path

from corrq._support.files import load, write
from corrq.paper.comparison import Comparison
from corrq.reporting.html import render_report
from corrq.study.config.model import Config
from corrq.workflow.inputs import load_cases
from corrq.workflow.provenance import provenance_of


def main(
    templates: list[Path],
    results: list[Path],
    comparison: Path,
    figures: list[Path],
    config: Config,
    output: list[Path],
) -> None:
    cases, comparisons = load_cases(results), load(comparison, list[Comparison])
    provenance = provenance_of(config, cases.values())
    images = {path.stem: path.read_bytes() for path in figures}
    page, record = output
    write(page, render_report(templates[0].parent, provenance, cases, comparisons, images))
    write(record, provenance.as_json())
