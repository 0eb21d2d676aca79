"""Figures, and the look that they share."""

from corrq.study.results import CaseResults


def svg_of(name: str, results: CaseResults) -> bytes:
    """One of a case's figures. Only the process that calls this has to import Matplotlib."""
    from corrq.reporting.figures.canvas import as_svg
    from corrq.reporting.figures.case import draw_figure

    return as_svg(draw_figure(name, results))
