"""One small study, and ways to run it in the foreground and in the background."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import yaml
from running import CORRQ, ROOT, SMALL, published_files

#: Every stage that computes, and a table of each kind. Figures would only add time.
TARGETS = ["results/results.csv", *(f"results/tables/table0{number}.csv" for number in (7, 8))]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile"]


def command(directory, *arguments, targets=TARGETS, program=(*CORRQ, "run"), **simulation):
    """The command that runs the study in this folder, with these changes to its simulation."""
    config = {
        "simulation": SMALL | simulation,
        "utilizations": [0.5, 0.7, 0.8],
        "select": ["suppliers"],
        "cases": {"suppliers": {"stock": {"utilizations": [0.7], "backorder": [10]}}},
    }
    path = directory / "mine.yaml"
    path.write_text(yaml.safe_dump(config))
    words = [*program, *targets, "--directory", directory, "--configfile", path, *arguments]
    return list(map(str, words))


def corrq_under(link):
    """`corrq run`, with this Python's environment reached by another path."""
    link.symlink_to(sys.prefix)
    return [link / "bin" / Path(sys.executable).name, "-P", "-m", "corrq", "run"]


def results(directory):
    files = published_files(directory)
    assert "results.csv" in files
    return files


def partial_files(directory):
    return list(directory.glob("results/**/*.corrq-partial"))


def finished_rules(directory):
    """In the latest run."""
    output = max(directory.glob(".snakemake/log/*")).read_text()
    return set(re.findall(r"Finished jobid: \d+ \(Rule: (\w+)\)", output))


class Background:
    """A command in a process group of its own, as a shell starts it."""

    def __init__(self, command, log, **options):
        self._log = log
        with log.open("w") as stream:
            self.process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=stream,
                stderr=stream,
                start_new_session=True,
                # Tests that were themselves started in the background ignore Ctrl-C.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
                **options,
            )

    @property
    def output(self):
        return self._log.read_text()

    def wait_for(self, happened):
        deadline = time.monotonic() + 600  # only so that a fault cannot hang the tests
        while not happened():
            assert self.process.poll() is None, self.output
            assert time.monotonic() < deadline, self.output
            time.sleep(0.01)

    def stop(self, signal_number):
        """Signal the whole group, as Ctrl-C does, and return the exit status."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal_number)
        return self.process.wait(timeout=600)


@contextmanager
def in_background(command, log, **options):
    run = Background(command, log, **options)
    try:
        yield run
    finally:
        run.stop(signal.SIGKILL)
