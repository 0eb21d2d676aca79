"""Evaluate the approximation, Eq. 2 or Eq. 4 with the fitted I(ρ), beside the simpler formulas."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from corrq.methods import METHODS, RENEWAL, methods_of
from corrq.queueing.quantities import MEAN_WAIT
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.solution import attempt
from corrq.queueing.target import Target
from corrq.study.case_times import CaseTimes
from corrq.study.config.questions import Grid
from corrq.study.results import Fit
from corrq.study.rows import Row
from corrq.study.stages.answer import Answers, rows_of
from corrq.study.stages.sizing import Sizing
from corrq.study.stages.solve import solve


def with_fitted_curve(times: CaseTimes, fit: Fit | None, sizing: Sizing | None) -> CaseTimes:
    """A case with a capacity has no fit of its own waits, so `size` has fitted I(ρ) for it."""
    curve = fit.curve if fit else sizing and sizing.curve
    return times.with_curve(curve) if curve else times


def approximate(
    waits: Sequence[QueueingSystem],
    stock: Sequence[QueueingSystem],
    percentiles: Sequence[float],
    target: Target | None,
) -> Answers:
    """By every method that needs only the statistics and I(ρ), a user's own among them."""
    return Answers.joined(
        solve(method, waits, stock, percentiles, target) for method in methods_of("light")
    )


def try_every_form(times: CaseTimes, waits: Grid, fit: Fit) -> Fit:
    """The fit, with the waits that the approximation would give with each form of I(ρ)."""
    forms = {
        name: replace(form, waits=list(_mean_waits(times.with_curve(form.curve).queues(waits))))
        for name, form in fit.forms.items()
    }
    return replace(fit, forms=forms)


def _mean_waits(queues: Sequence[QueueingSystem]) -> Iterator[Row]:
    for queue in queues:
        if solution := attempt(partial(METHODS[RENEWAL].solve, queue)):
            rows = rows_of(queue, RENEWAL, solution, [MEAN_WAIT])
            yield from (replace(row, cautions=()) for row in rows)  # all forms share them
