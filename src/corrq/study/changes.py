"""Tell a change between two runs from their noise. docs/reference/commands.md states the rules."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

from corrq.methods import EXACT, PK, SIMULATION, SPITZER, TWO_MOMENTS, ZHOU_GANS
from corrq.statistics.intervals import t_quantile
from corrq.study.rows import ESTIMATE, OBSERVED

#: The chance that noise alone makes any simulated value of a whole run count as changed.
FALSE_ALARM = 0.01
_ROUNDING = 1e-7  # relative: two machines' linear algebra may differ by this much

_WHOLE_NUMBERS = ("base_stock", "base_stock_lost_sales", "capacity_needed", "servers_needed")
#: The decision whose real cost or loss each of these is.
_DECISIONS = {
    "incurred_cost": "base_stock",
    "incurred_cost_lost_sales": "base_stock_lost_sales",
    "incurred_loss": "capacity_needed",
}
#: The noise of these is in no proportion to that of the values behind them.
_OUT_OF_PROPORTION = ("ks_", "fit_", "arrival_dispersion", "server_hours", "replay_agrees")


class Key(NamedTuple):
    """A row of results.csv within its case."""

    arrivals: str
    rho: str
    backorder: str
    quantity: str
    method: str


class StoredValue(NamedTuple):
    value: float
    half_width: float | None


@dataclass(frozen=True)
class StoredRun:
    cases: dict[str, dict[Key, StoredValue]]  # each point of a sweep is a case
    replications: int
    sampled_share: float  # of the customers, which `spitzer` reads


class Change(NamedTuple):
    case: str
    key: Key
    before: float | None
    after: float | None
    verdict: Literal["same", "noise", "changed", "added", "removed"]


def changes_between(before: StoredRun, after: StoredRun) -> Iterator[Change]:
    """One for each value of either run."""
    cases = {
        name: (before.cases.get(name, {}), after.cases.get(name, {}))
        for name in before.cases | after.cases
    }
    tests = sum(
        old[key] != new[key] and old[key].half_width is not None
        for old, new in cases.values()
        for key in old.keys() & new.keys()
    )
    noise = _Noise(before, after, FALSE_ALARM / max(tests, 1))  # Bonferroni's bound
    for name, (old, new) in cases.items():
        case = _CaseInBoth(old, new, noise)
        for key in old | new:
            if key not in new:
                yield Change(name, key, old[key].value, None, "removed")
            elif key not in old:
                yield Change(name, key, None, new[key].value, "added")
            else:
                yield Change(name, key, old[key].value, new[key].value, case.verdict(key))


class _Noise:
    """Welch's test, in which noise exceeds the allowance with the probability `level`."""

    def __init__(self, before: StoredRun, after: StoredRun, level: float) -> None:
        self._degrees = [max(run.replications - 1, 1) for run in (before, after)]
        self._level, self._quantile = level, cache(t_quantile)
        self.of_spitzer = 1 / math.sqrt(min(before.sampled_share, after.sampled_share))

    def allowance(self, *half_widths: float) -> float:
        pairs = zip(half_widths, self._degrees, strict=True)
        variances = [((width / self._quantile(degrees)) ** 2, degrees) for width, degrees in pairs]
        total = sum(variance for variance, _ in variances)
        if total == 0:
            return 0.0
        pooled = 1 / sum((variance / total) ** 2 / degrees for variance, degrees in variances)
        return self._quantile(round(pooled), self._level) * math.sqrt(total)


class _CaseInBoth:
    def __init__(
        self, old: Mapping[Key, StoredValue], new: Mapping[Key, StoredValue], noise: _Noise
    ):
        self._noise = noise
        self._values = {key: (old[key].value, new[key].value) for key in old if key in new}
        self._allowances = {
            key: noise.allowance(old[key].half_width or 0.0, new[key].half_width or 0.0)
            for key in self._values
            if (old[key].half_width, new[key].half_width) != (None, None)
        }
        self._estimates = [key for key in self._allowances if key.method == ESTIMATE]
        self._implied = [key for key in self._allowances if key.method == "implied"]
        self._simulated = [
            key for key in self._allowances if key.method not in (ESTIMATE, "implied")
        ]
        #: The estimates that formulas use, for want of the model's exact values.
        self._moments = [
            key
            for key in self._estimates
            if key.quantity != "lag1" and key._replace(method=EXACT) not in self._values
        ]

    def verdict(self, key: Key) -> Literal["same", "noise", "changed"]:
        before, after = self._values[key]
        if math.isclose(before, after, rel_tol=_ROUNDING, abs_tol=1e-13):
            return "same"
        if key in self._allowances:
            return "noise" if abs(after - before) <= self._allowances[key] else "changed"
        decision = key._replace(quantity=_DECISIONS.get(key.quantity, ""))
        if decision in self._values and self.verdict(decision) != "same":
            return self.verdict(decision)

        sources = self._sources(key)
        verdicts = set(map(self.verdict, sources))
        if "changed" in verdicts or "noise" not in verdicts:
            return "changed"
        if key.method == "process" or key.quantity.startswith(_OUT_OF_PROPORTION):
            return "noise"
        allowed = max(self._borrowed(key, source) for source in sources)
        if key.method == SPITZER:
            allowed *= self._noise.of_spitzer
        if key.quantity in _WHOLE_NUMBERS:
            allowed += 1
        return "noise" if abs(after - before) <= allowed else "changed"

    def _borrowed(self, key: Key, source: Key) -> float:
        """A value may move by the same share as its source, and by as much if they are alike."""
        size, source_size = (max(map(abs, self._values[one])) for one in (key, source))
        allowance = self._allowances[source]
        in_proportion = allowance * size / source_size if source_size else 0.0
        is_alike = source[:3] == key[:3] and source.quantity in (key.quantity, _scale_of(key))
        return max(in_proportion, allowance) if is_alike else in_proportion

    def _sources(self, key: Key) -> list[Key]:
        """The values with a half-width whose noise reaches one that has none."""
        if key.method == SIMULATION or key.quantity == "utilization":  # which has a fitted wrap-up
            return self._simulated_beside(key)
        if key.method in (EXACT, ZHOU_GANS, OBSERVED):
            return []
        if key.quantity in _DECISIONS:
            is_exact = key._replace(method=EXACT) in self._values
            return [] if is_exact else self._simulated_beside(key)
        if key.method == ESTIMATE or key.quantity.startswith("ks_"):
            return self._estimates
        if key.method in (TWO_MOMENTS, PK):
            return self._moments
        if key.quantity in ("dispersion", "fit_parameter", "fit_error"):
            return self._implied + self._moments
        if key.method == SPITZER:  # which draws nothing, but may read a trace that was drawn
            is_same_trace = all(self.verdict(one) == "same" for one in self._estimates)
            return [] if is_same_trace else self._simulated_beside(key)
        return self._simulated_beside(key) + self._implied + self._moments

    def _simulated_beside(self, key: Key) -> list[Key]:
        """The same quantity by simulation, or else what was simulated of its queue or its case."""
        partners = (Key(*key[:3], name, SIMULATION) for name in (key.quantity, _scale_of(key)))
        return (
            [partner for partner in partners if partner in self._allowances]
            or [one for one in self._simulated if one[:3] == key[:3]]
            or self._simulated
        )


def _scale_of(key: Key) -> str:
    """A percentile near 0 can be 0 in every replication, so the mean wait shows its noise."""
    return "mean_wait" if key.quantity.startswith("wait_p") else key.quantity
