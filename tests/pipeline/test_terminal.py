"""What a run shows in a terminal, and in a file."""

import os
import pty
import re
import subprocess
from contextlib import suppress

import pytest
from robustness.study import command
from running import call

TRACE = "results/work/suppliers/1-4/trace.npy"


def test_a_terminal_gets_a_bar_that_names_the_job(tmp_path):
    screen, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
    words = command(tmp_path, targets=[TRACE])
    with subprocess.Popen(words, stdout=theirs, stderr=theirs, env=environment) as process:
        os.close(theirs)
        shown = b""
        with suppress(OSError):  # which is how a terminal ends
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    assert process.returncode == 0
    assert re.search(r"━.*0/1.*draw_traces suppliers", shown.decode())
    assert "Finished 1 job in" in shown.decode()
    assert b"Report:" not in shown  # none was asked for


def test_verbose_is_snakemakes_own(tmp_path):
    output = call(*command(tmp_path, "--verbose", targets=[TRACE])).stdout
    assert f"output: {TRACE}" in output
    assert "Running 1 job" not in output


@pytest.mark.parametrize(
    "flag",
    [
        "--summary",
        *(pytest.param(f, marks=pytest.mark.slow) for f in ("--dry-run", "--list-rules")),
    ],
)
def test_the_other_outputs_are_as_without_the_plugin(tmp_path, flag):
    def lines(*flags):
        output = call(*command(tmp_path, flag, *flags, targets=[TRACE])).stdout
        varying = r"Date:|Workflow ID|Command:|^\[|Elapsed|Complete log"
        return sorted(line for line in output.splitlines() if not re.search(varying, line))

    ours = lines()
    assert any("draw_traces" in line or TRACE in line for line in ours)
    assert ours == lines("--logger-corrq-whole-run")  # a flag for a logger leaves ours out


def test_a_failure_shows_its_cause_once_and_its_log(tmp_path):
    (tmp_path / "times.txt").write_text("1\n2\nthree\n" * 100)
    words = command(tmp_path, targets=["results/work/mine/trace.npy"])
    settings = ["select=[mine]", "cases.mine.service={kind: trace, path: times.txt}"]
    output = call(*words, "--config", *settings, ok=False).stdout
    assert output.count("corrq: error: ") == 1
    assert "three" in output
    assert f"(log: {tmp_path}/results/logs/read_trace/mine.log)" in output
    assert len(output.splitlines()) < 12
