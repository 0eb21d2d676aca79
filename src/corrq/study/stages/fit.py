"""Solve Eq. 1 for I(ρ) at each utilization, and fit a curve to the values."""

from dataclasses import asdict, replace
from functools import partial
from typing import Literal

from corrq.queueing.classical import implied_dispersion
from corrq.statistics.curves import Curve, Form, choose_form, fit_forms
from corrq.study.results import CaseResults, Row


def fit_stage(results: CaseResults, wanted: Form | Literal["auto"]) -> CaseResults:
    """Fit to the exact Poisson waits if the results hold all of them, else to the simulated."""
    mean, scv = results.moments()
    simulated = results.values("mean_wait", "simulation", "poisson")
    exact = results.values("mean_wait", "exact", "poisson")
    waits = exact if len(exact) == len(simulated) else simulated

    implied = [_implied(wait, mean) for wait in waits]
    points = {row.rho: row.value for row in implied if row.rho and row.value is not None}
    limit = results.statistic("limit_dispersion")
    curves = fit_forms(list(points), list(points.values()), scv, limit)
    curve = curves[choose_form(curves, wanted)]

    fitted = [
        replace(row, method="fitted").attempt(partial(curve.variability, row.rho))
        for row in implied
        if row.rho
    ]
    errors = [
        Row(case=results.name, quantity="fit_error", method=form, value=error)
        for form, other in curves.items()
        if (error := other.prediction_error()) is not None
    ]
    return CaseResults(
        results.name,
        [*implied, *fitted, _parameter(results.name, curve), *errors],
        form=curve.form,
        fitted_to=waits[0].method,
        curves={form: asdict(other) for form, other in curves.items()},
        outlines={form: other.outline() for form, other in curves.items()},
    )


def fitted_curve(results: CaseResults) -> Curve:
    """The curve that `fit_stage` chose."""
    return Curve(**results.details["curves"][results.details["form"]])


def with_fit_caution(results: CaseResults, row: Row) -> Row:
    """A value of the paper's method, with a note if the nearest point of the fit is in doubt."""
    if row.method != "renewal" or row.value is None:
        return row
    points = results.values("dispersion", "implied")
    nearest = min(points, key=lambda point: abs((point.rho or 0) - (row.rho or 0)), default=None)
    if not (nearest and nearest.is_unsettled):
        return row
    note = f"I(ρ) is fitted to a run that is too short, at ρ = {nearest.rho}."
    return replace(row, note=note, is_unsettled=True)


def _implied(wait: Row, mean: float) -> Row:
    row = replace(wait, quantity="dispersion", method="implied")
    if not (wait.value and wait.rho):
        return row.skipped("no customer waited, so Eq. 1 implies nothing")
    value = implied_dispersion(mean, wait.value, wait.rho)
    width = wait.half_width and wait.half_width / wait.value * (value + 1)
    return row.having(value, width, wait.note)


def _parameter(case: str, curve: Curve) -> Row:
    row = Row(case=case, quantity="fit_parameter", method=curve.form)
    if curve.form == "interpolate":
        return row.having(len(curve.implied))
    if curve.parameter is None:
        return row.skipped("the curve is flat, so no exponent fits better than another")
    return row.having(curve.parameter)
