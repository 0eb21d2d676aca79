"""The example notebook runs, and what its text says is so."""

import nbformat
from running import ROOT


def test_the_notebook_goes_from_a_log_to_a_decision(monkeypatch, tmp_path):
    notebook = nbformat.read(ROOT / "examples" / "log_to_decision.ipynb", as_version=4)
    nbformat.validate(notebook)
    (tmp_path / "examples").mkdir()
    (tmp_path / "examples/generated_calls.csv").symlink_to(ROOT / "examples/generated_calls.csv")
    monkeypatch.chdir(tmp_path / "examples")
    names = {}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
    weekdays = names["schedule"].query("days == 'Mon-Fri'")
    added = (weekdays["servers"] - weekdays["today"]).round()
    assert dict(zip(weekdays["from"][added != 0], added[added != 0], strict=True)) == dict.fromkeys(
        ("09:00", "10:00", "11:00"), 1
    )
    hours = names["hours"]
    assert hours["erlang_c"] > hours["simulation"] > hours["shuffled_service"]
    assert names["analysis"].figures["what_if"]._repr_svg_().count("<svg") == 1
    assert (tmp_path / "out/calls/results/report.pdf").exists()
