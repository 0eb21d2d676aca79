"""What the results say about a case, in words. The report and the terminal both use these."""

from dataclasses import dataclass

from corrq.reporting.errors import Miss, describe, truth_for, worst_miss
from corrq.reporting.numbers import measured, number
from corrq.reporting.order import MATTERS, Order
from corrq.statistics.estimation import Estimate
from corrq.study.config.model import Case
from corrq.study.results import CaseResults, Source

#: A model is called autocorrelated if its I_x is further than this from its c².
_APART = 0.10

_CHARACTERS = {
    "constant": "The service times are constant",
    "independent": "The service times are nearly independent",
    "positive": "The service times are positively autocorrelated",
    "negative": "The service times are negatively autocorrelated",
    "periodic": "The service times have a periodic pattern",
}
_WITHOUT_LIMIT = {
    "drifting": (
        "The trace drifts, or its memory is as long as the trace itself",
        "I_x does not exist for it",
    ),
    "periodic": (
        "The service times have a periodic pattern, of which the trace holds few cycles",
        "the trace gives no I_x",
    ),
    "positive": (
        "The service times are positively autocorrelated, and the trace is too short to show "
        "where their memory ends, or to rule out a drift",
        "it gives no I_x",
    ),
}


@dataclass(frozen=True)
class Findings:
    results: CaseResults
    case: Case

    @property
    def name(self) -> str:
        return self.results.name

    @property
    def source(self) -> Source | None:
        return self.results.source

    @property
    def order(self) -> Order:
        return Order(self.results)

    def worst(self, quantity: str, method: str, arrivals: str | None = None) -> Miss | None:
        """A method's largest error, where an error says something about the method."""
        rows = self.results.values(quantity, method, arrivals)
        if (quantity, method) == ("mean_wait", "renewal") and self.is_interpolated:
            rows = [row for row in rows if row.arrivals != "poisson"]
        if method == "shuffled" and not self.order.effect:  # any difference is then chance
            return None
        if method == "independent" and not self.order.effect:
            # A short trace differs from independent times just by being served in a cycle.
            rows = [r for r in rows if (truth := truth_for(self.results, r)) and not truth.note]
        return worst_miss(self.results, rows)

    @property
    def is_interpolated(self) -> bool:
        """Then the paper's method returns the Poisson waits that it was given."""
        return self.results.fit.form == "interpolate"

    @property
    def _estimate(self) -> Estimate:
        return self.results.service.statistics.estimate

    @property
    def cautions(self) -> bool:
        """Whether any simulated value comes with a caution."""
        return any(row.note for row in self.results if row.method == "simulation")

    @property
    def character(self) -> str:
        """The kind of dependence, with the numbers that show it."""
        scv, count = self.results.scv, self._estimate.count
        is_unmeasured = self.results.value("limit_dispersion", "estimate") is None
        if self.source and is_unmeasured:
            cause, effect = _WITHOUT_LIMIT[self._kind]
            return f"{cause}: {self._growth}. So {effect}, and no fit is anchored on one."
        sentence, lag1 = _CHARACTERS[self._kind], self.results.statistic("lag1") or 0
        if (self._kind, lag1 > 0) in (("negative", True), ("positive", False)) and abs(lag1) > 0.1:
            sentence += f" in sum, though the autocorrelation at lag 1 is {number(lag1, 3)}"
        if scv == 0:
            return f"{sentence}."
        limit = self.results.row("limit_dispersion", "estimate" if self.source else "exact")
        assert limit is not None
        assert limit.value is not None
        value = " ".join(measured(limit.value, limit.half_width)) if limit.half_width else None
        sentence += f": I_x is {value or number(limit.value, 3)} against c² = {number(scv, 3)}."
        if is_unmeasured:
            sentence += f" The run is too short to show that: {self._growth}."
        elif self.source and self._kind == "independent" and count < 2000:
            sentence += f" With {count:,} values, only strong dependence would show."
        return sentence

    @property
    def _kind(self) -> str:
        """What the trace shows, unless the model knows better."""
        seen, scv = self._estimate.character, self.results.scv
        exact = self.results.value("limit_dispersion", "exact")
        if exact is None or seen == "periodic" or scv == 0:
            return str(seen)
        if abs(exact / scv - 1) > _APART:
            return "positive" if exact > scv else "negative"
        return str(seen) if seen in ("positive", "negative") else "independent"

    @property
    def _growth(self) -> str:
        curve, longest = self._estimate.dispersion_curve, self._estimate.block_lengths[-1]
        return (
            f"the index of dispersion climbs from {number(curve[0], 3)} to {number(curve[-1], 3)} "
            f"at blocks of {longest:,} values, the longest that can be measured"
        )

    @property
    def importance(self) -> str:
        """Whether autocorrelation matters, and if not, whether the two-moment formula will do."""
        for quantity, name in (("mean_wait", "a wait"), ("cost", "a stock cost")):
            miss = None if self.order.effect else self.worst(quantity, "independent")
            if miss and abs(miss.error) > MATTERS:
                caveat = f"The two-moment formula still misses {name} by {describe(miss)}."
                return f"{self.order.verdict} {caveat}"
        return self.order.verdict

    @property
    def form(self) -> str:
        """Which form of I(ρ) was used, and why."""
        fit, wanted = self.results.fit, self.case.fit
        form, waits = fit.form, fit.fitted_to.replace("simulation", "simulated")
        g = fit.forms[form].curve.parameter
        sentence = f"I(ρ) takes the {form} form"
        sentence += f"{'' if g is None else f' with g = {number(g, 4)}'}, from the {waits} waits."
        if self.results.statistic("limit_dispersion") is None:
            return f"{sentence} The other forms need an I_x."
        if wanted != form and self.results.value("fit_error", form) is not None:
            return f"{sentence} It was chosen for the least error on points left out."
        if wanted != form:
            return f"{sentence} There are too few points to compare forms."
        return sentence
