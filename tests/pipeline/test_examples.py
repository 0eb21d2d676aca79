"""The overlays in examples/. All are read together, and the unlike ones make one short run."""

import runpy

import numpy as np
import pandas as pd
import pytest
from browser import assert_reads_well
from models import DEFAULTS
from running import CORRQ, ROOT, call, read_csv
from typesetting import overruns

from corrq.study.config.files import read_layer
from corrq.study.config.merging import effective_config
from corrq.workflow.plan import Plan

pytestmark = pytest.mark.xdist_group("examples")

EXAMPLES = ROOT / "examples"
OVERLAYS = sorted(EXAMPLES.glob("*.yaml"))


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    directory = tmp_path_factory.mktemp("examples")
    settings = [
        "select=[three_suppliers, shop, desk, calls, press]",
        "utilizations=[0.5, 0.8]",
        "sweeps={memory: null, costs: null}",
        "simulation={replications: 10, customers: 2e4}",
    ]
    call(*CORRQ, "run", "--configfile", *OVERLAYS, "--config", *settings, cwd=directory)
    return directory / "results"


@pytest.mark.slow
def test_each_case_has_its_tables_figures_and_section(results):
    report = (results / "report.html").read_text(encoding="utf-8")
    for case in ("three_suppliers", "shop", "desk", "calls", "press"):
        assert f'id="case-{case}"' in report
        figure, table = ("schedule", "traffic") if case == "calls" else ("errors", "waits")
        assert (results / "figures" / f"{case}-{figure}.png").exists()
        assert (results / "tables" / f"{case}-{table}.tex").exists()
    assert "reproduce" not in report.partition('id="cases"')[0]
    assert {row["verdict"] for row in read_csv(results / "comparison.csv")} == {"not_comparable"}


@pytest.mark.slow
def test_simulation_agrees_with_exact_for_the_new_case(results):
    rows = read_csv(results / "tables" / "three_suppliers-waits.csv")
    solved = [row for row in rows if row["exact"] and float(row["rho"]) < 0.9]
    assert {row["arrivals"] for row in solved} == {"poisson", "bursty"}
    for row in solved:
        gap = abs(float(row["simulation"]) - float(row["exact"]))
        assert gap <= 2.5 * float(row["simulation_half_width"])


@pytest.mark.slow
def test_the_report_reads_well_in_a_browser(results, tmp_path):
    assert_reads_well(results / "report.html", tmp_path)


@pytest.mark.slow
def test_its_latex_tables_fit_the_page(results, tmp_path):
    assert overruns((path.read_text() for path in results.glob("tables/*.tex")), tmp_path) == []


@pytest.mark.slow
def test_the_arrivals_example_has_its_section_and_beats_ignoring_the_order(results):
    assert 'id="arrivals"' in (results / "report.html").read_text(encoding="utf-8")
    assert (results / "figures" / "shop-arrivals.png").exists()
    for row in read_csv(results / "tables" / "shop-waits.csv"):
        if row["arrivals"] == "spells" and 0.5 <= float(row["rho"]) <= 0.8:
            assert (
                abs(float(row["renewal_error_percent"])) < -float(row["shuffled_error_percent"]) / 3
            )


@pytest.mark.parametrize("name", ["times", "log"])
def test_the_generated_samples_are_what_their_scripts_write(name):
    script = runpy.run_path(str(EXAMPLES / f"generate_{name}.py"))
    assert (EXAMPLES / f"generated_{name}.csv").read_text() == script[f"generated_{name}"]()


def test_the_sweep_examples_are_valid():
    plan = Plan(effective_config(DEFAULTS, map(read_layer, OVERLAYS)))
    assert [sum(map(len, sweep.batches.values())) for sweep in plan.sweeps.values()] == [6, 9]


@pytest.mark.slow
def test_the_guide_to_sweeps_says_what_its_examples_find(tmp_path):
    def ratios(example, name, top, bottom, **place):
        values = f"results/sweeps/{name}.csv"
        settings = [EXAMPLES / f"{example}.yaml", "--config", f"sweeps.{name}.without=[spitzer]"]
        call(*CORRQ, "run", values, "--configfile", *settings, cwd=tmp_path)
        rows = pd.read_csv(tmp_path / values)
        rows = rows[(rows[list(place)] == pd.Series(place)).all(axis=1)]
        values = (rows[(rows.quantity == q) & (rows.method == m)].value for q, m in (top, bottom))
        return np.divide(*map(np.array, values)) - 1

    waits = "tes_memory", "memory", ("mean_wait", "renewal"), ("mean_wait", "simulation")
    light, heavy = (ratios(*waits, arrivals="erlang10", rho=rho) for rho in (0.2, 0.9))
    ignoring, fitted = (
        ratios("supplier_costs", "costs", ("incurred_cost", method), ("cost", "exact"), rho=0.8)
        for method in ("shuffled", "renewal")
    )
    guide = " ".join((ROOT / "docs/guides/sweeps.md").read_text("utf-8").split())
    assert max(abs(heavy)) < 0.10
    assert f"by {light[4]:.0%} for the paper's process, and by {light[-1]:.0%} for" in guide
    assert f"costs {ignoring[-5]:.0%} more than" in guide
    assert f"and {ignoring[-1]:.0%} more if" in guide
    assert f"at most {max(fitted):.0%} more anywhere" in guide
