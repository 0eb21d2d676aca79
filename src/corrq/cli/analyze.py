"""`corrq analyze`: the pipeline on one measured trace, as the case `trace`."""

import re
import subprocess
import sys
from argparse import Namespace
from collections import deque
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from corrq._support.errors import ERROR_PREFIX, CorrqError
from corrq._support.messages import in_callers_words
from corrq.cli.launch import snakemake_command
from corrq.data.jobs import Jobs
from corrq.data.options import Caller, Reading
from corrq.data.read import read_jobs
from corrq.reporting.findings import Findings
from corrq.reporting.summary import summary
from corrq.study.config.files import Settings, parse_yaml, read_layer
from corrq.study.config.merging import effective_config
from corrq.study.results import read_case
from corrq.workflow.location import ROOT
from corrq.workflow.plan import Plan

CASE = "trace"
_FILE_OPTIONS = ("column", "sheet", "drop_invalid", "decimal", "encoding")


def analyze(options: Namespace) -> None:
    # Check the flags and the file here, so that a mistake is told at once and changes nothing.
    if options.cores is not None and options.cores < 1:
        raise CorrqError(f"--cores {options.cores}: must be at least 1")
    if options.file.is_fifo() or options.file.is_char_device():
        raise CorrqError(f"{options.file} can be read only once. Save the data to a file first.")
    reading = {key: getattr(options, key) for key in _FILE_OPTIONS}
    found = _describe(read_jobs(options.file, Reading(**reading), Caller.COMMAND_LINE))
    layer = _settings(options, {"kind": "trace", "path": str(options.file.absolute()), **reading})
    with in_callers_words("--"):
        plan = Plan(effective_config(read_layer(ROOT / "config.yaml"), [layer]))

    print(f"Read {options.file}: {found}.", file=sys.stderr)
    cores = ["--cores", str(options.cores)] if options.cores else []
    _run_with_progress([*snakemake_command(options.out, [layer], "local"), *cores], options.out)
    results = read_case([options.out / name for name in plan.stage_files(CASE)])
    print(summary(Findings(results, plan.case(CASE))))
    print(f"\nReport: {(options.out / 'results' / 'report.html').absolute()}")


def _describe(jobs: Jobs) -> str:
    return f"{len(jobs.durations):,} service times ({jobs.column})"


def _settings(options: Namespace, service: Settings) -> Settings:
    """The flags as a configuration, in which None leaves a default as it is."""
    utilizations = _listed(options.utilizations)
    arrivals = _listed(options.arrivals)
    stock = {
        "arrivals": arrivals,
        "utilizations": utilizations,
        "holding": options.holding,
        "backorder": _listed(options.backorder),
    }
    simulation = {"replications": options.replications, "customers": options.customers}
    case = {"service": service, "fit": options.fit, "arrivals": arrivals, "stock": stock}
    return {
        "seed": options.seed,
        "simulation": {key: value for key, value in simulation.items() if value is not None},
        "utilizations": utilizations,
        "select": [CASE],
        "cases": {CASE: case},
    }


def _listed(words: Sequence[str] | None) -> list[Any] | None:
    """Values separated by spaces or commas. One in braces is a mapping, as in a configuration."""
    if words is None:
        return None
    values: list[Any] = []
    for word in words:
        is_mapping = word.lstrip().startswith("{")
        if not is_mapping and re.search(r"\d,0\d", word):
            raise CorrqError(f"{word}: a comma separates values. Write numbers as in 1000 or 0.05.")
        values += [parse_yaml(word, word)] if is_mapping else word.replace(",", " ").split()
    return values


def _run_with_progress(command: Sequence[str], directory: Path) -> None:
    """Show one line for each finished job, in place of Snakemake's own account."""
    latest: deque[str] = deque(maxlen=30)
    rule = ""
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
    ) as process:
        assert process.stdout
        try:
            for line in process.stdout:
                latest.append(line)
                if finished := re.search(r"Finished jobid: \d+ \(Rule: (\w+)\)", line):
                    rule = finished[1].replace("_", " ")
                elif (steps := re.match(r"(\d+) of (\d+) steps", line)) and rule != "all":
                    print(f"  [{steps[1]:>2}/{int(steps[2]) - 1}] {rule}", file=sys.stderr)
        except KeyboardInterrupt:
            process.communicate()  # Snakemake got the signal too, and is tidying up
            raise
    if process.returncode:
        text = "".join(latest)
        if ERROR_PREFIX in text:
            sys.exit(text[text.index(ERROR_PREFIX) :].split("\nComplete log")[0].rstrip())
        logs = (directory / "results" / "logs").absolute()
        raise CorrqError(f"the pipeline failed; each job's log is in {logs}.\n{text}")
