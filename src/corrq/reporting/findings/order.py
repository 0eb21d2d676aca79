"""Whether autocorrelation matters: the waits in order against those of the same times shuffled."""

from dataclasses import dataclass

from corrq.reporting.findings.accuracy import NEGLIGIBLE_WAIT
from corrq.reporting.words.names import where
from corrq.reporting.words.numbers import number, percent, within
from corrq.study.results import CaseResults, OrderEffect

#: Autocorrelation matters where shuffling moves some mean wait by more than this share.
MATTERS = 0.10


@dataclass(frozen=True)
class Order:
    results: CaseResults

    @property
    def effect(self) -> OrderEffect | None:
        """The largest effect that is both real and worth knowing of."""
        real = [e for e in self._judged if e.is_beyond_chance and e.size > MATTERS]
        return max(real, key=lambda effect: effect.size, default=None)

    @property
    def verdict(self) -> str:
        if self.effect:
            found = change(self.results, self.effect)
            return f"Autocorrelation matters here: {found}.{self._split(self.effect)}"
        largest = max(self._judged, key=lambda effect: effect.size, default=None)
        if largest is None:
            return (
                "No wait here is large and precise enough to say whether autocorrelation matters."
            )
        if largest.size <= MATTERS:
            return (
                f"Autocorrelation matters little here{self._reach}: putting the times in random "
                f"order moves no mean wait by more than {percent(largest.size, signed=False)}."
            )
        sample = "trace" if self.results.source else "run"
        return (
            f"This {sample} cannot show an effect of autocorrelation: "
            f"{change(self.results, largest)}, but chance alone could give that difference."
        )

    def _split(self, effect: OrderEffect) -> str:
        """Which stream's order it is, where both have one."""
        service, arrivals = (
            self.results.value("mean_wait", f"shuffled_{stream}", *effect.place)
            for stream in ("service", "arrivals")
        )
        if service is None or arrivals is None:
            return ""
        return (
            f" Shuffling only the service times gives {number(service, 3)}, and only the arrivals "
            f"{number(arrivals, 3)}."
        )

    @property
    def _judged(self) -> list[OrderEffect]:
        """Without waits that are negligible either way, and runs too short to judge by."""
        least = NEGLIGIBLE_WAIT * self.results.service.statistics.moments.mean
        return [
            effect
            for effect in self.results.order
            if effect.place.rho
            and max(effect.ordered, effect.shuffled) >= least
            and not effect.is_unsettled
        ]

    @property
    def _reach(self) -> str:
        """How far a reassuring verdict goes, if it is not to the highest utilization."""
        judged = [effect.place.rho or 0 for effect in self._judged]
        sound = [rho for rho in judged if not self.results.service.statistics.trace_cautions(rho)]
        if not sound:
            return ", as far as so short a trace can show"
        asked = max(effect.place.rho or 0 for effect in self.results.order)
        return f", as far as can be judged (ρ up to {max(sound)})" if max(sound) < asked else ""


def change(results: CaseResults, effect: OrderEffect) -> str:
    row = results.row("mean_wait", "simulation", *effect.place)
    interval, wait = row and row.interval, effect.ordered
    shuffled = within(effect.shuffled, interval, wait) if interval else number(effect.shuffled, 3)
    text = f"the mean wait is {within(wait, interval) if interval else number(wait, 3)}"
    text += f", against {shuffled} with the same times in random order"
    return f"{text} ({where(effect.place)})"
