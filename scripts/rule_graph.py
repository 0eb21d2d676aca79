"""Draw the graph of the rules."""

from pathlib import Path

from corrq.reporting.figures.canvas import figure_files
from corrq.reporting.figures.rule_graph import Graph, rule_graph_figure
from corrq.workflow.inputs import write_outputs


def main(parents: Graph, output: list[Path]) -> None:
    write_outputs(output, figure_files("rule_graph", rule_graph_figure(parents)))
