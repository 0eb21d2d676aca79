"""Logs, groups and measured arrivals through the pipeline and the command."""

import numpy as np
import pandas as pd
import pytest
from browser import assert_reads_well
from library.test_logs import log_of, steady
from running import CORRQ, ROOT, call, jobs_in, pipeline, read_csv

import corrq

pytestmark = pytest.mark.xdist_group("logs")
DESKS = {"<b>east</b>": 1, "west": 2}
FLAGS = "--arrival arrival --start start --end end --by desk --servers 3 --target 0.9 30"
FLAGS += " --utilizations 0.6 --percentiles 75 --replications 4 --customers 2000"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("logs")
    frames = [log_of(*steady(seed, 600), 3, dated=True).assign(desk=x) for x, seed in DESKS.items()]
    pd.concat(frames).sort_values("end").to_csv(folder / "log.csv", index=False)
    np.savetxt(folder / "gaps.txt", np.random.default_rng(0).exponential(size=500))
    measured = "{name: mine, process: {kind: trace, path: gaps.txt}}"
    with (folder / "log.csv").open() as log:
        done = call(
            *CORRQ, "analyze", "-", *FLAGS.split(), "--arrivals", measured, cwd=folder, stdin=log
        )
    (folder / "summary").write_text(done.stdout)
    return folder


@pytest.mark.slow
def test_each_group_is_a_case_with_the_pipelines_values(folder):
    stamps = {role: role for role in ("arrival", "start", "end")}
    case = {
        "service": {"kind": "trace", "path": "../log.csv", "by": "desk", **stamps},
        "arrivals": [{"name": "mine", "process": {"kind": "trace", "path": "../gaps.txt"}}],
        "servers": 3,
        "target": {"share": 0.9, "within": 30},
    }
    study = {"simulation": {"replications": 4, "customers": 2000, "jobs": 2}, "percentiles": [75]}
    study |= {"utilizations": [0.6], "select": ["trace"], "cases": {"trace": case}}
    pipeline(folder / "run", study, "results/results.csv")
    ours, theirs = (
        read_csv(place / "results" / "results.csv") for place in (folder, folder / "run")
    )
    assert {row["case"] for row in ours} == {"trace-b_east_b", "trace-west"}
    assert ours == theirs
    assert jobs_in(pipeline(folder / "run", study, "results/results.csv")) == set()


def test_each_group_is_replayed_by_itself(folder):
    assert (
        " ".join((folder / "summary").read_text().split()).count("agrees with the log job by job")
        == 2
    )


def test_the_report_reads_well_and_keeps_a_groups_name_as_text(folder, tmp_path):
    assert_reads_well(folder / "results" / "report.html", tmp_path)
    assert "desk = &lt;b&gt;east" in (folder / "results" / "report.html").read_text("utf-8")


@pytest.mark.slow
def test_a_doubt_about_the_file_leads_the_summary_and_the_report(tmp_path):
    (data,) = (ROOT / "tests").rglob("calls_zeros.csv")
    flags = ["--column", "talk_s", "--customers", "500", "--utilizations", "0.5"]
    lines = call(*CORRQ, "analyze", data, *flags, cwd=tmp_path).stdout.splitlines()
    assert lines[1].startswith("Warning:")
    assert "--where" in " ".join(lines[1:5])
    verdict = (
        (tmp_path / "results" / "report.html").read_text("utf-8").partition("<h2>Verdict</h2>")[2]
    )
    assert verdict.lstrip().startswith('<p class="finding alarm">')


def test_the_default_servers_are_chosen_for_each_group_as_in_the_pipeline():
    logs = {"alone": log_of(*steady(1, 400, 0.7), 1), "team": log_of(*steady(2, 400), 3)}
    frame = pd.concat(log.assign(desk=name) for name, log in logs.items())
    options = {"utilizations": [0.6], "replications": 3, "customers": 1000}

    def quantities(data, **more):
        rows = corrq.analyze(data, start="start", end="end", arrival="arrival", **options, **more)
        return rows.results.groupby("case")["quantity"].agg(set)

    together = quantities(frame, by="desk")
    for name, log in logs.items():
        assert together[f"trace-{name}"] == quantities(log)["trace"]
    assert "base_stock" in together["trace-alone"] - together["trace-team"]


def test_labels_stay_as_they_were_written():
    labels = ["NA", "01", "1", "=1+1", "true"]
    times = np.random.default_rng(1).exponential(size=200 * len(labels))
    jobs = pd.DataFrame({"time": times, "line": np.repeat(labels, 200)})
    arrivals = [{"name": "007", "kind": "exponential"}]
    short = {"utilizations": [0.5], "replications": 2, "customers": 200, "servers": 2}
    found = corrq.analyze(jobs, "time", by="line", arrivals=arrivals, **short)
    for frame in (found.results, found.notes):
        assert sorted(frame["group"].unique()) == sorted(labels)
    assert set(found.results["arrivals"].dropna()) == {"poisson", "007"}
