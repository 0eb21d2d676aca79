"""What the results say about a case, in words. The report and the terminal both use these."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from corrq.reporting.errors import Miss, worst_miss
from corrq.reporting.numbers import measured, number, percent, setting
from corrq.results import CaseResults

#: Autocorrelation matters where ignoring it moves some mean wait by more than this.
MATTERS = 0.10

_CHARACTERS = {
    "constant": "The service times are constant",
    "independent": "The service times are nearly independent",
    "positive": "The service times are positively autocorrelated",
    "negative": "The service times are negatively autocorrelated",
    "periodic": "The service times have a periodic pattern",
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
        return worst_miss(self.results, self.results.values(quantity, method, arrivals))

    @property
    def cautions(self) -> bool:
        """Whether any simulated value comes with a caution."""
        return any(row.note for row in self.results if row.method == "simulation")

    @property
    def character(self) -> str:
        """The kind of dependence, with the numbers that show it."""
        details, scv = self.results.details, self.results.moments()[1]
        if details["character"] == "drifting":
            return self._drift
        sentence = _CHARACTERS[details["character"]]
        if scv == 0:
            return f"{sentence}."
        limit = self.results.row("limit_dispersion", "exact") or self.results.row(
            "limit_dispersion", "estimate"
        )
        assert limit is not None
        assert limit.value is not None
        value = " ".join(measured(limit.value, limit.half_width)) if limit.half_width else None
        sentence += f": I_x is {value or number(limit.value, 3)} against c² = {number(scv, 3)}."
        if details["character"] == "independent" and details["count"] < 2000:
            sentence += f" With {details['count']:,} values, only strong dependence would show."
        return sentence

    @property
    def _drift(self) -> str:
        details = self.results.details
        curve, longest = details["dispersion_curve"], details["block_lengths"][-1]
        growth = (
            f"the index of dispersion climbs from {number(curve[0], 3)} to {number(curve[-1], 3)} "
            f"at blocks of {longest:,} values and does not level off"
        )
        if not self.source:
            return f"The run is too short for this model's memory: {growth}."
        return (
            f"The trace drifts, or its memory is as long as the trace itself: {growth}. "
            "So I_x does not exist for it, and no fit is anchored on one."
        )

    @property
    def importance(self) -> str:
        """Whether autocorrelation matters here."""
        character = self.results.details["character"]
        # Only under Poisson arrivals is all of the error due to the order of the service times.
        is_plain = character in ("independent", "constant")
        miss = self.worst("mean_wait", "independent", "poisson" if is_plain else None)
        if miss is None:
            return (
                "No wait here is large and precise enough to say whether autocorrelation matters."
            )
        size = f"assuming independence misses the mean wait by up to {describe(miss)}"
        noise = (miss.truth.half_width or 0) / (miss.truth.value or 1)
        if abs(miss.error) <= MATTERS:
            return f"Autocorrelation matters little here: {size}."
        if abs(miss.error) <= 2 * noise:
            return f"The run is too short to say whether autocorrelation matters: {size}."
        if is_plain:
            return f"In this order of the values, {size}, which chance alone may explain."
        return f"Autocorrelation matters here: {size}."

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
