"""A user's words are legible in any script for which the system has a font."""

import io
import re
import shutil
import warnings

import pypdf
import pytest
from running import ROOT, call

from corrq.reporting.figures.canvas import as_svg, blank, figure_files, styled
from corrq.reporting.formats.pdf import report_pdf

WORDS = {"th": "ฝ่ายบริการ", "hi": "दिल्ली", "ja": "東京"}
TEMPLATE = ROOT / "report" / "report.typ"


@pytest.fixture(params=WORDS)
def word(request):
    if not (shutil.which("fc-list") and call("fc-list", f":lang={request.param}").stdout):
        pytest.skip(f"no font is installed for the language {request.param}")
    return WORDS[request.param]


def system_fonts_in(pdf):
    """Typst embeds only the fonts that it uses, and draws its boxes in a font of its own."""
    (page,) = pypdf.PdfReader(io.BytesIO(pdf)).pages
    names = [font["/BaseFont"] for font in page["/Resources"].get("/Font", {}).values()]
    return [name for name in names if not re.search("Libertinus|NewCM|DejaVu|LastResort", name)]


def figure_with(text):
    with styled():
        figure = blank(1)
        figure.text(0.5, 0.5, text)
    return figure


@pytest.mark.parametrize("tag", ["p", "h2", "code"])
def test_the_pdf_sets_them_in_that_font(word, tag):
    assert system_fonts_in(report_pdf(f"<{tag}>{word}</{tag}>", TEMPLATE))


def test_so_does_a_figure(word):
    with warnings.catch_warnings(action="error", category=UserWarning):
        files = figure_files("x", figure_with(word))
    assert f">{word}</text>" in files["figures/x.svg"].decode()
    assert system_fonts_in(files["figures/x.pdf"])


def test_other_text_depends_on_no_font_of_the_system():
    text = "Iₓ ≤ ρ, время"
    assert b"<text" not in as_svg(figure_with(text))
    assert not system_fonts_in(report_pdf(f"<p>{text}</p>", TEMPLATE))
