"""docs/development.md's new method and new process, each one module and one line, really work."""

import re

from pipeline.project import Project
from running import ROOT, SMALL, read_csv


def test_the_documented_method_and_process(tmp_path):
    page = (ROOT / "docs" / "development.md").read_text("utf-8")
    blocks = re.findall(r"```python\n# (src/\S+)[^\n]*\n(.*?)```", page, re.DOTALL)
    assert [name.rpartition("/")[2] for name, _ in blocks][1::2] == ["__init__.py"] * 2
    project = Project(tmp_path)
    for (module, code), (registry, line) in zip(blocks[::2], blocks[1::2], strict=True):
        assert line.count("\n") == 1
        (tmp_path / module).write_text(code, "utf-8")
        text = (tmp_path / registry).read_text("utf-8")
        end = re.search(r"^\]\nMETHODS|^\n__all__", text, re.MULTILINE).start()
        (tmp_path / registry).write_text(text[:end] + line + text[end:], "utf-8")

    service = {"kind": "pairs", "distribution": {"kind": "exponential", "rate": 1}}
    cases = {"x": {"service": service, "arrivals": ["erlang:2"]}}
    project.run({"simulation": SMALL, "utilizations": [0.5], "select": ["x"], "cases": cases})
    results = project.work / "results"
    rows = {tuple(row.values())[1:6]: row["value"] for row in read_csv(results / "results.csv")}
    assert rows["", "", "", "limit_dispersion", "exact"] == "2"
    assert rows["erlang2", "0.5", "", "mean_wait", "kingman"] == "0.75"
    assert "kingman" in read_csv(results / "tables" / "x-waits.csv")[0]
    assert "Kingman" in (results / "report.html").read_text("utf-8")
