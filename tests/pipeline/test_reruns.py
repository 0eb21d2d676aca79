"""Reruns are minimal and never stale. All tests start from one finished run."""

import copy
import json
import os
import re
import shutil
import sys
import time

import pytest
import yaml
from models import erlang
from pipeline.project import Project
from running import ROOT, SMALL, call, jobs_in, published_files

pytestmark = pytest.mark.xdist_group("reruns")

CONFIG = {
    "simulation": SMALL,
    "utilizations": [0.5, 0.8],
    "select": ["suppliers", "data"],
    "cases": {
        "suppliers": {"stock": {"utilizations": [0.7], "backorder": [10]}},
        "data": {"service": {"kind": "trace", "path": "times.txt"}},
    },
}
LAST_STEPS = {"tables", "figures", "collect", "compare", "render_report"}


class Studied:
    """Bare Snakemake, with all of its own rerun triggers, and a folder in which it has run."""

    def __init__(self, root):
        self.root, self.work = root, root / "work"

    def run(self, config, *arguments, work=None, code=ROOT):
        (self.root / "mine.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
        flags = ["-s", code / "Snakefile", "-d", work or self.work, "--configfile", "mine.yaml"]
        words = [sys.executable, "-m", "snakemake", *arguments, *flags, "--cores", "2"]
        self.done = call(*words, cwd=self.root)
        return jobs_in(self.done)

    def logs_of_last_plan(self, *rules):
        """Rules that are written out for each case have no wildcard to tell it by."""
        return set(re.findall(rf"log: results/logs/((?:{'|'.join(rules)})/\w+)", self.done.stdout))

    def would_run(self, config=CONFIG, **options):
        return self.run(config, "--dry-run", **options)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Studied(tmp_path_factory.mktemp("project"))
    (project.root / "times.txt").write_text("".join(f"{1 + i * i % 13}\n" for i in range(400)))
    project.run(CONFIG)
    return project


@pytest.fixture
def moved(project, tmp_path):
    """A copy of the code that may be edited, with a copy of the results."""
    moved = Project(tmp_path)
    shutil.copytree(project.work / "results", moved.work / "results")
    return moved


def would_run_in(moved, project):
    return project.would_run(code=moved.root, work=moved.work)


def changed(**suppliers):
    config = copy.deepcopy(CONFIG)
    config["cases"]["suppliers"].update(suppliers)
    return config


def of(case, *rules):
    return {f"{rule}:{case}" for rule in rules}


def test_touching_every_file_reruns_nothing(project, moved):
    for path in [*moved.root.rglob("*"), project.root / "times.txt"]:
        if moved.work not in path.parents:
            os.utime(path)
    assert would_run_in(moved, project) == set()
    assert project.would_run() == set()


def test_a_changed_cost_only_chooses_the_stock_again(project):
    jobs = project.would_run(changed(stock={"utilizations": [0.7], "backorder": [50]}))
    assert jobs == {"optimize_stock:suppliers"} | LAST_STEPS


def test_a_changed_fit_form_simulates_nothing(project):
    jobs = project.would_run(changed(fit="log"))
    assert jobs == of("suppliers", "fit", "approximate", "optimize_stock") | LAST_STEPS


def test_a_changed_template_only_renders(project, moved):
    with moved.edited("report/style.css", b"p { color: red }"):
        assert would_run_in(moved, project) == {"render_report"}


def test_a_new_case_leaves_the_others_alone(project):
    config = copy.deepcopy(CONFIG)
    config["select"].append("tes")
    jobs = project.would_run(config)
    assert "draw_traces:tes" in jobs
    assert {job for job in jobs if not job.endswith(":tes")} == LAST_STEPS
    assert project.logs_of_last_plan("tables", "figures") == {"tables/tes", "figures/tes"}


def test_edited_code_reruns_what_depends_on_it(project, moved):
    with moved.edited("src/corrq/simulator/waits.py", b"# edited\n"):
        rules = {job.split(":")[0] for job in would_run_in(moved, project)}
    assert {"simulate_waits", "fit", "render_report"} <= rules
    assert not rules & {"draw_traces", "read_trace", "estimate", "exact", "spitzer"}


def test_changed_data_reruns_its_own_case(project):
    data = project.root / "times.txt"
    original = data.read_text()
    data.write_text(original + "7\n")
    jobs = project.would_run()
    data.write_text(original)
    assert of("data", "read_trace", "estimate", "spitzer", "fit") | {"figures"} <= jobs
    assert not any(job.endswith(":suppliers") for job in jobs)


def copy_dated(source, target, start):
    """Each file is a second older than the one made before it, which is the worst of `cp -r`."""
    shutil.copytree(source, target)
    for age, path in enumerate(sorted(target.rglob("*"), key=os.path.getmtime)):
        os.utime(path, (start - age, start - age))


def test_results_that_are_copied_elsewhere_are_known_for_what_they_are(project, tmp_path):
    copy_dated(project.work / "results", tmp_path / "results", time.time())
    assert project.would_run(work=tmp_path) == set()


def test_copied_results_from_the_future_give_way_to_new_settings(project, tmp_path):
    copy_dated(project.work / "results", tmp_path / "results", time.time() + 86400)
    jobs = project.would_run(CONFIG | {"seed": 5}, work=tmp_path)
    assert of("suppliers", "draw_traces") | of("data", "simulate_waits") | LAST_STEPS <= jobs
    assert "exact:suppliers" not in jobs


def test_a_job_can_read_results_from_the_future(project, tmp_path):
    target, work = "results/work/suppliers/fit.json", tmp_path / "work"
    copy_dated(project.work, work, time.time() + 86400)
    assert project.run(changed(fit="log"), target, work=work) == {"fit:suppliers"}
    assert (work / target).read_bytes() != (project.work / target).read_bytes()


def test_after_changes_the_results_equal_a_fresh_runs(project, tmp_path):
    config = changed(fit="anchored", stock=None, arrivals=[{"name": "e", **erlang(3)}])
    config["select"] = ["suppliers"]
    rerun, fresh = tmp_path / "rerun", tmp_path / "fresh"
    shutil.copytree(project.work, rerun)
    (rerun / "results" / "tables" / "my notes.txt").write_text("mine")
    assert "draw_traces:suppliers" not in project.run(config, work=rerun)
    assert re.search(r"Removed \d+ files \(data-\*, .*table08", project.done.stdout)
    project.run(config, work=fresh)

    kept = published_files(rerun)
    assert kept.pop("tables/my notes.txt") == b"mine"
    assert kept == published_files(fresh)  # so nothing is left of `data`, the stock or Table 8
    assert "tables/table07.csv" in kept


def test_a_run_for_one_file_removes_nothing_and_says_what_no_longer_agrees(project, tmp_path):
    work, table = tmp_path / "work", "tables/suppliers-fit.md"
    shutil.copytree(project.work, work)
    before = published_files(work)
    project.run(CONFIG, f"results/{table}", "--force", work=work)
    assert published_files(work) == before

    config = changed(fit="log", stock=None) | {"select": ["suppliers"]}
    project.run(config, f"results/{table}", work=work)
    after = published_files(work)
    assert after.keys() == before.keys()
    assert "do not describe" in project.done.stdout
    listed = json.loads(after["provenance.json"])["files_of_other_runs"]
    differing = {name for name in before if after[name] != before[name]}
    assert table in differing
    assert differing - set(listed) == {"provenance.json", "report.html", "report.pdf"}
    assert b"may come from other settings" in after["report.html"]

    # The other way round: a new report, beside tables that are no longer its own.
    project.run(config, "results/report.html", work=work)
    listed = json.loads(published_files(work)["provenance.json"])["files_of_other_runs"]
    assert {"tables/table08.md", "figures/data-waits.png"} <= set(listed)
    assert table not in listed
    assert project.would_run(config, work=work) == {"render_report"}


def test_the_figure_of_the_rules_has_snakemakes_own_graph(project):
    flags = ["-s", ROOT / "Snakefile", "-d", project.work, "--configfile", "mine.yaml"]
    (project.root / "mine.yaml").write_text(yaml.safe_dump(CONFIG, sort_keys=False))
    snakemake = [sys.executable, "-m", "snakemake", *flags]
    dot = call(*snakemake, "--rulegraph", cwd=project.root).stdout
    names = dict(re.findall(r'(\d+)\[label = "(\w+?)(?:_\d+)?"', dot))
    edges = {(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", dot)}
    shown = call(*snakemake, "-np", "--forcerun", "render_report", cwd=project.root).stdout
    parents = json.loads(re.search(r"--rule_graph '(.+?)'", shown)[1])
    ours = {(parent, rule) for rule in parents for parent in parents[rule]}
    assert ours == {edge for edge in edges if edge[1] != "all"}
