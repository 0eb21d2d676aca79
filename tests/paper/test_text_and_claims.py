"""The numbers in the paper's text, and the claims that it does not show."""

import html
import re
from collections import Counter
from dataclasses import replace

import pytest
from models import DEFAULTS
from running import ROOT, read_csv

from corrq.paper.audit import Audit
from corrq.paper.claims import Trial
from corrq.paper.inputs import PRINTED
from corrq.paper.published import published_cells
from corrq.paper.text import compare_text
from corrq.reporting.formats.html import render_report
from corrq.reporting.words.claims import where_it_holds
from corrq.reporting.words.verdict import Verdict
from corrq.study.config.files import parse_assignment
from corrq.study.config.merging import effective_config
from corrq.workflow.inputs import load_cases
from corrq.workflow.provenance import provenance_of

pytestmark = pytest.mark.xdist_group("paper")
CELLS, CONFIG = published_cells(), effective_config(DEFAULTS, [])


@pytest.fixture(scope="module")
def cases(results):
    return load_cases(sorted(results.glob("work/*/results.json")))


def words(page):
    page = re.sub(r"<style.*</style>|<[^>]*>", "", page, flags=re.DOTALL)
    return " ".join(html.unescape(page).split())


def test_the_text_has_22_numbers_of_which_three_differ(results):
    rows = read_csv(results / "comparison_text.csv")
    assert Counter(row["verdict"] for row in rows) == {"match": 19, "explained": 3}
    assert [row["published"] for row in rows if row["verdict"] == "explained"] == [
        "3.388",
        "1.7876",
        "-0.14326",
    ]


def test_a_fault_of_ours_shows_in_the_text(cases):
    def spoiled(case):
        """Its statistics and its g are off by 40%."""
        used, statistics = case.fit.forms[case.fit.form], case.service.statistics
        curve = replace(used.curve, parameter=1.4 * used.curve.parameter)
        exact = replace(statistics.exact, scv=0.6 * case.scv)
        return replace(
            case,
            rows=[row if row.arrivals else row.having(1.4 * (row.value or 0)) for row in case.rows],
            fit=replace(case.fit, forms={case.fit.form: replace(used, curve=curve)}),
            service=replace(case.service, statistics=replace(statistics, exact=exact)),
        )

    found = compare_text(CELLS, CONFIG.selected, {n: spoiled(case) for n, case in cases.items()})
    assert [one.published for one in found if one.verdict != "mismatch"] == ["0.18"]  # no run's


def test_a_curve_that_does_not_follow_from_the_printed_points_is_a_mismatch(cases, monkeypatch):
    monkeypatch.setitem(PRINTED, "tes", replace(PRINTED["tes"], parameter=1.37))
    *_, curve = compare_text(CELLS, {"tes": CONFIG.cases["tes"]}, cases)
    assert (curve.verdict, curve.note) == ("mismatch", "The printed points do not give this.")


def test_the_report_and_the_manual_say_where_each_claim_fails(results):
    rows = [row for row in read_csv(results / "claims.csv") if row["outcome"] == "fails"]
    failures = {(row["claim"], row["case"], row["rho"]) for row in rows if row["case"] != "tes"}
    assert failures == {
        *(("alpha", "mmpp", rho) for rho in ("0.6", "0.7", "0.8", "0.9")),
        ("stages", "superposed", "0.2"),
        *(("distribution", "superposed", rho) for rho in ("0.8", "0.9")),
        *(("distribution", "mmpp", rho) for rho in ("0.7", "0.8", "0.9")),
    }
    report = words((results / "report.html").read_text("utf-8"))
    gains = re.findall(r"by at most ([\d.]+) percentage points", report)
    manual = (ROOT / "docs" / "background" / "errata.md").read_text("utf-8")
    assert len(gains) == 3
    assert gains == re.findall(r"\| ([\d.]+) points \|", manual)


def test_a_claim_holds_only_against_every_rival_and_beyond_noise():
    def trials(rho, *rivals):
        return [Trial("alpha", "", "x", "erlang2", rho, 10, 0.1, 11, wait) for wait in rivals]

    found = [*trials(0.1, 12, 8), *trials(0.2, 13), *trials(0.3, 12, 10.5), *trials(0.4, 12, 9.1)]
    assert where_it_holds(found, {"x": "X"}) == (
        "holds for X (ρ = 0.1 to 0.2). It fails for X (ρ = 0.3), by at most 5.0 percentage "
        "points. Noise leaves it open for X (ρ = 0.4)."
    )


def test_the_verdict_names_the_calibration_and_the_report_all_three_questions(results):
    report = words((results / "report.html").read_text("utf-8"))
    verdict = report.partition("The variability I(ρ)")[0]
    assert "Tables 9 and 10 rest on one calibrated parameter" in verdict
    assert not re.search("known cause|unexplained", verdict)
    assert "Beneath it is the paper's" in report
    assert "three questions" in report
    assert "Autocorrelated arrivals" in report


@pytest.mark.parametrize(
    ("select", "said"),
    [("mmpp", "None is compared"), ("mmpp,tes", "Where the two can be compared")],
)
def test_a_changed_queue_is_not_said_to_have_the_papers_values(results, cases, select, said):
    settings = [f"select={select}", "cases.mmpp.service.rates.1=2"]
    config = effective_config(DEFAULTS, map(parse_assignment, settings))
    audit = Audit.of(CELLS, config.selected, cases)
    assert "mmpp" not in {one.case for one in [*audit.text, *audit.trials]}
    figures = {path.stem: b"" for path in results.glob("figures/*.svg")}
    verdict, provenance = Verdict(config, cases, audit), provenance_of(config, [])
    report = words(render_report(ROOT / "report", provenance, verdict, figures))
    assert said in report
    assert "Beneath it is the paper's" not in report
    assert any(text.startswith("Autocorrelation matters in") for text, _ in verdict.paragraphs())
