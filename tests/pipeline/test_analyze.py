"""`corrq analyze` and `corrq.analyze`: one process, the pipeline's values, and safe files."""

import os
import shlex
import sys

import numpy as np
import pandas as pd
import pytest
from browser import assert_reads_well
from running import CORRQ, ROOT, call, jobs_in, pipeline, published_files

import corrq

pytestmark = pytest.mark.xdist_group("analyze")
DATA = ROOT / "examples" / "generated_times.csv"
OPTIONS = {
    "arrivals": ["erlang:2"],
    "utilizations": [0.5, 0.8],
    "replications": 4,
    "customers": 1e4,
    "fit_model": True,
}


@pytest.fixture(scope="module")
def analysis():
    return corrq.analyze(DATA, "duration", **OPTIONS)


@pytest.mark.slow
def test_its_files_are_the_pipelines_and_neither_trusts_the_others(analysis, tmp_path):
    queues = {key: OPTIONS[key] for key in ("arrivals", "utilizations")}
    service = {"kind": "trace", "path": str(DATA), "column": "duration"}
    study = {
        "simulation": {"replications": 4, "customers": 10_000, "jobs": 2},
        "utilizations": [0.5, 0.8],
        "select": ["trace"],
        "cases": {"trace": {"service": service, "arrivals": ["erlang:2"], "stock": queues}},
    }
    study["cases"]["trace"]["fit_model"] = True
    pipeline(tmp_path, study)
    theirs = published_files(tmp_path)
    analysis.save(tmp_path)
    different = {
        name for name, content in published_files(tmp_path).items() if theirs[name] != content
    }
    assert different == {"provenance.json"}  # which has the number of jobs
    assert "collect" in jobs_in(pipeline(tmp_path, study, "--dry-run"))
    overlay = call(*CORRQ, "run", "-n", "--configfile", "results/model.yaml", cwd=tmp_path)
    assert "exact:trace-model" in jobs_in(overlay)


@pytest.mark.slow
def test_a_later_analysis_without_a_fit_leaves_no_model_even_if_nobody_reads_its_output(
    analysis, tmp_path
):
    analysis.save(tmp_path)
    assert (tmp_path / "results" / "model.yaml").exists()
    flags = "--column duration --utilizations 0.3 --customers 100 --servers 2"
    command = shlex.join([*CORRQ, "analyze", str(DATA), *flags.split()])
    call("bash", "-o", "pipefail", "-c", f"{command} | true", cwd=tmp_path)
    assert not (tmp_path / "results" / "model.yaml").exists()


def test_data_in_memory_gives_frames_figures_and_a_page(analysis):
    frame = pd.read_csv(DATA, comment="#")
    same = corrq.analyze(frame, column="duration", cores=1, **OPTIONS)
    pd.testing.assert_frame_equal(same.results, analysis.results)
    assert list(same.tables["waits"]["rho"]) == [0.5, 0.8] * 2
    assert same.figures["waits"].axes[0].get_ylabel() == "Mean wait"
    assert "Autocorrelation matters here" in repr(same)
    assert same._repr_html_().startswith("<iframe")
    assert "<style" not in same._repr_html_()
    with pytest.raises(corrq.CorrqError, match=r"^utilisations = .* did you mean utilizations"):
        corrq.analyze(frame, utilisations=[0.5])


def test_its_report_reads_well_in_a_browser(analysis, tmp_path):
    assert_reads_well(analysis.save(tmp_path), tmp_path)


def test_the_command_needs_neither_snakemake_nor_unix(tmp_path):
    program = (
        "import sys; sys.modules.update(dict.fromkeys(['fcntl', 'resource', 'snakemake']));"
        "from corrq.cli import main; main()"
    )
    environment = os.environ | {"SNAKEMAKE_PROFILE": "there is none"}
    outputs = []
    for seed in (1, 2):
        np.savetxt(tmp_path / "times", np.random.default_rng(seed).exponential(size=500))
        command = [sys.executable, "-c", program, "analyze", "times", "--customers", "500"]
        call(*command, "--utilizations", "0.5", cwd=tmp_path, env=environment)
        outputs.append((tmp_path / "results" / "results.csv").read_text())
    assert outputs[0] != outputs[1]


@pytest.mark.slow
def test_a_save_that_fails_leaves_the_earlier_analysis_whole(analysis, tmp_path):
    analysis.save(tmp_path)
    (tmp_path / "results" / "tables" / "my notes.txt").write_text("mine")
    before = published_files(tmp_path)
    command = [*CORRQ, "analyze", DATA, "--column", "2", "--customers", "100", "--out", tmp_path]
    output = call("bash", "-c", 'ulimit -f 200; exec "$@"', "-", *command, ok=False).stdout
    assert "the disk's space" in output
    assert published_files(tmp_path) == before


def test_it_overwrites_no_file_of_the_users(analysis, tmp_path):
    theirs = tmp_path / "results" / "figures" / "trace-fit.png"
    theirs.parent.mkdir(parents=True)
    theirs.write_text("mine")
    with pytest.raises(corrq.CorrqError, match="was not made by corrq"):
        analysis.save(tmp_path)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [theirs]
