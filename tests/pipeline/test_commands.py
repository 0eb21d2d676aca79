"""The command line's own behaviour, short of a whole run."""

import os
import sys

import pytest
from running import CORRQ, ROOT, SMALL, call, jobs_in, pipeline, read_csv

from corrq import __version__
from corrq.cli import main

HEAVY = ("numpy", "snakemake", "pydantic", "pandas")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--version"], __version__),
        (["analyze", "--help"], "--column"),
        (["run", "-h"], "--directory"),
    ],
)
def test_help_and_version_load_nothing_heavy(arguments, words):
    output = call(sys.executable, "-X", "importtime", "-m", "corrq", *arguments).stdout
    assert words in output
    assert not [name for name in HEAVY if f" {name}\n" in output]


def test_a_single_table_runs_only_its_own_case(tmp_path):
    (tmp_path / "small.yaml").write_bytes("# small\r\nutilizations: [0.5]\r\n".encode("utf-16"))
    arguments = ["--configfile", "small.yaml", "--config", "simulation.customers=2e3"]
    done = call(*CORRQ, "run", *arguments, "results/tables/table05.csv", cwd=tmp_path)
    assert {job.partition(":")[2] for job in jobs_in(done)} == {"mmpp", ""}
    (row,) = read_csv(tmp_path / "results" / "tables" / "table05.csv")
    assert float(row["exact"]) == pytest.approx(12.5957, abs=1e-4)


def test_bare_snakemake_takes_nested_config_strings(tmp_path):
    settings = ["simulation={customers: 1e3, replications: 4, jobs: 2}", "select=[tes]"]
    options = ["--dry-run", "--directory", tmp_path, "--config", *settings]
    done = call(sys.executable, "-m", "snakemake", *options, cwd=ROOT)
    assert "results/work/tes/3-4/trace.npy" in done.stdout


def test_a_bad_configuration_stops_before_any_job(tmp_path):
    output = pipeline(tmp_path, {"utilizations": [0.5, 1.2]}, ok=False).stdout
    assert output.splitlines()[-1].startswith("corrq: error: configuration: utilizations[1] = 1.2")
    assert not (tmp_path / "results").exists()


def test_a_file_that_corrq_did_not_make_is_never_overwritten(tmp_path):
    theirs = tmp_path / "results" / "results.csv"
    theirs.parent.mkdir()
    theirs.write_text("my only copy")
    output = pipeline(tmp_path, {"simulation": SMALL, "select": ["tes"]}, ok=False).stdout
    assert f"{theirs} was not made by corrq" in output
    assert [path.read_text() for path in theirs.parent.iterdir()] == ["my only copy"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "job, duration"),
        (["--column", "duraton"], "duration"),
        (
            ["--column", "2", "--utilizations", "0.5,1"],
            "a utilization of 1, a capacity or patience",
        ),
        (["--column", "2", "--arrivals", "erlnag:2"], "did you mean erlang?"),
        (["--column", "2", "--target", "90", "20"], '--target = "90", 0.9 for 90%'),
        (["--column", "2", "--servers", "2", "--backorder", "5"], "stock is for one server"),
        (["--column", "2", "--arrivals", "logged"], "need a trace with the key `arrival`"),
        (["--column", "2", "--where", "job"], "--where, COLUMN=VALUE"),
        (["--column", "2", "--holding", "free"], '--holding = "free": must be a number'),
        (["--column", "2", "--backorder", "1,000"], "a comma separates values"),
    ],
)
def test_analyze_refuses_bad_input_and_writes_nothing(
    tmp_path, monkeypatch, capsys, flags, message
):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(
        SystemExit
    ) as stop:  # with a text, which Python prints before it exits with 1
        main(["analyze", str(ROOT / "examples" / "generated_times.csv"), *flags])
    output = "".join(capsys.readouterr()) + stop.value.code
    assert output.startswith("corrq: error: ")
    assert all(word in output for word in message.split(", "))
    assert not list(tmp_path.iterdir())


def test_a_home_that_cannot_hold_a_cache_stops_nothing(tmp_path):
    (tmp_path / "a file").touch()
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "a file" / "cache")}
    done = pipeline(tmp_path, {"select": ["tes"]}, "--dry-run", env=environment)
    assert "draw_traces:tes" in jobs_in(done)
