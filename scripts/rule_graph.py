"""Draw the graph of the rules, as Snakemake finds it for the default configuration."""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from corrq.reporting.figures.canvas import figure_files
from corrq.reporting.figures.rule_graph import parse_dot, rule_graph_figure
from corrq.workflow.inputs import write_outputs
from corrq.workflow.location import OVERRIDES


def main(rules: list[Path], methods: list[str], output: list[Path]) -> None:
    """Each of the `methods` has a rule too, so the graph changes with them."""
    command = [sys.executable, "-m", "snakemake", "--rulegraph", "-s", str(rules[0])]
    environment = {k: v for k, v in os.environ.items() if k not in ("SNAKEMAKE_PROFILE", OVERRIDES)}
    with TemporaryDirectory() as empty:
        done = subprocess.run(command, cwd=empty, env=environment, text=True, capture_output=True)
    print(done.stderr)
    done.check_returncode()
    figure = rule_graph_figure(parse_dot(done.stdout))
    write_outputs(output, figure_files("rule_graph", figure))
