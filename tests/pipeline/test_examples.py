"""The overlays in examples/, together in one short run."""

import runpy

import pytest
from running import CORRQ, ROOT, call, read_csv

pytestmark = pytest.mark.xdist_group("examples")

EXAMPLES = ROOT / "examples"
OVERLAYS = sorted(EXAMPLES.glob("*.yaml"))


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    directory = tmp_path_factory.mktemp("examples")
    settings = [
        "select=[three_suppliers, tes, oven]",
        "simulation={replications: 10, customers: 2e4}",
    ]
    call(*CORRQ, "run", "--configfile", *OVERLAYS, "--config", *settings, cwd=directory)
    return directory / "results"


def test_each_case_has_its_tables_figures_and_section(results):
    report = (results / "report.html").read_text(encoding="utf-8")
    for case in ("three_suppliers", "tes", "oven"):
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


def test_the_generated_sample_is_what_its_script_writes():
    script = runpy.run_path(str(EXAMPLES / "generate_times.py"))
    assert (EXAMPLES / "generated_times.csv").read_text() == script["generated_times"]()
