"""The example notebook runs, and what its text says is so."""

import nbformat
from running import ROOT


def test_the_notebook_goes_from_a_log_to_a_decision(monkeypatch, tmp_path):
    notebook = nbformat.read(ROOT / "examples" / "log_to_decision.ipynb", as_version=4)
    nbformat.validate(notebook)
    (tmp_path / "examples").mkdir()
    (tmp_path / "examples/generated_log.csv").symlink_to(ROOT / "examples/generated_log.csv")
    monkeypatch.chdir(tmp_path / "examples")
    names = {}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
    text = " ".join(" ".join(cell.source for cell in notebook.cells).split())
    assert f"hire a {['fourth', 'fifth', 'sixth'][names['needed'] - 4]} agent" in text
    assert "daily peak" in names["analysis"].summary
    assert names["analysis"].figures["what_if"]._repr_svg_().count("<svg") == 1
    assert (tmp_path / "out/calls/results/report.pdf").exists()
