"""The numbers that the paper gives in its text, and not in its tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from corrq.methods.renewal.service import generalized_erlang
from corrq.models import Exponential, Switching
from corrq.models.distributions import AnyDistribution
from corrq.paper.comparison import CellVerdict, other_fit
from corrq.paper.errata import EXACT_LIMITS
from corrq.paper.inputs import CALIBRATED, CALIBRATION, PRINTED, ZHOU_GANS_LAG1, is_papers_model
from corrq.paper.published import Cell, tolerance
from corrq.study.config.model import Case
from corrq.study.results import CaseResults

_CALIBRATED_LAG1 = 0.1  # the share by which it may differ, since only I_x was calibrated


@dataclass(frozen=True)
class TextNumber:
    case: str
    name: str
    published: str
    reproduced: float
    verdict: CellVerdict = "mismatch"
    note: str = ""

    def judged(self, ends: Sequence[float], verdict: CellVerdict, note: str = "") -> "TextNumber":
        """The verdict, if ours lies between the ends, unless it already has another."""
        slack = tolerance(self.published) if "." in self.published else 0
        if self.verdict == "mismatch" and min(ends) - slack <= self.reproduced <= max(ends) + slack:
            return replace(self, verdict=verdict, note=note)
        return self


def compare_text(
    cells: Sequence[Cell], cases: Mapping[str, Case], results: Mapping[str, CaseResults]
) -> list[TextNumber]:
    """For the selected cases that still have the paper's model."""
    numbers: list[TextNumber] = []
    for name in PRINTED:
        if name in cases and is_papers_model(name, cases[name].model):
            ours = results[name]
            numbers += [*_statistics(ours), *_curve(ours, cells), *_ignoring_autocorrelation(ours)]
    return numbers


def _rounded(case: str, name: str, published: float, ours: float | None) -> TextNumber:
    return TextNumber(case, name, str(published), ours or 0.0).judged([published], "match")


def _statistics(ours: CaseResults) -> Iterator[TextNumber]:
    case, printed = ours.name, PRINTED[ours.name]
    lag1 = _rounded(case, "Lag-1 autocorrelation", printed.lag1, ours.statistic("lag1"))
    limit = _rounded(case, "I_x", printed.limit_dispersion, ours.statistic("limit_dispersion"))
    if case == CALIBRATED:
        ends = [printed.lag1 * (1 + sign * _CALIBRATED_LAG1) for sign in (-1, 1)]
        lag1 = lag1.judged(ends, "explained", "Our model is not the authors' own.")
        limit = replace(limit, note="No evidence: our model is calibrated to it.")
    if case in EXACT_LIMITS:
        limit = limit.judged([EXACT_LIMITS[case]], "explained", "The paper's is an estimate.")
    yield from (lag1, limit)
    if printed.service["kind"] == "switching":
        model = Switching.model_validate(printed.service)
        exponentials: list[AnyDistribution] = [
            Exponential(rate=1 / one.law.mean) for one in model.distributions
        ]
        found = Switching(transitions=model.transitions, distributions=exponentials).second_order(1)
        ratio = float(found.covariances[0] / (found.variance or 1))
        yield _rounded(case, "Lag-1 with exponential times", ZHOU_GANS_LAG1, ratio)


def _curve(ours: CaseResults, cells: Sequence[Cell]) -> Iterator[TextNumber]:
    """The paper's g must follow from its own points, and ours from points as near as a match."""
    from corrq.paper.allowance import refitted_curves, replayed_curves  # with the solvers

    if not ours.fit or other_fit(ours):
        return
    printed, g = PRINTED[ours.name], ours.fit.forms[ours.fit.form].curve.parameter or 0.0
    number = TextNumber(ours.name, f"g of the {printed.form} form", str(printed.parameter), g)
    replayed = [curve.parameter or 0.0 for curve in replayed_curves(ours.name, cells)]
    if not min(replayed) <= printed.parameter <= max(replayed):
        yield replace(number, note="The printed points do not give this.")
        return
    limit = EXACT_LIMITS.get(ours.name)
    ends = [curve.parameter or 0.0 for curve in refitted_curves(cells, ours, limit)]
    if limit:
        yield number.judged(ends, "explained", "Ours uses the exact I_x.")
    else:
        yield number.judged(ends + replayed, "match")


def _ignoring_autocorrelation(ours: CaseResults) -> Iterator[TextNumber]:
    """The p, μ and k of Eq. 4 with I = c², in Section 3."""
    printed, (mean, scv, _) = PRINTED[ours.name], ours.service.statistics.moments
    if not printed.ignoring:
        return

    def parameters(mean: float, scv: float) -> tuple[float, float, int]:
        service = generalized_erlang(mean, scv)
        k = max(service.weights)
        return service.weights[k], service.rate, k

    slack, note = printed.scv_rounding, f"The paper rounds c² to {printed.scv:.2f}."
    if ours.name == CALIBRATED:
        slack, note = CALIBRATION * (1 + printed.scv), "Within the calibration's 1.5% of 1 + c²."
    low, high = (parameters(1 / printed.rate, printed.scv + sign * slack) for sign in (-1, 1))
    for name, theirs, value, *ends in zip(
        "pμk", printed.ignoring, parameters(mean, scv), low, high, strict=True
    ):
        yield _rounded(ours.name, f"{name} of Eq. 4", theirs, value).judged(ends, "match", note)
