"""A job that fails leaves no result, and the error says where to look."""

import sys

from robustness.mishaps import before_job
from robustness.study import command, partial_files
from running import call

TRACE = "results/work/suppliers/1-4/trace.npy"
LOG = "results/logs/draw_traces/suppliers.1-4.log"


def test_a_full_disk_leaves_no_file_and_the_same_command_works_once_there_is_room(tmp_path):
    same = command(tmp_path, targets=[TRACE])
    full = before_job("draw_traces", "ulimit -f 40", tmp_path)  # KiB: half of the trace
    output = call(*same, ok=False, env=full).stdout
    assert f"the disk's space. (log: {tmp_path / LOG})" in output
    assert not (tmp_path / TRACE).exists()
    assert not partial_files(tmp_path)

    call(*same)
    assert (tmp_path / TRACE).stat().st_size > 4 * 4 * 5500


def test_a_job_that_is_killed_after_writing_leaves_no_file(tmp_path):
    killed = before_job("draw_traces", "trap 'kill -9 $$' EXIT", tmp_path)
    output = call(*command(tmp_path, targets=[TRACE]), ok=False, env=killed).stdout
    assert LOG in output.partition("Error in rule draw_traces")[2]
    assert "stopped from outside, perhaps for lack of memory" in output
    assert f"wrote {TRACE}" in (tmp_path / LOG).read_text()
    assert not (tmp_path / TRACE).exists()


def test_the_progress_bar_tells_how_each_of_a_hosts_jobs_ended(tmp_path):
    memory = "The job was stopped from outside, perhaps for lack of memory."
    endings = {
        "exit 3": "The job's command ended with exit status 3.",
        "exit 30": "The job's command ended with exit status 30.",
        "no-such-program": "The job's command ended with exit status 127.",
        "kill -KILL $$": memory,
        "sh -c 'kill -KILL $$'; true": memory,
        "kill -TERM $$": "The job was stopped from outside, by SIGTERM.",
        "kill -USR1 $$": "The job's command died of SIGUSR1.",
    }
    rules = {f"r{n}": f"shell: {words!r}" for n, words in enumerate(endings)}
    rules["python"] = "run: raise SystemError"
    text = "".join(f"rule {n}:\n    output: '{n}.txt'\n    {body}\n" for n, body in rules.items())
    (tmp_path / "Snakefile").write_text(text)
    snakemake = [sys.executable, "-m", "snakemake", *rules, "-c1", "-k", "--logger", "corrq"]
    output = call(*snakemake, ok=False, cwd=tmp_path).stdout
    for rule, ending in zip(rules, [*endings.values(), "The job failed."], strict=True):
        assert f"Error in rule {rule}:\n{ending}\n" in output
