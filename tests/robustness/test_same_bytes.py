"""How the work is shared out leaves no mark on results.csv or the tables."""

import re

import pytest
from robustness.mishaps import failing_once
from robustness.study import command, corrq_under, results
from running import account, call

pytestmark = pytest.mark.xdist_group("undisturbed")


def test_one_core_an_uneven_split_another_order_and_no_kept_traces(undisturbed, tmp_path):
    last_part_first = ["--prioritize", "results/work/suppliers/3-4/simulate_stock.json"]
    done = call(*command(tmp_path, "--cores", "1", *last_part_first, jobs=3, keep_traces=False))
    assert account(done).index("3-4/simulate_stock.json") < account(done).index(
        "1-1/simulate_stock"
    )
    assert not list(tmp_path.rglob("*.npy"))
    assert results(tmp_path) == undisturbed


def test_a_cluster_executor_that_retries_a_failed_job(undisturbed, tmp_path):
    submit = tmp_path / "submit"
    submit.write_text('#!/bin/sh\necho "$1 $2 $3" >>submitted\nsh "$4" >>jobs.log 2>&1\necho $$\n')
    submit.chmod(0o755)
    cluster = [
        *("--executor", "cluster-generic", "--jobs", "2", "--retries", "1"),
        *("--cluster-generic-submit-cmd", "./submit {rule} {resources.mem_mb} {resources.runtime}"),
        *("--seconds-between-status-checks", "1"),
    ]
    program = corrq_under(tmp_path / "environment")  # the checkout's own path may hold a space
    call(
        *command(tmp_path, *cluster, program=program), env=failing_once("simulate_waits", tmp_path)
    )
    assert results(tmp_path) == undisturbed

    submitted = re.findall(r"(\w+) (\d+) (\d+)", (tmp_path / "submitted").read_text())
    heavy = {"draw_traces", "estimate", "exact", "simulate_waits", "spitzer"}
    assert {rule for rule, _, _ in submitted} == heavy
    first, retry = [list(map(int, asked)) for rule, *asked in submitted if rule == "simulate_waits"]
    assert retry == [2 * amount for amount in first]


def test_a_path_that_cluster_jobs_would_split_is_refused(tmp_path):
    cluster = ["--executor", "cluster-generic", "--jobs", "1", "--cluster-generic-submit-cmd", "sh"]
    program = corrq_under(tmp_path / "my environment")
    output = call(*command(tmp_path, *cluster, program=program), ok=False).stdout
    assert "because of the ' ' in that path" in output
    assert not (tmp_path / "results").exists()
