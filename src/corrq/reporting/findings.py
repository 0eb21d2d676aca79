"""What the results say about a case, in words. The report and the terminal both use these."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from corrq.reporting.errors import Miss, misses, truth_for, worst_miss
from corrq.reporting.numbers import measured, number, percent, setting
from corrq.study.results import CaseResults, Row

#: Autocorrelation matters where ignoring it moves some mean wait by more than this.
MATTERS = 0.10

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
    settings: Mapping[str, Any]  # the case's configuration

    @property
    def name(self) -> str:
        return self.results.name

    @property
    def source(self) -> Mapping[str, Any] | None:
        """The file behind a measured trace."""
        return self.results.details.get("source")

    def worst(self, quantity: str, method: str, arrivals: str | None = None) -> Miss | None:
        """A method's largest error, where an error says something about the method."""
        rows = self.results.values(quantity, method, arrivals)
        if (quantity, method) == ("mean_wait", "renewal") and self.is_interpolated:
            rows = [row for row in rows if row.arrivals != "poisson"]
        if method == "independent" and self._is_plain:
            rows = self._with_sound_truth(rows)
        return worst_miss(self.results, rows)

    @property
    def is_interpolated(self) -> bool:
        """Then the paper's method returns the Poisson waits that it was given."""
        return bool(self.results.details["form"] == "interpolate")

    @property
    def _is_plain(self) -> bool:
        return self._kind in ("independent", "constant")

    def _with_sound_truth(self, rows: list[Row]) -> list[Row]:
        """A short trace differs from independent times just by being replayed in a cycle."""
        return [r for r in rows if (truth := truth_for(self.results, r)) and not truth.note]

    @property
    def cautions(self) -> bool:
        """Whether any simulated value comes with a caution."""
        return any(row.note for row in self.results if row.method == "simulation")

    @property
    def character(self) -> str:
        """The kind of dependence, with the numbers that show it."""
        details, scv = self.results.details, self.results.moments()[1]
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
        elif self.source and self._kind == "independent" and details["count"] < 2000:
            sentence += f" With {details['count']:,} values, only strong dependence would show."
        return sentence

    @property
    def _kind(self) -> str:
        """What the trace shows, unless the model knows better."""
        seen, scv = self.results.details["character"], self.results.moments()[1]
        exact = self.results.value("limit_dispersion", "exact")
        if exact is None or seen == "periodic" or scv == 0:
            return str(seen)
        if abs(exact / scv - 1) > MATTERS:
            return "positive" if exact > scv else "negative"
        return str(seen) if seen in ("positive", "negative") else "independent"

    @property
    def _growth(self) -> str:
        details = self.results.details
        curve, longest = details["dispersion_curve"], details["block_lengths"][-1]
        return (
            f"the index of dispersion climbs from {number(curve[0], 3)} to {number(curve[-1], 3)} "
            f"at blocks of {longest:,} values, the longest that can be measured"
        )

    @property
    def importance(self) -> str:
        """Whether autocorrelation matters here."""
        rows = self.results.values("mean_wait", "independent")
        if self._is_plain:  # under other arrivals the error is that of using two moments
            rows = [row for row in rows if row.arrivals == "poisson"]
            rows = self._with_sound_truth(rows) or rows[:1]
        miss = worst_miss(self.results, rows)
        if miss is None:
            return (
                "No wait here is large and precise enough to say whether autocorrelation matters."
            )
        size = f"assuming independence misses the mean wait by up to {describe(miss)}"
        noise = (miss.truth.half_width or 0) / (miss.truth.value or 1)
        if abs(miss.error) <= MATTERS:
            return f"Autocorrelation matters little here{self._reach(rows)}: {size}.{self._shape}"
        if abs(miss.error) <= 2 * noise:
            return f"The run is too short to say whether autocorrelation matters: {size}."
        if self._is_plain and self.source:
            return f"In this order of the values, {size}, which chance alone may explain."
        return f"Autocorrelation matters here: {size}."

    @property
    def _shape(self) -> str:
        """A caveat to a reassuring verdict: two moments can fail where independence does not."""
        for quantity, name in (("mean_wait", "a wait"), ("cost", "a stock cost")):
            miss = self.worst(quantity, "independent")
            if miss and abs(miss.error) > MATTERS:
                return f" Still, the mean and c² alone miss {name} by {describe(miss)}."
        return ""

    def _reach(self, rows: list[Row]) -> str:
        """How far a reassuring verdict goes, if it is not to the highest utilization."""
        if not self._with_sound_truth(rows):
            return ", as far as so short a trace can show"
        judged = [m.row.rho or 0 for m in misses(self.results, rows) if not m.truth.is_unsettled]
        asked = [row.rho or 0 for row in self.results.values("mean_wait", "simulation")]
        return (
            f", as far as can be judged (ρ up to {max(judged)})" if max(judged) < max(asked) else ""
        )

    @property
    def form(self) -> str:
        """Which form of I(ρ) was used, and why."""
        details, wanted = self.results.details, self.settings["fit"]
        form, waits = details["form"], details["fitted_to"].replace("simulation", "simulated")
        g = details["curves"][form]["parameter"]
        sentence = f"I(ρ) takes the {form} form"
        sentence += f"{'' if g is None else f' with g = {number(g, 4)}'}, from the {waits} waits."
        if self.results.statistic("limit_dispersion") is None:
            return f"{sentence} The other forms need an I_x."
        if wanted != form and self.results.value("fit_error", form) is not None:
            return f"{sentence} It was chosen for the least error on points left out."
        if wanted != form:
            return f"{sentence} There are too few points to compare forms."
        return sentence


def describe(miss: Miss) -> str:
    """For example "69% (erlang10 arrivals, ρ = 0.9)"."""
    row = miss.row
    law = "Poisson" if row.arrivals == "poisson" else row.arrivals
    cost = "" if row.backorder is None else f", b = {setting(row.backorder)}"
    return f"{percent(abs(miss.error), signed=False)} ({law} arrivals, ρ = {row.rho}{cost})"
