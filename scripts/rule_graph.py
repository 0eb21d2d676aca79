"""Draw the graph of the rules, as Snakemake finds it for the default configuration."""

import os
import subprocess
import sys
from tempfile import TemporaryDirectory

from corrq.reporting.canvas import save
from corrq.reporting.rule_graph import parse_dot, rule_graph_figure
from corrq.workflow.job import Job, run
from corrq.workflow.location import ROOT


def main(job: Job) -> None:
    command = [sys.executable, "-m", "snakemake", "--rulegraph", "-s", str(ROOT / "Snakefile")]
    environment = {k: v for k, v in os.environ.items() if k != "SNAKEMAKE_PROFILE"}
    with TemporaryDirectory() as empty:
        dot = subprocess.check_output(command, cwd=empty, env=environment, text=True)
    save(rule_graph_figure(parse_dot(dot)), job.outputs)


if __name__ == "__main__":
    run(main)
