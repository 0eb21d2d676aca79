"""A job that fails leaves no result, and the error says where to look."""

import pytest
from robustness.mishaps import before_job
from robustness.study import command, partial_files
from running import call

TRACE = "results/work/suppliers/1-4/trace.npy"
LOG = "results/logs/draw_traces/suppliers.1-4.log"


@pytest.mark.slow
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
    assert f"wrote {TRACE}" in (tmp_path / LOG).read_text()
    assert not (tmp_path / TRACE).exists()
