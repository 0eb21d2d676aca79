"""The overlays in examples/. All are read together, and the unlike ones make one short run."""

import runpy

import pytest
from browser import assert_reads_well
from running import CORRQ, ROOT, call, read_csv

pytestmark = pytest.mark.xdist_group("examples")

EXAMPLES = ROOT / "examples"
OVERLAYS = sorted(EXAMPLES.glob("*.yaml"))


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    directory = tmp_path_factory.mktemp("examples")
    settings = [
        "select=[three_suppliers, shop, desk, calls]",
        "utilizations=[0.5, 0.8]",
        "simulation={replications: 10, customers: 2e4}",
    ]
    call(*CORRQ, "run", "--configfile", *OVERLAYS, "--config", *settings, cwd=directory)
    return directory / "results"


def test_each_case_has_its_tables_figures_and_section(results):
    report = (results / "report.html").read_text(encoding="utf-8")
    for case in ("three_suppliers", "shop", "desk", "calls"):
        assert f'id="case-{case}"' in report
        assert (results / "figures" / f"{case}-errors.png").exists()
        assert (results / "tables" / f"{case}-waits.tex").exists()
    assert "reproduce" not in report.partition('id="method"')[0]
    assert {row["verdict"] for row in read_csv(results / "comparison.csv")} == {"not_comparable"}


def test_simulation_agrees_with_exact_for_the_new_case(results):
    rows = read_csv(results / "tables" / "three_suppliers-waits.csv")
    solved = [row for row in rows if row["exact"] and float(row["rho"]) < 0.9]
    assert {row["arrivals"] for row in solved} == {"poisson", "bursty"}
    for row in solved:
        gap = abs(float(row["simulation"]) - float(row["exact"]))
        assert gap <= 2.5 * float(row["simulation_half_width"])


@pytest.mark.parametrize("width", [375, 1200])
def test_the_report_reads_well_in_a_browser(results, tmp_path, width):
    assert_reads_well(results / "report.html", width, tmp_path)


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
