"""The process of a command or a job: how it ends on Ctrl-C, and how many cores it takes."""

import os
import signal
import subprocess
import sys

import pytest

from corrq._support.process import usable_cores

#: Ctrl-C arrives inside a library that reports it as an error of its own, as Pydantic's core does.
INTERRUPTED = """
import signal, sys
from pathlib import Path
import corrq.cli.analyze
from corrq._support.files import replacing

def analyze(*_):
    with replacing(Path("results.csv")):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise RuntimeError("Error building a validator")

corrq.cli.analyze.analyze = analyze
sys.argv = ["corrq", "analyze", "times.csv", "--cores", "1"]
corrq.cli.main()
"""


def test_ctrl_c_ends_an_analysis_cleanly_wherever_it_arrives(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", INTERRUPTED],
        cwd=tmp_path,
        capture_output=True,
        # Tests that run in the background inherit a shell's deafness to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert (done.returncode, done.stderr) == (130, b"")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ties a process to cores")
@pytest.mark.parametrize(
    ("slurm", "cores"),
    [
        ({}, 8),
        ({"SLURM_CPUS_ON_NODE": "3"}, 3),
        ({"SLURM_CPUS_ON_NODE": "6", "SLURM_CPUS_PER_TASK": "2"}, 2),
        ({"SLURM_CPUS_PER_TASK": "64"}, 8),
    ],
)
def test_only_the_cores_that_it_was_given_are_used(slurm, cores, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)))
    monkeypatch.setattr(os, "environ", slurm)
    assert usable_cores() == cores
