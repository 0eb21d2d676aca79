"""Step 3 of the paper's procedure: from the waits with Poisson arrivals to a curve I(ρ).

Eq. 1, W = ρ E[S] (1 + I) / (2 (1 - ρ)), is solved for I at each utilization. Each form, such as
the paper's 1 + (I_x - 1) ρ^g, is then fitted to those values by least squares.
"""

from pathlib import Path

from corrq._support.files import store
from corrq.data.traces import Sampling
from corrq.study.config.questions import FitForm, Grid
from corrq.study.config.services import AnyProcess
from corrq.study.results import Fit
from corrq.study.stages.answer import Answers
from corrq.study.stages.fit import fit, poisson_waits
from corrq.study.stages.simulate import SimulatedWaits
from corrq.workflow.inputs import load_all, load_each, read_estimates


def main(
    estimates: list[Path],
    simulated: list[Path],
    exact: list[Path],
    model: AnyProcess | None,
    sampling: Sampling,
    waits: Grid,
    form: FitForm,
    output: Path,
) -> None:
    times = read_estimates(model, sampling, estimates)  # Step 1: the mean and I_x
    replications = load_all(simulated, SimulatedWaits)  # Step 2
    with_poisson = poisson_waits(times.queues(waits), replications, load_each(exact, Answers))
    store(output, fit(times.service, with_poisson, form), Fit)
