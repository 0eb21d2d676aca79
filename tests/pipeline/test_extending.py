"""docs/development.md's new quantity, method and process really work."""

import re
import sys

import pytest
from pipeline.project import Project
from running import ROOT, SMALL, call, read_csv

ANSWERS = """
import sys; sys.path.insert(0, "src")
import corrq
answers = corrq.Queue(corrq.models.Exponential(1), 0.5, servers=2).answers()
print(answers.set_index(["quantity", "method"]).value["wait_if_delayed", "exact"])
"""


def test_the_documented_quantity_method_and_process(tmp_path):
    page = (ROOT / "docs" / "development.md").read_text("utf-8")
    blocks = re.findall(r"```python\n# (src/\S+)[^\n]*\n(.*?)```", page, re.DOTALL)
    project = Project(tmp_path)
    assert [(tmp_path / name).exists() for name, _ in blocks] == [True, False, True, False, True]
    for name, code in blocks:
        path = tmp_path / name
        if path.exists():  # a registry, which gets one line
            assert code.count("\n") == 1
            text = path.read_text("utf-8")
            end = re.search(r"^\]\n(METHODS|_POSITIONS)|^\n__all__", text, re.MULTILINE).start()
            code = text[:end] + code + text[end:]
        path.write_text(code, "utf-8")

    service = {"kind": "pairs", "distribution": {"kind": "exponential", "rate": 1}}
    cases = {"x": {"service": service, "arrivals": ["erlang:2"]}}
    sweeps = {"s": {"case": "x", "vary": {"servers": [2]}}}
    study = {"simulation": SMALL, "utilizations": [0.5], "select": ["x"], "cases": cases}
    project.run(study | {"sweeps": sweeps})
    results = project.work / "results"
    rows = {tuple(row.values())[1:6]: row for row in read_csv(results / "results.csv")}
    assert rows["", "", "", "limit_dispersion", "exact"]["value"] == "2"
    assert rows["erlang2", "0.5", "", "mean_wait", "kingman"]["value"] == "0.75"
    assert "kingman" in read_csv(results / "tables" / "x-waits.csv")[0]
    assert "Kingman" in (results / "report.html").read_text("utf-8")

    wait, new = (rows["poisson", "0.5", "", x, "spitzer"] for x in ("mean_wait", "wait_if_delayed"))
    assert float(new["value"]) == pytest.approx(float(wait["value"]) / 0.5, rel=0.01)
    assert float(rows["poisson", "0.5", "", "wait_if_delayed", "simulation"]["half_width"]) > 0
    assert "Wait if delayed" in {row["quantity"] for row in read_csv(results / "tables/x-tail.csv")}
    assert "Wait if delayed" in (results / "report.html").read_text("utf-8")
    assert "wait_if_delayed" in {row["quantity"] for row in read_csv(results / "sweeps/s.csv")}
    printed = call(sys.executable, "-c", ANSWERS, cwd=tmp_path).stdout
    assert float(printed) == pytest.approx(1)  # M/M/2: 1 / (2 μ (1 - ρ))
