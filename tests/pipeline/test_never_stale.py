"""However Snakemake is set up or used, a result is that of the present settings, data and code."""

import gzip
import json
import os
import re
import shlex
import shutil
import time

import numpy as np
import pytest
import yaml
from pipeline.project import Project
from robustness.mishaps import before_job
from running import CORRQ, SMALL, call, jobs_in, pipeline

STUDY = {"simulation": SMALL, "select": ["tes"], "utilizations": [0.5]}
TRACE = "results/work/tes/1-4/trace.npy"
DRAW = {"draw_traces:tes"}


def profile(folder, **settings):
    (folder / "profile").mkdir()
    (folder / "profile" / "config.yaml").write_text(yaml.safe_dump(settings))
    return os.environ | {"SNAKEMAKE_PROFILE": str(folder / "profile")}


def test_a_new_seed_is_seen_without_snakemakes_metadata(tmp_path):
    pipeline(tmp_path, STUDY, TRACE, "--drop-metadata", "--no-hooks")
    first = (tmp_path / TRACE).read_bytes()
    shutil.rmtree(tmp_path / ".snakemake")
    assert jobs_in(pipeline(tmp_path, STUDY, TRACE)) == set()

    other = ["--persistence-backend", "db", "--rerun-triggers", "input"]
    assert jobs_in(pipeline(tmp_path, STUDY | {"seed": 1}, TRACE, *other)) == DRAW
    assert (tmp_path / TRACE).read_bytes() != first
    pipeline(tmp_path, STUDY, TRACE)
    assert (tmp_path / TRACE).read_bytes() == first


def test_other_data_is_seen_whatever_its_name_and_date(tmp_path):
    environment = profile(tmp_path, **{"rerun-triggers": ["mtime"]})
    target, tomorrow = "results/work/x/trace.npy", int(time.time()) + 86400
    for name, value, date in [
        ("a {b} 'c'.txt", 1, 0),
        ("a {b} 'c'.txt", 2, 0),
        ("--other.txt", 3, 0),
        ("later.csv.gz", 4, tomorrow),
    ]:
        data, content = tmp_path / name, f"{value}\n7\n".encode() * 100
        data.write_bytes(gzip.compress(content) if name.endswith(".gz") else content)
        os.utime(data, (date, date))
        study = {"select": ["x"], "cases": {"x": {"service": {"kind": "trace", "path": name}}}}
        pipeline(tmp_path, study, target, env=environment)
        assert np.load(tmp_path / target).min() == value
        assert data.stat().st_mtime == date
    assert jobs_in(pipeline(tmp_path, study, target, "--dry-run")) == set()


def test_config_adds_to_a_profiles_own_settings(tmp_path):
    (tmp_path / "base.yaml").write_text("simulation: {replications: 3}\nselect: [tes]")
    environment = profile(tmp_path, configfile=str(tmp_path / "base.yaml"), config=["seed=8"])
    flags = ["--dry-run", "-p", "--config", "simulation.customers=777"]
    output = call(*CORRQ, "run", *flags, cwd=tmp_path, env=environment).stdout
    assert '{"seed":8,"case":"tes","first":1,"last":3,"customers":777' in output
    assert "mmpp" not in output


def test_two_files_of_a_sweep_that_change_places_are_seen(tmp_path):
    one, other = tmp_path / "a.txt", tmp_path / "b.txt"
    one.write_text("1\n2\n" * 100)
    other.write_text("1\n9\n" * 100)
    sweep = {"case": "x", "vary": {"service.path": ["a.txt", "b.txt"]}, "points_per_job": 2}
    sweep["without"] = ["spitzer"]
    case = {"service": {"kind": "trace", "path": "a.txt"}}
    study = STUDY | {"select": [], "cases": {"x": case}, "sweeps": {"s": sweep}}
    target = "results/work/sweep.s/b.json"
    pipeline(tmp_path, study, target)
    assert jobs_in(pipeline(tmp_path, study, target, "--dry-run")) == set()

    spare = one.rename(tmp_path / "spare")
    other.rename(one)
    spare.rename(other)
    assert jobs_in(pipeline(tmp_path, study, target, "--dry-run")) == {"solve_sweep"}


def test_code_that_a_job_really_ran_is_what_counts(tmp_path):
    project = Project(tmp_path)
    tes, extra = (tmp_path / "src/corrq/models" / name for name in ("tes.py", "extra.py"))
    extra.write_text("")
    tes.write_text(tes.read_text() + "from . import extra\n")
    project.run(STUDY, TRACE)
    with project.edited(extra, b"# edited\n"):
        assert project.run(STUDY, TRACE, "--dry-run") == DRAW

    # An edit after Snakemake has looked at the code, which is then taken back.
    meanwhile = before_job("draw_traces", f"echo '#' >>{shlex.quote(str(extra))}", tmp_path)
    with project.edited(extra, b""):
        project.run(STUDY, TRACE, "--force", env=meanwhile)
    assert project.run(STUDY, TRACE) == DRAW
    assert project.run(STUDY, TRACE) == set()


def test_an_edit_of_the_scoreboard_reruns_the_scoreboard_alone(tmp_path):
    project, scores = Project(tmp_path), "results/scoreboard/shares/0.lines.json"
    study = STUDY | {"scoreboard": {"models": 1, "customers": 1000}}
    project.run(study, TRACE, scores)
    with project.edited("scoreboard/lines.py", b"# edited\n"):
        assert project.run(study, TRACE, scores, "--dry-run") == {"score_models"}


def test_a_printed_command_can_be_pasted(tmp_path):
    target = "results/work/tes/estimate.json"
    printed = pipeline(tmp_path, STUDY, target, "--dry-run", "-p").stdout
    commands = re.findall(r"^Shell command: (.*--output.*)", printed, re.MULTILINE)
    assert len(commands) == 2
    for command in commands:
        call("sh", "-c", command, cwd=tmp_path, env={})
    assert json.loads((tmp_path / target).read_text())["statistics"]["estimate"]["count"] == 22_000
    assert jobs_in(pipeline(tmp_path, STUDY, target)) == set()


@pytest.mark.parametrize("states", [200])
def test_a_model_too_long_for_a_command_line(tmp_path, states):
    rows = [[1 / states] * states] * states
    laws = [{"kind": "exponential", "rate": 1}] * states
    service = {
        "kind": "switching",
        "transitions": json.loads(json.dumps(rows)),
        "distributions": laws,
    }
    study = STUDY | {"cases": {"tes": {"service": json.loads(json.dumps(service))}}}
    assert jobs_in(pipeline(tmp_path, study, TRACE)) == DRAW
