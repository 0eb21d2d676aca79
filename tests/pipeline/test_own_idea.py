"""The guide "Test your own idea", followed in an empty folder."""

import hashlib
import json
import re
import shlex
import sys

import pytest
from running import CORRQ, ROOT, call, jobs_in, read_csv

pytestmark = pytest.mark.xdist_group("own idea")
GUIDE = (ROOT / "docs" / "guides" / "own-idea.md").read_text("utf-8")
SMALLER = """
simulation: {replications: 4, customers: 50000}
utilizations: [0.3, 0.6]
scoreboard: {models: 1, customers: 3000, jobs: 1}
sweeps: {s: {case: mine, vary: {service.stay: [0.5]}, without: [spitzer, exact]}}
"""
COMMANDS = [shlex.split(line)[1:] for line in re.findall(r"^corrq run .*", GUIDE, re.MULTILINE)]


def follow(command, folder, *more, **options):
    return call(*CORRQ, *command, "--configfile", "smaller.yaml", *more, cwd=folder, **options)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own idea")
    for name, text in re.findall(r"```\w+\n# (mine\.\w+)\n(.*?)```", GUIDE, re.DOTALL):
        (folder / name).write_text(text, "utf-8")
    (folder / "smaller.yaml").write_text(SMALLER)
    (folder / "printed").write_text("".join(follow(one, folder).stdout for one in COMMANDS))
    return folder


def test_the_process_the_form_and_the_method_get_every_result(folder):
    results = folder / "out/mine/results"
    rows = {tuple(row.values())[1:6]: row for row in read_csv(results / "results.csv")}

    def value(*key):
        return float(rows[key]["value"])

    # The autocorrelation at lag k is 0.8^k, so I_x = (1 + 0.8) / (1 - 0.8).
    for quantity, truth in (("lag1", 0.8), ("limit_dispersion", 9)):
        row = rows["", "", "", quantity, "estimate"]
        assert abs(float(row["value"]) - truth) < 2 * float(row["half_width"])
    assert not any(key[-1] == "exact" for key in rows)
    dispersion = value("poisson", "0.6", "", "dispersion", "fitted")
    expected = value("", "", "", "mean", "estimate") * (0.1 + dispersion) / 2 * 0.6 / 0.4
    assert value("erlang10", "0.6", "", "mean_wait", "kingman") == pytest.approx(expected)
    assert value("", "", "", "fit_parameter", "rational") > 0

    assert "kingman_error_percent" in read_csv(results / "tables/mine-waits.csv")[0]
    assert "| rational | yes |" in (results / "tables/mine-fit.md").read_text("utf-8")
    assert "Kingman" in (results / "figures/mine-errors.svg").read_text("utf-8")
    assert "kingman" in {row["method"] for row in read_csv(results / "sweeps/s.csv")}
    page = (results / "report.html").read_text("utf-8")
    assert "repeats the one before" in page
    assert "are estimated from the traces" in page
    printed = " ".join((folder / "printed").read_text().split())
    assert re.search(r"Kingman misses .*? it ranks \d of the 4 approximations", printed)
    digest = hashlib.sha256((folder / "mine.py").read_bytes()).hexdigest()
    provenance = json.loads((results / "provenance.json").read_bytes())
    assert provenance["plugin_sha256"] == {"mine.py": digest}


def test_they_are_on_the_scoreboard(folder):
    board = folder / "out/mine/results/scoreboard"
    scored = {(row["family"], row["method"]) for row in read_csv(board / "errors.csv")}
    assert {("sticky", "kingman"), ("independent", "renewal rational")} <= scored
    assert "kingman" in {row["method"] for row in read_csv(board / "pairs.csv")}
    assert re.search(r"\| kingman .*\| \d+ \|\n", (board / "summary.md").read_text("utf-8"))
    assert f"Scoreboard: {board / 'summary.md'}" in (folder / "printed").read_text()


def test_an_edit_reruns_what_uses_the_file(folder):
    assert jobs_in(follow(COMMANDS[0], folder, "--dry-run")) == set()
    (folder / "other.py").write_text("import corrq\ncorrq.method('zero')(lambda queue: 0)\n")
    both = ["--dry-run", "--config", "plugins=[mine.py, other.py]"]
    jobs = jobs_in(follow(COMMANDS[0], folder, *both))
    assert {"approximate:mine", "solve_sweep", "render_report"} <= jobs
    assert not jobs & {"draw_traces:mine", "simulate_waits:mine", "fit:mine"}

    original = (folder / "mine.py").read_bytes()
    (folder / "mine.py").write_bytes(original + b"# edited\n")
    jobs = jobs_in(follow(COMMANDS[0], folder, "--dry-run"))
    (folder / "mine.py").write_bytes(original)
    assert "draw_traces:mine" in jobs


def test_a_module_beside_the_plugin_is_watched_and_a_fault_shows_its_line(tmp_path):
    (tmp_path / "rates.py").write_text("RATE = 2\n")
    (tmp_path / "p.py").write_text(
        "import corrq, rates\n@corrq.process('p')\ndef p(rng, size):\n"
        "    return rng.exponential(1 / rates.RATE, size)\n"
    )
    settings = ["plugins=p.py", "cases.x.service.kind=p", "simulation.customers=100"]
    command = [*CORRQ, "run", "results/work/x/1-20/trace.npy", "--config", *settings]
    call(*command, cwd=tmp_path)
    (tmp_path / "rates.py").write_text("RATE = 0  # edited\n")
    output = call(*command, cwd=tmp_path, ok=False).stdout
    assert "p.py, line 4, in p:\n    return rng.exponential(1 / rates.RATE, size)\nZero" in output


def test_the_guides_python_runs(folder):
    (code,) = re.findall(r"```python\n(import corrq.*?)```", GUIDE, re.DOTALL)
    waits = json.loads(call(sys.executable, "-c", code, cwd=folder).stdout.replace("'", '"'))
    assert waits["renewal"] == pytest.approx(waits["simulation"], rel=0.15)
