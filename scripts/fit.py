"""Solve Eq. 1 for I(ρ) at each utilization, and fit a curve to the values."""

from dataclasses import asdict, replace
from functools import partial

from corrq.fitting import choose_form, fit_forms
from corrq.pipeline.job import Job, run
from corrq.results import Row, read_case, write_stage
from corrq.solvers.classical import implied_dispersion


def main(job: Job) -> None:
    results, wanted = read_case(job.inputs), job.settings["fit"]
    mean, scv = results.moments()
    simulated = results.values("mean_wait", "simulation", "poisson")
    exact = results.values("mean_wait", "exact", "poisson")
    waits = exact if len(exact) == len(simulated) else simulated

    implied, points = [], {}
    for wait in waits:
        assert wait.rho is not None
        assert wait.value is not None
        row = replace(wait, quantity="dispersion", method="implied")
        if wait.value == 0:
            implied.append(row.skipped("no customer waited, so Eq. 1 implies nothing"))
            continue
        points[wait.rho] = value = implied_dispersion(mean, wait.value, wait.rho)
        width = wait.half_width and wait.half_width / wait.value * (value + 1)
        implied.append(row.having(value, width, wait.note))

    curves = fit_forms(
        list(points), list(points.values()), scv, results.statistic("limit_dispersion")
    )
    form = choose_form(curves, wanted)
    fitted = [
        replace(row, method="fitted").attempt(partial(curves[form].variability, wait.rho))
        for row, wait in zip(implied, waits, strict=True)
    ]
    parameter = Row(case=job.case, quantity="fit_parameter", method=form)
    if form == "interpolate":
        parameter = parameter.having(len(points))
    elif curves[form].parameter is None:
        parameter = parameter.skipped("the curve is flat, so no exponent fits better than another")
    else:
        parameter = parameter.having(curves[form].parameter)
    errors = [
        Row(case=job.case, quantity="fit_error", method=name, value=error)
        for name, curve in curves.items()
        if (error := curve.prediction_error()) is not None
    ]
    write_stage(
        job.output,
        job.case,
        [*implied, *fitted, parameter, *errors],
        form=form,
        fitted_to=waits[0].method,
        curves={name: asdict(curve) for name, curve in curves.items()},
        outlines={name: curve.outline() for name, curve in curves.items()},
    )


if __name__ == "__main__":
    run(main)
