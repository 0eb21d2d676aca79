"""The report in each of its forms."""

import textwrap
from collections.abc import Mapping
from pathlib import Path

from corrq.reporting import contents
from corrq.reporting.canvas import figure_files
from corrq.reporting.html import render_report
from corrq.reporting.lead_figures import overview_figure
from corrq.reporting.pdf import report_pdf
from corrq.reporting.verdict import Verdict
from corrq.study.provenance import Provenance

_WIDTH = 96


def report_files(
    templates: Path, provenance: Provenance, verdict: Verdict, figures: Mapping[str, bytes]
) -> dict[str, bytes]:
    """By their paths in the results. `figures` are the others, as `render_report` takes them."""
    files = {}
    if contents.has_overview(provenance.config.selected):
        files = figure_files("overview", overview_figure(list(verdict.cases.values())))
        figures = {**figures, "overview": files["figures/overview.svg"]}
    page = render_report(templates, provenance, verdict, figures)
    page = page.encode(errors="replace").decode()  # a file's name may not be Unicode
    return files | {
        "report.html": page.encode(),
        "report.pdf": report_pdf(page, templates / "report.typ"),
        "provenance.json": provenance.as_json().encode(),
    }


def verdict_text(verdict: Verdict) -> str:
    def wrap(text: str) -> str:
        indent = "  " * text.startswith("- ")
        printable = "".join(character if character.isprintable() else " " for character in text)
        return textwrap.fill(printable, _WIDTH, subsequent_indent=indent, break_on_hyphens=False)

    return "".join(f"{wrap(text)}\n" for text in verdict.paragraphs())
