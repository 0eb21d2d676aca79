"""Everything that is estimated from a trace."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from corrq._support.arrays import Floats
from corrq.statistics.estimation.drift import BatchMeans, swings_back
from corrq.statistics.estimation.limit import dispersion_curve, estimate_limit, levels_off
from corrq.statistics.estimation.memory import LongMemory, find_long_memory
from corrq.statistics.estimation.sections import Sections, measure_sections
from corrq.statistics.intervals import half_widths

Character = Literal["constant", "drifting", "independent", "periodic", "positive", "negative"]

#: A trace is nearly independent if its dispersion curve stays within this factor of c².
NEARLY_INDEPENDENT = 1.2
STATISTICS = ("mean", "scv", "lag1", "limit_dispersion")


@dataclass(frozen=True)
class Estimate:
    """Statistics of a trace. What the trace cannot tell is None.

    Attributes
    ----------
    count, mean, scv, lag1
        The number of values, their mean, their c² and their autocorrelation at lag 1.
    limit_dispersion
        I_x. It is None if the trace drifts, or is too short for its dispersion curve to level off.
    limit_dispersion_interval
        The 95% interval for I_x. Its upper end is infinite if the memory seems long.
    half_widths
        Those of the 95% intervals for `mean`, `scv`, `lag1` and `limit_dispersion`, by name.
    character
        "drifting" if the level moves over the whole trace; "independent" if the dispersion curve
        stays near c²; "periodic" if the autocorrelation swings back, or the curve rises and then
        falls far; else "positive" or "negative", as the curve lies above or below c². Times that
        are all equal are "constant".
    autocorrelation
        The autocorrelations, from lag 1.
    block_lengths, dispersion_curve
        Lengths b, and for each D(b) = Var(sum of b values) / (b mean²).
    """

    count: int
    mean: float
    scv: float
    lag1: float | None
    limit_dispersion: float | None
    half_widths: dict[str, float]
    character: Character
    autocorrelation: list[float]
    block_lengths: list[int]
    dispersion_curve: list[float]
    dominance: float = 0.0  # the largest value, over the root of the sum of all the squares
    long_memory: LongMemory | None = None  # if the dispersion curve seems to be still rising

    @property
    def limit_dispersion_interval(self) -> tuple[float, float] | None:
        """The 95% interval for I_x. It reaches higher, the more the variance rests on one value.

        Its upper end is infinite if the trace seems to have a long memory.
        """
        value, width = self.limit_dispersion, self.half_widths.get("limit_dispersion")
        if value is None or width is None:
            return None
        low = value * math.exp(-width / value) if value else 0.0
        return low, math.inf if self.long_memory else value + width * (1 + 2 * self.dominance)

    @property
    def drifts_for_certain(self) -> bool:
        """Whether the trace drifts in a way that a long memory does not explain."""
        is_explained = self.long_memory and self.long_memory.explains_drift
        return self.character == "drifting" and not is_explained

    def __repr__(self) -> str:
        values = {name: getattr(self, name) for name in STATISTICS}
        shown = [f"{name}={'None' if x is None else f'{x:.4g}'}" for name, x in values.items()]
        return f"Estimate({self.count:,} values, {self.character}, {', '.join(shown)})"


def estimate_traces(traces: Sequence[Floats]) -> Estimate:
    """Estimate from one trace, or from independent replications of equal length."""
    sections = measure_sections(traces)
    lengths = sections.block_lengths.tolist()
    products = sections.products.mean(axis=0)
    scv = float(products[0])
    if scv < 1e-13:
        flat = [0.0] * len(lengths)
        return Estimate(
            sections.count, sections.mean, 0.0, None, 0.0, {}, "constant", [], lengths, flat
        )

    autocorrelation = products[1:] / scv
    character = _character(sections, scv, autocorrelation)
    is_level = levels_off(sections)
    if len(traces) == 1:  # replications come from a model, which is stationary
        batches = BatchMeans(traces[0], sections.mean)
        character = _with_slow_movements(character, batches, scv, is_level)
    limit = estimate_limit(sections) if is_level and character != "drifting" else None
    widths = _half_widths(sections, scv, float(autocorrelation[0])) if limit else {}
    return Estimate(
        count=sections.count,
        mean=sections.mean,
        scv=scv,
        lag1=float(autocorrelation[0]),
        limit_dispersion=limit.value if limit else None,
        half_widths=widths | {"limit_dispersion": limit.half_width} if limit else widths,
        character=character,
        autocorrelation=autocorrelation.tolist(),
        block_lengths=lengths,
        dispersion_curve=dispersion_curve(sections).tolist(),
        dominance=sections.largest / sections.mean / math.sqrt(sections.count * (1 + scv)),
        long_memory=find_long_memory(traces[0]) if len(traces) == 1 else None,
    )


def _half_widths(sections: Sections, scv: float, lag1: float) -> dict[str, float]:
    """By the delta method, with the sections as replications."""
    square, product = sections.products[:, 0], sections.products[:, 1]
    influences = {
        "mean": sections.mean * sections.deviation,
        "scv": square - 2 * scv * sections.deviation,
        "lag1": (product - lag1 * square) / scv,
    }
    widths = half_widths(np.transpose(list(influences.values())))
    assert widths is not None
    return dict(zip(influences, widths.tolist(), strict=True))


def _with_slow_movements(
    seen: Character, batches: BatchMeans, scv: float, is_level: bool
) -> Character:
    """Correct the character for what moves too slowly for the dispersion curve to show."""
    if batches.has_trend(scv):
        return "drifting"
    if is_level and seen != "positive":
        return seen
    if batches.repeats:
        return "periodic"
    return "drifting" if batches.wanders and not is_level else "positive"


def _character(sections: Sections, scv: float, autocorrelation: Floats) -> Character:
    """Compare the curve with c², where it departs by more than an independent trace's would."""
    b = sections.block_lengths
    departure = np.log(np.maximum(dispersion_curve(sections) / scv, 1e-6))
    noise = np.sqrt(4 / 3 * (b - 1 / b) / sections.count)
    beyond = np.abs(departure) - np.maximum(np.log(NEARLY_INDEPENDENT), 4 * noise)
    if beyond.max() <= 0:
        return "independent"
    rises, falls = (beyond[departure > 0] > 0).any(), (beyond[departure < 0] > 0).any()
    collapses = departure.max() - departure[-3:].max() > np.log(4)
    if (rises and (falls or collapses)) or swings_back(autocorrelation):
        return "periodic"
    return "positive" if rises else "negative"
