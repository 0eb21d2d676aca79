"""A sweep as a user runs it: its files, its reruns, and a kill."""

import copy
import json
import re
import signal

import pytest
import yaml
from browser import assert_reads_well
from robustness.mishaps import stalling
from robustness.study import in_background
from running import CORRQ, call, jobs_in, pipeline, published_files, read_csv

pytestmark = pytest.mark.xdist_group("sweeps")

TITLE = "<b>$x$ #[y] 5%"
STUDY = {
    "simulation": {"replications": 4, "customers": 2000, "jobs": 2, "estimate_from": 6000},
    "utilizations": [0.5],
    "select": [],
    "cases": {"suppliers": {"stock": {"utilizations": [0.6], "backorder": [10]}}},
    "sweeps": {
        "s": {
            "case": "suppliers",
            "title": TITLE,
            "vary": {"arrivals": ["erlang:2", "poisson", "erlang:4"], "stock.backorder": [10, 30]},
            "points_per_job": 2,
        }
    },
}
VALUES = "results/sweeps/s.csv"


def changed(**sweep):
    study = copy.deepcopy(STUDY)
    study["sweeps"]["s"]["vary"] |= sweep.pop("vary", {})
    study["sweeps"]["s"] |= sweep
    return study


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    return folder, pipeline(folder, STUDY).stdout


def test_a_point_has_the_rows_that_the_pipeline_gives_its_case(run, tmp_path):
    """Both estimate from three of the four replications, which end within a job's share."""
    pipeline(tmp_path, STUDY | {"select": ["suppliers"], "sweeps": {}}, "results/results.csv")
    alone, swept = read_csv(tmp_path / "results/results.csv"), read_csv(run[0] / VALUES)
    assert list(swept[0]) == ["case.arrivals", "stock.backorder", *alone[0]]
    keys = [
        (json.loads(r.pop("case.arrivals")), json.loads(r.pop("stock.backorder"))) for r in swept
    ]
    assert [row for row, key in zip(swept, keys, strict=True) if key == ("poisson", 10)] == alone
    assert list(dict.fromkeys(keys))[:3] == [("erlang:2", 10), ("erlang:2", 30), ("poisson", 10)]
    assert "from 9,000 values" in (tmp_path / "results/tables/suppliers-statistics.md").read_text()


def test_points_have_no_files_of_their_own_and_the_run_ends_with_the_findings(run):
    folder, output = run
    assert not list(folder.rglob("*.npy"))
    assert all(path.name.startswith("sweep.s-") for path in folder.glob("results/figures/*"))
    assert f"\n{TITLE}:\n- The mean wait" in output
    assert "&lt;b&gt;$x$ #[y] 5%" in (folder / "results/report.html").read_text("utf-8")


def test_its_report_reads_well_in_a_browser(run, tmp_path):
    assert_reads_well(run[0] / "results/report.html", tmp_path)


def test_another_cost_simulates_nothing_and_another_queue_little(run):
    def would_run(**vary):
        return pipeline(run[0], changed(vary=vary), "--dry-run")

    costs = would_run(**{"stock.backorder": [10, 20, 30]})
    assert jobs_in(costs) == {"conclude_sweep", "render_report"}
    more = would_run(arrivals=["erlang:2", "poisson", "erlang:3", "erlang:4"]).stdout
    assert 1 <= len(re.findall(r"^rule solve_sweep:", more, re.MULTILINE)) <= 2


def test_another_batching_and_a_kill_leave_the_same_bytes(run, tmp_path):
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump(changed(points_per_job=3), sort_keys=False))
    command = [*CORRQ, "run", VALUES, "--configfile", "mine.yaml"]
    environment = stalling("solve_sweep", tmp_path / "stalls")
    with in_background(command, tmp_path / "output", env=environment, cwd=tmp_path) as killed:
        killed.wait_for((tmp_path / "stalls").exists)
        killed.stop(signal.SIGKILL)
    call(*command, cwd=tmp_path)
    ours, theirs = published_files(tmp_path), published_files(run[0])
    assert {"sweeps/s.csv", "figures/sweep.s-excess.png"} <= ours.keys()
    assert ours == {name: theirs[name] for name in ours}
