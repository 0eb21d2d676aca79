"""Step 3: solve Eq. 1 for I(ρ) at each utilization, and fit a curve to the values."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from corrq._support.errors import Unavailable
from corrq.methods import EXACT, SIMULATION
from corrq.methods.renewal.fit import fit_curves
from corrq.methods.simulation import Simulated
from corrq.queueing.classical import implied_dispersion
from corrq.queueing.quantities import MEAN_WAIT
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.times import Times
from corrq.statistics.curves import Curve, choose_form
from corrq.study.config.questions import FitForm
from corrq.study.results import Fit, FittedForm
from corrq.study.rows import Place, Row, Rows, by_place
from corrq.study.stages.answer import Answers, rows_of
from corrq.study.stages.simulate import SimulatedWaits


def poisson_waits(
    queues: Sequence[QueueingSystem], simulated: SimulatedWaits, solved: Sequence[Answers]
) -> list[Row]:
    """The mean waits with Poisson arrivals: exact if `solved` has all of them, else simulated."""
    replications, waits = by_place(simulated), list[Row]()
    for queue in queues:
        if queue.arrivals.name == "poisson":
            solution = Simulated(queue, replications[Place.of(queue)][SIMULATION])
            waits += rows_of(queue, SIMULATION, solution, [MEAN_WAIT])
    exact = Rows("", Answers.joined(solved).rows).values(MEAN_WAIT.name, EXACT, "poisson")
    return exact if len(exact) == len(waits) else waits


def fit(service: Times, waits: Sequence[Row], wanted: FitForm) -> Fit:
    """Solve Eq. 1 for I(ρ) at each of these Poisson waits, and fit every form to the values."""
    curves = fit_curves(
        service,
        {row.rho or 0: row.value or 0 for row in waits},
        [row.rho or 0 for row in waits if row.is_unsettled],
    )
    forms = {form: FittedForm(curve, curve.outline(), []) for form, curve in curves.items()}
    used = curves[choose_form(curves, wanted)]
    rows = [row for wait in waits for row in _points(service, wait, used)]
    rows.append(_parameter(service.name, used))
    for form, curve in curves.items():
        if (error := curve.prediction_error()) is not None:
            rows.append(Row(case=service.name, quantity="fit_error", method=form, value=error))
    return Fit(used.form, waits[0].method, forms, rows)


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
