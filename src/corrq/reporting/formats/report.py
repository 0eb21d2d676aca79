"""The report in each of its forms."""

from collections.abc import Mapping
from pathlib import Path

from corrq.reporting import contents
from corrq.reporting.formats.html import render_report
from corrq.reporting.formats.pdf import report_pdf
from corrq.reporting.words.verdict import Verdict
from corrq.study.provenance import Provenance


def report_files(
    templates: Path, provenance: Provenance, verdict: Verdict, figures: Mapping[str, bytes]
) -> dict[str, bytes]:
    """By their paths in the results. `figures` are the others, as `render_report` takes them."""
    from corrq.reporting.figures.canvas import figure_files
    from corrq.reporting.figures.lead import fits_figure, overview_figure

    files: dict[str, bytes] = {}
    selected = provenance.config.selected
    for name in contents.figures_of_run(selected):
        names = contents.shared_fits(selected) if name == "fits" else selected
        draw = fits_figure if name == "fits" else overview_figure
        files |= figure_files(name, draw([verdict.cases[case] for case in names]))
        figures = {**figures, name: files[f"figures/{name}.svg"]}
    page = render_report(templates, provenance, verdict, figures)
    return files | page_files(templates, provenance, page)


def page_files(templates: Path, provenance: Provenance, page: str) -> dict[str, bytes]:
    return {
        "report.html": page.encode(),
        "report.pdf": report_pdf(page, templates / "report.typ"),
        "provenance.json": provenance.as_json().encode(),
    }
