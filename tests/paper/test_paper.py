"""The default run, against the paper and the references."""

import json
import re
import sys
from collections import Counter
from html.parser import HTMLParser
from pathlib import Path

import pytest
from browser import assert_reads_well
from models import DEFAULTS, REFERENCE
from running import CORRQ, ROOT, call, read_csv
from typesetting import overruns, text_of

pytestmark = pytest.mark.xdist_group("paper")


@pytest.fixture(scope="module")
def values(results):
    rows = read_csv(results / "results.csv")
    assert list(rows[0]) == [
        "case",
        "arrivals",
        "rho",
        "backorder",
        "quantity",
        "method",
        "value",
        "half_width",
    ]
    return {tuple(row.values())[:6]: row for row in rows}


def test_all_248_published_values_are_accounted_for(results):
    rows = read_csv(results / "comparison.csv")
    tally = Counter((row["method"] == "simulation", row["verdict"]) for row in rows)
    computed = {(False, "match"): 146, (False, "explained"): 7, (False, "erratum"): 15}
    assert tally == computed | {(True, "match"): 80}


def test_simulated_waits_and_costs_agree_with_the_references(values):
    for reference in (row for row in REFERENCE if row["quantity"] != "base_stock"):
        ours = values[*tuple(reference.values())[:5], "simulation"]
        allowed = 2 * float(ours["half_width"]) + float(reference["half_width"] or 0)
        assert abs(float(ours["value"]) - float(reference["value"])) <= allowed, reference


def test_exact_values_equal_the_references(values):
    for reference in (row for row in REFERENCE if not row["half_width"]):
        ours = values[*tuple(reference.values())[:5], "exact"]
        assert f"{float(ours['value']):.6g}" == reference["value"]


def test_the_mmpp_case_is_fitted_to_exact_waits(values):
    assert float(values["mmpp", "", "", "", "fit_parameter", "log"]["value"]) == pytest.approx(
        10.607, abs=1e-3
    )


def test_the_ten_tables_hold_the_results(results, values):
    for number in range(1, 11):
        for ending in ("csv", "md", "tex"):
            assert (results / "tables" / f"table{number:02}.{ending}").stat().st_size > 200
    table = read_csv(results / "tables" / "table02.csv")
    wait = float(values["tes", "erlang10", "0.9", "", "mean_wait", "renewal"]["value"])
    assert float(table[-1]["renewal"]) == pytest.approx(wait)
    error = 100 * (wait / float(table[-1]["simulation"]) - 1)
    assert float(table[-1]["renewal_error_percent"]) == pytest.approx(error, abs=0.01)
    table = read_csv(results / "tables" / "table08.csv")
    assert [row["independent_base_stock"] for row in table] == ["4", "7", "15", "8", "13", "27"]


def test_each_figure_has_three_formats(results):
    endings = Counter(path.suffix for path in (results / "figures").iterdir())
    assert endings == dict.fromkeys((".svg", ".pdf", ".png"), 6 * 8 + 3 * 2 + 3)


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.attributes = []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.attributes += attributes

    def all(self, *names):
        return [value for name, value in self.attributes if name in names]


def test_the_report_is_one_offline_file_with_the_verdict_first(results):
    text = (results / "report.html").read_text(encoding="utf-8")
    page = Page(text)
    sections = re.findall(r'<section id="(\w+)"', text)
    assert sections == [
        "verdict",
        "comparison",
        "errata",
        "methods",
        "cases",
        "background",
    ]
    assert len(page.all("src")) == len(list(results.glob("figures/*.svg")))
    for address in page.all("src", "href"):
        assert address.startswith("data:") or address[1:] in page.all("id")
    assert "<b>146</b> computed values match" in text
    assert not re.search(r"\b(nan|inf|None)\b", re.sub(r'"data:[^"]*"', "", text))


def test_the_report_reads_well_in_a_browser(results, tmp_path):
    assert_reads_well(results / "report.html", tmp_path, equations=11)


def test_the_readme_and_the_report_say_what_this_run_found(results, values):
    rows = read_csv(results / "comparison.csv")
    errata = [row for row in rows if row["verdict"] == "erratum"]
    sizes = [abs(float(row["published"]) / float(row["replayed"]) - 1) for row in errata]
    slight, unknown = sum(s <= 0.005 for s in sizes), sum("unknown" in r["note"] for r in errata)
    claim = (
        f"{slight} are off by 0.5% or less, the largest is off by {max(sizes):.1%}, and {unknown}"
    )
    pages = [
        " ".join(p.read_text("utf-8").split())
        for p in (ROOT / "README.md", results / "report.html")
    ]
    assert claim in pages[1]
    assert f"are off by at most {max(sizes):.1%}" in pages[0]
    for page in pages:
        assert not re.search(r"misprint|aims for|its aim", re.sub(r'"data:[^"]*"', "", page))

    def worst(method):
        waits = (row for row in REFERENCE if row["quantity"] == "mean_wait")
        ours = ((values[*tuple(r.values())[:5], method]["value"], r["value"]) for r in waits)
        return max(abs(float(value) / float(truth) - 1) for value, truth in ours)

    assert (
        worst("spitzer") < float(re.search(r"within ([\d.]+)% on those queues", pages[0])[1]) / 100
    )
    assert f"by up to {worst('renewal'):.0%}" in pages[0]


def test_the_pdf_is_short_and_leads_with_the_verdict_and_the_ten_tables(results):
    pages = text_of((results / "report.pdf").read_bytes())
    assert 10 <= len(pages) <= 15
    assert "146" in pages[0]
    assert "The variability I(ρ) that each queue feels" in pages[0]
    assert " ".join(pages[:9]).count("Cost by base stock") == 2
    assert " ".join(pages).count("The service times, their autocorrelation and the waits") == 6
    assert re.findall(r"Table (\d+)\. [MS]", " ".join(pages[:8])) == list(map(str, range(1, 11)))
    text = "".join(pages).replace(" ", "")
    rows = read_csv(results / "comparison.csv")
    assert [row["published"] for row in rows if row["published"] not in text] == []
    assert not re.search(r"erlang10|failures_as_printed:|\\[a-z]{3}", " ".join(pages))


def test_every_latex_table_fits_the_page(results, tmp_path):
    assert overruns((path.read_text() for path in results.glob("tables/*.tex")), tmp_path) == []


def test_a_run_ends_with_the_verdict_and_so_does_the_next(results):
    again = call(*CORRQ, "run", "--directory", results.parent).stdout
    assert "Nothing to be done" in again
    for output in [again, *map(Path.read_text, results.parent.glob("terminal.txt"))]:
        assert len(output.splitlines()) <= 40
        assert "The paper's tables reproduce." in output
        assert f"Report: {results / 'report.html'}" in output.splitlines()[-2:]


def test_provenance_holds_the_effective_configuration(results):
    record = json.loads((results / "provenance.json").read_text())
    assert (record["format_version"], record["seed"]) == (2, DEFAULTS["seed"])
    assert record["config"]["cases"]["mmpp"]["service"] == DEFAULTS["cases"]["mmpp"]["service"]
    assert {"numpy", "snakemake", "python"} <= set(record["packages"])


def test_bare_snakemake_finds_nothing_to_do_and_can_report(results, tmp_path):
    command = [sys.executable, "-m", "snakemake", "--directory", results.parent]
    assert "Nothing to be done" in call(*command, "--cores", "2", cwd=ROOT).stdout
    call(*command, "--report", tmp_path / "snakemake.html", cwd=ROOT)
    assert "mmpp-waits.png" in (tmp_path / "snakemake.html").read_text(encoding="utf-8")
