"""Figures and equations neither change Matplotlib's settings nor depend on them."""

import matplotlib
import pytest
from models import DEFAULTS
from studies import Study

import corrq
from corrq.reporting.figures.canvas import as_svg
from corrq.reporting.figures.case import draw_figure
from corrq.reporting.formats.equations import typeset


def test_styles_stay_local():
    results = Study(DEFAULTS["cases"]["mmpp"]["service"], [0.5], 2, 1000).results

    def render():
        return as_svg(draw_figure("waits", results)), typeset(r"\dfrac{a}{b}")

    before, usual = dict(matplotlib.rcParams.copy()), render()
    assert dict(matplotlib.rcParams.copy()) == before
    with matplotlib.rc_context(
        {"text.parse_math": False, "font.size": 30, "savefig.bbox": "tight"}
    ):
        assert render() == usual
        assert matplotlib.rcParams["font.size"] == 30


def test_a_legend_of_seven_methods_stays_clear_of_the_titles():
    slow = {"kind": "lognormal", "mean": 1, "scv": 2}
    service = DEFAULTS["cases"]["suppliers"]["service"]
    figure = draw_figure("waits", Study(service, [0.5], 2, 1000, arrivals=[slow]).results)
    figure.draw_without_rendering()
    (legend,) = figure.legends
    assert len(legend.texts) == 7
    assert legend.get_window_extent().y0 > figure.axes[0].get_tightbbox().y1


@pytest.mark.parametrize("own_forms", [0, 3])
def test_the_legend_of_the_forms_stays_above_the_curves(own_forms):
    for number in range(own_forms):
        corrq.form(f"flat{number}")(lambda rho, parameter, scv, limit: parameter)
    service = DEFAULTS["cases"]["mmpp"]["service"]
    figure = draw_figure("fit", Study(service, [0.2, 0.4, 0.6, 0.8], 2, 1000).results)
    figure.draw_without_rendering()
    (legend,) = figure.legends
    assert len(legend.texts) == 7 + own_forms
    assert legend.get_window_extent().y0 > figure.axes[0].get_window_extent().y1
