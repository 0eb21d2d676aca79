"""Step 3: solve Eq. 1 for I(ρ) at each utilization, and fit a curve to the values."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from corrq._support.errors import Unavailable
from corrq.methods import EXACT, METHODS, RENEWAL, SIMULATION
from corrq.methods.renewal.fit import curve_of, fit_curves
from corrq.queueing.classical import implied_dispersion
from corrq.queueing.quantities import MEAN_WAIT
from corrq.queueing.queue import Queue
from corrq.queueing.solution import attempt
from corrq.queueing.times import Times
from corrq.statistics.curves import Curve, choose_form
from corrq.study.config.questions import Questions
from corrq.study.results import Fit, FittedForm
from corrq.study.rows import Row, Rows
from corrq.study.stages.answer import rows_of


def fit(service: Times, known: Rows, questions: Questions) -> tuple[Fit, list[Row]]:
    """Fit every form to the Poisson waits.

    Those waits are the exact ones if that is asked for and there are all of them.
    """
    waits, exact = (known.values(MEAN_WAIT.name, name, "poisson") for name in (SIMULATION, EXACT))
    if questions.fit_to == EXACT and len(exact) == len(waits):
        waits = exact
    curves = fit_curves(
        service,
        {row.rho or 0: row.value or 0 for row in waits},
        [row.rho or 0 for row in waits if row.is_unsettled],
    )
    forms = {form: FittedForm(curve, curve.outline(), []) for form, curve in curves.items()}
    used = curves[choose_form(curves, questions.fit)]
    rows = [row for wait in waits for row in _points(service, wait, used)]
    rows.append(_parameter(service.name, used))
    for form, curve in curves.items():
        if (error := curve.prediction_error()) is not None:
            rows.append(Row(case=service.name, quantity="fit_error", method=form, value=error))
    return Fit(used.form, waits[0].method, forms), rows


def tried_on(queues: Sequence[Queue], fitted: Fit) -> Fit:
    """With each form's waits in these queues."""
    forms = {
        form: replace(one, waits=list(_waits_with(one.curve, queues)))
        for form, one in fitted.forms.items()
    }
    return replace(fitted, forms=forms)


def _waits_with(curve: Curve, queues: Sequence[Queue]) -> Iterator[Row]:
    service = queues[0].service.knowing(curve_of, curve)
    for queue in queues:
        if solution := attempt(partial(METHODS[RENEWAL].solve, replace(queue, service=service))):
            rows = rows_of(queue, RENEWAL, solution, [MEAN_WAIT])
            yield from (replace(row, cautions=()) for row in rows)  # all forms share them


def _points(service: Times, wait: Row, curve: Curve) -> Iterator[Row]:
    assert wait.rho
    row = replace(wait, quantity="dispersion", method="implied")
    if wait.value:
        value = implied_dispersion(service.moments.mean, wait.value, wait.rho)
        yield row.having(value, wait.half_width and wait.half_width / wait.value * (value + 1))
    else:
        yield row.skipped("no customer waited, so Eq. 1 implies nothing")
    row = Row.at(service.name, wait.place, "dispersion", "fitted")
    try:
        yield row.having(curve.variability(wait.rho))
    except Unavailable as reason:
        yield row.skipped(reason)


def _parameter(case: str, curve: Curve) -> Row:
    row = Row(case=case, quantity="fit_parameter", method=curve.form)
    if curve.form == "interpolate":
        return row.having(len(curve.implied))
    if curve.parameter is None:
        return row.skipped("the curve is flat, so no exponent fits better than another")
    return row.having(curve.parameter)
