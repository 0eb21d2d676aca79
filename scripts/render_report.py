"""Write the report, its verdict for the terminal, and the record of what made it."""

from pathlib import Path

from corrq._support.files import load, write
from corrq.paper.audit import Audit
from corrq.reporting.figures.canvas import figure_files
from corrq.reporting.figures.rule_graph import Graph, rule_graph_figure
from corrq.reporting.formats.report import report_files
from corrq.reporting.formats.terminal import verdict_text
from corrq.reporting.words.sweep import SweepSection
from corrq.reporting.words.verdict import Verdict
from corrq.study.config.model import Config
from corrq.workflow.inputs import load_cases, write_outputs
from corrq.workflow.provenance import provenance_of


def main(
    templates: list[Path],
    results: list[Path],
    comparison: Path,
    sweeps: list[Path],
    published: list[Path],
    config: Config,
    rule_graph: Graph,
    output: list[Path],
) -> None:
    cases, sections = load_cases(results), [load(path, SweepSection) for path in sweeps]
    verdict = Verdict(config, cases, load(comparison, Audit), sections)
    provenance = provenance_of(config, cases.values())
    images = {path.stem: path.read_bytes() for path in published if path.suffix == ".svg"}
    files = figure_files("rule_graph", rule_graph_figure(rule_graph)) if cases else {}
    if files:
        images["rule_graph"] = files["figures/rule_graph.svg"]
    for_terminal, *others = output
    write(for_terminal, verdict_text(verdict))
    write_outputs(others, files | report_files(templates[0].parent, provenance, verdict, images))
