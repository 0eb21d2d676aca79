"""Three claims for which Section 2 shows no numbers: each of its choices beside its rivals."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from corrq._support.errors import Unavailable
from corrq.methods import EXACT, RENEWAL, SIMULATION
from corrq.methods.renewal.exponential_residual import exponential_residual_wait
from corrq.methods.renewal.mixed_erlang import MixedErlangQueue
from corrq.methods.renewal.service import generalized_erlang
from corrq.models.laws import Law
from corrq.paper.inputs import is_papers_model
from corrq.study.config.model import Case
from corrq.study.results import CaseResults

Choice = Literal["alpha", "stages", "distribution"]
CLAIMS: dict[Choice, str] = {
    "alpha": "α_E = ∞ is best",
    "stages": "k = ⌈1/I⌉ is best",
    "distribution": "the heavy-traffic formula does worse",
}


@dataclass(frozen=True)
class Trial:
    """The mean wait of one queue, by the paper's approximation and by one rival."""

    claim: Choice
    rival: str
    case: str
    arrivals: str
    rho: float
    true_wait: float
    half_width: float  # of the true wait, or 0 if that is exact
    papers_wait: float
    rivals_wait: float

    @property
    def papers_error(self) -> float:
        return self.papers_wait / self.true_wait - 1

    @property
    def rivals_error(self) -> float:
        return self.rivals_wait / self.true_wait - 1

    @property
    def outcome(self) -> Literal["fails", "undecided", "holds"]:
        """The two are equally good if the true wait lies midway between them."""
        if abs((self.papers_wait + self.rivals_wait) / 2 - self.true_wait) <= self.half_width:
            return "undecided"
        return "holds" if abs(self.papers_error) < abs(self.rivals_error) else "fails"


def try_claims(cases: Mapping[str, Case], results: Mapping[str, CaseResults]) -> list[Trial]:
    """On the paper's service times, under the run's renewal arrivals other than Poisson."""
    return [
        trial
        for name, case in cases.items()
        if is_papers_model(name, case.model) and results[name].fit
        for arrivals in case.wait_arrivals
        if (law := arrivals.law) and not arrivals.is_erlang(1)
        for trial in _trials(results[name], arrivals.name, law)
    ]


def _trials(results: CaseResults, arrivals: str, law: Law) -> Iterator[Trial]:
    assert results.fit
    mean, curve = results.service.statistics.moments.mean, results.fit.forms[results.fit.form].curve
    simulated, exact = (results.values("mean_wait", name, arrivals) for name in (SIMULATION, EXACT))
    truths = {row.rho: row for row in simulated if row.half_width} | {row.rho: row for row in exact}
    for papers in results.values("mean_wait", RENEWAL, arrivals):
        truth = truths.get(papers.rho)
        if truth and truth.value and papers.rho and papers.value:
            queue = results.name, arrivals, papers.rho, truth.value, truth.half_width or 0.0
            for claim, rival, wait in _rivals(mean, curve(papers.rho), law, papers.rho):
                yield Trial(claim, rival, *queue, papers.value, wait)


def _rivals(
    mean: float, dispersion: float, arrivals: Law, rho: float
) -> Iterator[tuple[Choice, str, float]]:
    """Each has the fitted I(ρ). Eq. 4 cannot reach it with fewer stages than the paper's."""
    if dispersion > 1.000001:  # at 1, every α_E gives exponential times
        for times in (10, 1, 0.1):
            wait = exponential_residual_wait(mean, dispersion, times / mean, arrivals, rho)
            yield "alpha", f"α_E = {times:g} μ", wait
    elif 0 < dispersion < 1:
        for more in (1, 2):
            service = generalized_erlang(mean, dispersion, more)
            with suppress(Unavailable):  # too near ρ = 1 for the solver
                wait = MixedErlangQueue(service, arrivals, rho).mean_wait
                yield "stages", f"k = ⌈1/I⌉ + {more}", wait
    yield "distribution", "Heavy traffic", mean * rho / (1 - rho) * (arrivals.scv + dispersion) / 2
