"""Evaluate the approximation: a queue with independent service times of variability I(ρ).

Their distribution is that of Eq. 2 where I(ρ) ≥ 1, and that of Eq. 4 where it is less. The
formulas that the paper compares it with, such as the one from two moments, are evaluated too.
"""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.queueing.target import Target
from corrq.study.config.questions import Grid
from corrq.study.config.services import AnyProcess
from corrq.study.results import Fit
from corrq.study.stages.answer import Answers
from corrq.study.stages.approximate import approximate, try_every_form, with_fitted_curve
from corrq.study.stages.sizing import Sizing
from corrq.workflow.inputs import load_if_made, read_estimates


def main(
    estimates: list[Path],
    fit: list[Path],
    sizing: list[Path],
    traces: list[Path],
    gaps: list[Path],
    model: AnyProcess | None,
    sampling: Sampling,
    waits: Grid,
    stock: Grid,
    percentiles: list[float],
    target: Target | None,
    output: list[Path],
) -> None:
    fitted = load_if_made(fit, Fit)
    times = read_estimates(model, sampling, estimates, traces, gaps)
    times = with_fitted_curve(times, fitted, load_if_made(sizing, Sizing))
    answers = approximate(times.queues(waits), times.queues(stock), percentiles, target)
    answers_file, forms_file = output
    store(answers_file, answers, Answers)
    store(forms_file, try_every_form(times, waits, fitted) if fitted else None, Fit | None)
