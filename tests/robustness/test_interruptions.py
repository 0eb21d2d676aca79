"""A run that is stopped needs only the same command again. A run that is alive is left alone."""

import os
import shutil
import signal

import pytest
from robustness.mishaps import stalling
from robustness.study import (
    SNAKEMAKE,
    command,
    finished_rules,
    in_background,
    partial_files,
    results,
)
from running import CORRQ, call, jobs_in

pytestmark = pytest.mark.xdist_group("undisturbed")

TRACE = "results/work/suppliers/1-4/trace.npy"

#: A job that is still writing whenever a test gets round to stopping it.
LONG = {"replications": 1000, "customers": 1_000_000}
LONG_TRACE = "results/work/suppliers/1-1000/trace.npy"


def is_writing_trace(directory):
    return any(directory.glob("results/work/**/*.corrq-partial"))


def test_after_ctrl_c_and_kill_9_the_same_command_finishes(undisturbed, tmp_path):
    finished = interrupt_twice_and_finish([*CORRQ, "run"], tmp_path)
    assert {"draw_traces", "simulate_waits", "estimate"} <= finished
    assert results(tmp_path) == undisturbed


def test_bare_snakemake_recovers_likewise(finished, undisturbed, tmp_path):
    """It starts from the work of the jobs that are not interrupted."""
    left_to_do = shutil.ignore_patterns("simulate_waits.json", "fit.json", "*.csv", "tables")
    shutil.copytree(finished / "results", tmp_path / "results", ignore=left_to_do)
    assert interrupt_twice_and_finish(SNAKEMAKE, tmp_path) == {"simulate_waits"}
    assert results(tmp_path) == undisturbed


def interrupt_twice_and_finish(program, tmp_path):
    """Returns the rules that finished before the last run."""
    same = command(tmp_path, "--cores", "2", program=program)
    finished = set()
    for rule, signal_number in [("simulate_waits", signal.SIGINT), ("fit", signal.SIGKILL)]:
        mark = tmp_path / f"{rule} stalls"
        with in_background(same, tmp_path / "output", env=stalling(rule, mark)) as run:
            run.wait_for(mark.exists)
            assert run.stop(signal_number) != 0
        assert not finished & finished_rules(tmp_path)
        finished |= finished_rules(tmp_path)
    # Snakemake never learnt how this job ended, so its file must not be trusted.
    (tmp_path / "results/work/suppliers/fit.json").write_text("{")

    call(*same)
    last = finished_rules(tmp_path)
    assert "fit" in last
    assert not finished & last
    return finished


def test_a_job_that_outlives_its_run_is_waited_for_and_its_kill_leaves_no_result(tmp_path):
    long = command(tmp_path, targets=[LONG_TRACE], **LONG)
    with in_background(long, tmp_path / "first") as first:
        first.wait_for(lambda: is_writing_trace(tmp_path))
        os.killpg(first.process.pid, signal.SIGSTOP)  # so that the job stays at work
        first.process.kill()
        first.process.wait()
        assert jobs_in(call(*long, "--dry-run")) == {"draw_traces:suppliers"}
        with in_background(command(tmp_path, targets=[TRACE]), tmp_path / "second") as second:
            second.wait_for(lambda: "Waiting for the jobs" in second.output)
            assert partial_files(tmp_path)
            assert not (tmp_path / TRACE).exists()
            first.stop(signal.SIGKILL)
            assert second.process.wait() == 0
    assert (tmp_path / TRACE).exists()
    assert not (tmp_path / LONG_TRACE).exists()
    assert not partial_files(tmp_path)


def test_a_live_run_is_left_alone(tmp_path):
    mark = tmp_path / "stalls"
    first = command(tmp_path, targets=[TRACE])
    bare = command(tmp_path, "--cores", "1", targets=[TRACE], program=SNAKEMAKE)
    with in_background(first, tmp_path / "output", env=stalling("draw_traces", mark)) as run:
        run.wait_for(mark.exists)
        locks = list(tmp_path.glob(".snakemake/locks/*"))
        assert jobs_in(call(*first, "--dry-run")) == {"draw_traces:suppliers"}
        assert TRACE in call(*first, "--summary").stdout
        assert "draw_traces" in call(*first, "--dag").stdout
        for second in (first, bare):
            output = call(*second, ok=False).stdout
            assert f"corrq: error: another run is at work in {tmp_path}." in output
            assert "--unlock" not in output
        assert locks
        assert all(path.exists() for path in [*locks, tmp_path / TRACE])
        assert run.process.poll() is None
