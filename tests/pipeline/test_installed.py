"""`corrq analyze` from a built wheel, outside the checkout, without writing to the install."""

import os
import sys
import sysconfig
import zipfile

import pytest
from running import ROOT, call, read_csv

import corrq

pytestmark = pytest.mark.xdist_group("installed")

FILE = "my <b>'times' & {more} $(x).csv"
COLUMN = "<script>$a_b$"
SIZES = {"replications": 5, "customers": 20_000}


def snapshot(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    (built,) = folder.glob("*.whl")
    return built


@pytest.fixture(scope="module")
def analysis(wheel, tmp_path_factory):
    """An environment of its own, with the wheel in it and this one's packages behind."""
    home = tmp_path_factory.mktemp("user")
    environment = home / "the env"
    call(sys.executable, "-m", "venv", "--without-pip", environment)
    python = environment / "bin" / "python"
    (site,) = environment.glob("lib/*/site-packages")
    call(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-deps",
        "--no-index",
        "-I",
        wheel,
    )
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    user = {"cwd": home, "env": {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}}
    assert str(site) in call(python, "-c", "import corrq; print(corrq.__file__)", **user).stdout

    sample = (ROOT / "examples" / "generated_times.csv").read_text()
    (home / FILE).write_text(sample.replace("duration", COLUMN) + "8001,n/a\n")
    flags = [
        "--column",
        COLUMN,
        "--drop-invalid",
        "--arrivals",
        "erlang:2",
        "--utilizations",
        "0.7",
    ]
    flags += [f"--{name}={size}" for name, size in SIZES.items()]
    before = snapshot(environment)
    command = [environment / "bin" / "corrq", "analyze", FILE, *flags, "--out", "o u t"]
    done = call(*command, **user)
    assert snapshot(environment) == before
    return done.stdout, home / "o u t" / "results"


def test_the_wheel_carries_the_whole_workflow(wheel):
    carried = {name.removeprefix("corrq/bundled/") for name in zipfile.ZipFile(wheel).namelist()}
    patterns = ["Snakefile", "config.yaml", "scripts/*.py", "workflow/**/*.*", "report/*"]
    assert {str(p.relative_to(ROOT)) for pattern in patterns for p in ROOT.glob(pattern)} <= carried


def test_a_job_finds_the_installed_library_from_an_environment_without_it(analysis, tmp_path):
    """As under --sdm conda. -S leaves out the .pth file by which this Python finds the checkout."""
    (bundled,) = analysis[1].parents[1].glob("the env/lib/*/site-packages/corrq/bundled")
    (tmp_path / "script.py").write_text(
        "import corrq, pathlib\ndef main(output: pathlib.Path): output.write_text(corrq.__file__)"
    )
    job = [bundled / "workflow" / "job.py", "script.py", "--output", "results/found"]
    options = {"cwd": tmp_path, "env": {"PYTHONPATH": sysconfig.get_path("purelib")}}
    call(sys.executable, "-S", *job, "--log", "results/logs/job.log", **options)
    assert (tmp_path / "results" / "found").read_text() == str(bundled.parent / "__init__.py")


def test_the_summary_shows_the_verdict_and_the_report(analysis):
    output, results = analysis
    assert "Autocorrelation matters here" in output
    assert "Spitzer" in output
    assert output.endswith(f"Report: {results / 'report.html'}\n")


def test_the_report_keeps_the_users_text_as_text_and_counts_dropped_rows(analysis):
    report = (analysis[1] / "report.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;$a_b$" in report
    assert "<script" not in report
    assert "<b>'times'" not in report
    assert "Dropped 1 of 8,001 values as invalid" in report
    assert "covers only the noise of that simulation" in report


def test_the_python_api_gives_the_pipelines_numbers(analysis):
    rows = read_csv(analysis[1] / "results.csv")
    values = {(r["arrivals"], r["backorder"], r["quantity"], r["method"]): r["value"] for r in rows}
    times = corrq.read_trace(ROOT / "examples" / "generated_times.csv", "duration")
    queue = {"arrivals": "erlang:2"}
    curve = corrq.fit(times, 0.7, **SIZES)
    ours = {
        ("", "", "limit_dispersion", "estimate"): corrq.estimate(times).limit_dispersion,
        ("erlang2", "", "mean_wait", "simulation"): corrq.simulate(
            times, 0.7, **queue, **SIZES
        ).mean_wait[0],
        ("erlang2", "", "mean_wait", "spitzer"): corrq.predict_wait(times, 0.7, **queue),
        ("erlang2", "", "mean_wait", "renewal"): corrq.predict_wait(
            times, 0.7, **queue, method="renewal", curve=curve
        ),
        ("erlang2", "80", "cost", "spitzer"): corrq.base_stock(
            times, 0.7, backorder=80, **queue
        ).cost,
    }
    assert ours == pytest.approx({key: float(values[key]) for key in ours}, rel=1e-9)
