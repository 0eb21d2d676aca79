"""Step 3: solve Eq. 1 for I(ρ) at each utilization, and fit a curve to the values."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

from corrq._support.errors import Unavailable
from corrq.methods import renewal
from corrq.methods.renewal.fit import fit_curves
from corrq.queueing.classical import implied_dispersion
from corrq.queueing.queue import Queue
from corrq.queueing.solution import Solution, Solved
from corrq.statistics.curves import Curve, Form, choose_form
from corrq.study.results import Fit, FittedForm, Row
from corrq.study.stages.waits import mean_wait_row


def fit(
    queues: Sequence[Queue],
    poisson: Mapping[Queue, Solution],
    fitted_to: Literal["simulation", "exact"],
    wanted: Form | Literal["auto"],
) -> tuple[Fit, list[Row]]:
    """Fit every form to the Poisson waits, and try each on all the queues."""
    service = queues[0].service
    curves = fit_curves(service, {queue.rho: solution for queue, solution in poisson.items()})
    forms = {
        form: FittedForm(curve, curve.outline(), list(_waits_with(curve, queues)))
        for form, curve in curves.items()
    }
    used = curves[choose_form(curves, wanted)]
    rows = [row for queue in poisson for row in _points(queue, poisson[queue], used)]
    rows.append(_parameter(service.name, used))
    for form, curve in curves.items():
        if (error := curve.prediction_error()) is not None:
            rows.append(Row(case=service.name, quantity="fit_error", method=form, value=error))
    return Fit(used.form, fitted_to, forms), rows


def _waits_with(curve: Curve, queues: Sequence[Queue]) -> Iterator[Row]:
    service = replace(queues[0].service, variability=curve)
    for queue in queues:
        solve = partial(renewal.solve, replace(queue, service=service))
        wait = Solved.of(solve, (), stock=False).wait
        yield from filter(None, [mean_wait_row(queue, "renewal", Solved(wait))])


def _points(queue: Queue, solution: Solution, curve: Curve) -> Iterator[Row]:
    wait = mean_wait_row(queue, "implied", solution)
    assert wait
    row = replace(wait, quantity="dispersion")
    if wait.value:
        value = implied_dispersion(queue.service.moments.mean, wait.value, queue.rho)
        width = wait.half_width and wait.half_width / wait.value * (value + 1)
        yield row.having(value, width, wait.note)
    else:
        yield row.skipped("no customer waited, so Eq. 1 implies nothing")
    row = Row.at(queue, "dispersion", "fitted")
    try:
        yield row.having(curve.variability(queue.rho))
    except Unavailable as reason:
        yield row.skipped(reason)


def _parameter(case: str, curve: Curve) -> Row:
    row = Row(case=case, quantity="fit_parameter", method=curve.form)
    if curve.form == "interpolate":
        return row.having(len(curve.implied))
    if curve.parameter is None:
        return row.skipped("the curve is flat, so no exponent fits better than another")
    return row.having(curve.parameter)
