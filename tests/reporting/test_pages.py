"""What leads a report, and what its PDF holds."""

import re

import numpy as np
import pytest
from running import ROOT
from studies import Study
from typesetting import text_of

import corrq
from corrq.reporting.formats.pdf import report_pdf


@pytest.fixture(scope="module")
def short():
    """Too short a trace for five of its utilizations."""
    trace = np.repeat(np.random.default_rng(3).exponential(size=60), 5)
    target, stock = {"share": 0.9, "within": 9}, {"utilizations": [0.3], "backorder": [5]}
    loads = [0.3, 0.7, 0.75, 0.8, 0.85, 0.9]
    return Study(trace, loads, 3, 3000, target=target, stock=stock)


def test_an_analysis_leads_with_the_users_answer(short):
    order = [
        "Read 300 service times",
        "the utilization can be at most",
        "Expect a mean wait",
        "The wait against load",
        "effect of autocorrelation",
        "If you make to stock, hold",
        "Cautions",
        "The Spitzer method, which",
    ]
    assert sorted(order, key=short.text.index) == order


def test_each_caution_stands_once(short):
    caution = "The trace is too short for this utilization"
    assert len({row.rho for row in short.results.rows if caution in row.note}) >= 5
    assert short.text.count(caution) == 1
    assert re.search(rf"to 0.9, with the figures for 0.9. {caution}", short.text)
    assert short.text.count("The data give no upper limit for these") == 1


def test_the_pdf_takes_text_as_text_and_leaves_out_the_extras():
    text = '#panic("x") $a$ *b* _c_ @d // e \\ [f'
    page = f'<h1>{text}</h1><p>PointSummary <span class="extra">hidden</span></p>'
    (shown,) = text_of(report_pdf(page, ROOT / "report" / "report.typ"))
    assert shown == f"{text} PointSummary 1"


def test_a_notebook_gets_the_page_without_a_pdf_or_a_png(monkeypatch):
    monkeypatch.setattr("typst.compile", lambda *_, **__: pytest.fail("Typst was called"))
    times = np.random.default_rng(1).exponential(size=300)
    analysis = corrq.analyze(times, utilizations=[0.5], replications=2, customers=1000)
    assert "data:image/svg+xml" in analysis._repr_html_()
