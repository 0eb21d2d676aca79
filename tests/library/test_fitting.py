import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from corrq._support.errors import CorrqError, Unavailable
from corrq.paper.inputs import PRINTED
from corrq.paper.published import published_cells
from corrq.statistics.curves import Curve, choose_form, fit_forms

RHO = np.arange(2, 10) / 10


@pytest.mark.parametrize(
    ("case", "parameter"),
    [
        ("tes", 1.36641),
        ("superposed", 0.83102),
        ("mmpp", 10.60787),
        ("suppliers", 1.78819),
        ("failures", 0.15416),
    ],
)
def test_least_squares_on_the_papers_printed_columns(case, parameter):
    implied = [float(c.value) for c in published_cells() if (c.case, c.method) == (case, "implied")]
    curves = fit_forms(RHO, implied, 1.0, PRINTED[case].limit_dispersion)
    assert curves[PRINTED[case].form].parameter == pytest.approx(parameter, abs=1e-5)


@given(st.floats(0.1, 0.8), st.floats(2, 30), st.floats(0.2, 8))
def test_auto_recovers_an_anchored_curve(scv, limit, g):
    curves = fit_forms(RHO, scv + (limit - scv) * RHO**g, scv, limit)
    assert curves["anchored"].parameter == pytest.approx(g, rel=1e-5)
    assert choose_form(curves, "auto") == "anchored"
    assert curves["anchored"](1.0) == pytest.approx(limit)


def test_auto_interpolates_a_hump_that_no_form_has():
    curves = fit_forms(RHO, 0.5 + 4 * RHO * (1 - RHO), 0.5, 0.5)
    assert choose_form(curves, "auto") == "interpolate"
    assert choose_form(curves, "power") == "power"


@given(st.lists(st.floats(0.01, 5), min_size=8, max_size=8))
def test_interpolation_is_monotone_and_passes_through_the_points(steps):
    implied = np.cumsum(steps)
    curve = fit_forms(RHO, implied, 0.0, implied[-1] + 1)["interpolate"]
    np.testing.assert_allclose(curve.values(RHO), implied)
    assert np.diff(curve.values(np.linspace(0, 1, 400))).min() >= -1e-12


def test_without_a_limit_nothing_is_anchored_or_extrapolated():
    curves = fit_forms(RHO, np.exp(5 * RHO), 1.0, None)
    assert choose_form(curves, "power") == "interpolate"
    assert curves["interpolate"](0.99) == pytest.approx(np.exp(4.5))


def test_a_limit_of_one_leaves_the_power_form_flat():
    curve = fit_forms(RHO, 1 + np.sin(40 * RHO) / 100, 1.0, 1.0)["power"]
    assert (curve.parameter, curve(0.3)) == (None, 1.0)


def test_one_utilization_is_fitted_exactly():
    curves = fit_forms([0.6], [2.0], 0.8, 3.0)
    assert [curve(0.6) for curve in curves.values()] == pytest.approx([2.0] * 4)


def test_a_negative_fit_is_refused_with_a_remedy():
    curve = Curve("log", 5.0, 26.264, [], [], parameter=10.60787)
    assert curve.variability(0.09) > 0
    with pytest.raises(Unavailable, match=r"negative variance.*anchored"):
        curve.variability(0.08)


@pytest.mark.parametrize("rho", [70, -1, float("nan"), "0.5", np.array([0.3, 0.4])])
def test_a_curve_takes_only_a_utilization(rho):
    with pytest.raises(CorrqError, match="between 0 and 1"):
        fit_forms([0.5], [2.0], scv=1.0, limit=3.0)["power"](rho)


def test_auto_does_not_favour_a_curve_that_is_far_too_low():
    curves = fit_forms([0.01, 0.35, 0.75, 0.9], [0.33, 0.95, 14.1, 11.4], scv=0.33, limit=0.03)
    assert choose_form(curves, "auto") == "interpolate"
