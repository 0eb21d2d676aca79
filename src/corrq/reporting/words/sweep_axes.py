"""What a sweep's figures plot against."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from corrq.reporting.contents import sweep_figures, sweep_keys
from corrq.reporting.findings.sweep import MEASURES, PointSummary
from corrq.reporting.words.names import arrivals_name, label_of
from corrq.reporting.words.numbers import number, setting
from corrq.study.config.sweeps import steps_of

_LONGEST_TEXT = 16


@dataclass(frozen=True)
class Axis:
    """One key, or several that move together. Each of its values is a level."""

    label: str
    level_of: dict[int, int]  # by the point's number. Levels count from 0, from left to right.
    texts: list[str]
    positions: list[float] | None  # None where the levels are only names
    is_path: bool  # a line from level to level means something
    short_label: str = ""

    def naming(self, level: int) -> str:
        return f"{self.short_label or self.label} = {self.texts[level]}"


@dataclass(frozen=True)
class Projection:
    """The points of one figure or table."""

    shown: list[PointSummary]
    keys: list[str]
    axes: list[Axis]  # at least one, those with the most levels first

    @classmethod
    def of(cls, kind: str, every: Sequence[PointSummary]) -> "Projection":
        """Points that differ in nothing that bears on it count once."""
        keys = sweep_keys(kind, every[0].point.values) or list(every[0].point.values)
        distinct: dict[tuple[str, ...], PointSummary] = {}
        for one in every:
            distinct.setdefault(tuple(one.point.values[key] for key in keys), one)
        shown = list(distinct.values())
        together: dict[tuple[int, ...], list[str]] = {}  # keys that divide the points alike
        for key in keys:
            together.setdefault(tuple(_codes(shown, key)), []).append(key)
        varied = [codes for codes in together if any(codes)] or list(together)
        axes = [_axis(shown, together[codes], codes) for codes in varied]
        axes.sort(key=lambda axis: (-len(axis.texts), not axis.is_path))
        return cls(shown, keys, axes)

    @property
    def drawn(self) -> list[PointSummary]:
        """A figure has room for two axes. Any others are held where the first point has them."""
        return [
            one
            for one in self.shown
            if all(axis.level_of[one.point.number] == axis.level_of[1] for axis in self.held)
        ]

    @property
    def spanned(self) -> list[Axis]:
        """If one axis tells all the points apart, a second would add nothing."""
        return self.axes[: 1 if len(self.axes[0].texts) == len(self.shown) else 2]

    @property
    def held(self) -> list[Axis]:
        return self.axes[2:] if len(self.spanned) == 2 else []

    def naming(self, one: PointSummary) -> str:
        return ", ".join(axis.naming(axis.level_of[one.point.number]) for axis in self.axes)

    def where(self, place: str, is_short: bool = False) -> str:
        """For example "Erlang-10 arrivals, ρ = 0.9", less whatever differs among the points."""
        places = [one.places[place] for one in self.shown if place in one.places]
        names, loads, costs, _ = (set(values) for values in zip(*places, strict=True))
        own = ["stock", "arrivals"] if place in ("stock", "lost_sales") else ["arrivals"]
        if any(steps_of(key)[: len(own)] == own for key in self.shown[0].point.values):
            names = set()
        noun = "" if is_short else " arrivals"
        parts = [f"{arrivals_name(name)}{noun}" for name in names if len(names) == 1]
        parts += [f"ρ = {setting(rho)}" for rho in loads if len(loads) == 1 and rho]
        cost = "lost sale" if place == "lost_sales" else "b"
        parts += [f"{cost} = {setting(b)}" for b in costs if len(costs) == 1 and b is not None]
        return ", ".join(parts)


def projections_of(shown: Sequence[PointSummary]) -> dict[str, Projection]:
    """For each figure that the sweep gets. Its tables are among them."""
    kinds = sweep_figures([one.point for one in shown])
    return {kind: Projection.of(kind, shown) for kind in kinds}


def statistic_label(quantity: str) -> str:
    return "Lag-1" if quantity == "lag1" else label_of(quantity)


def as_number(text: str) -> float | None:
    """The number in this JSON, which may be alone in a list."""
    value = json.loads(text)
    value = value[0] if isinstance(value, list) and len(value) == 1 else value
    try:
        return None if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        return None


def short_texts(shown: Sequence[PointSummary], key: str) -> list[str]:
    """Each point's value of this key. Where one is too long to show, they count as #1, #2, ..."""
    if is_numbered(shown, key):
        return [f"#{code + 1}" for code in _codes(shown, key)]
    return [_text(one.point.values[key]) for one in shown]


def is_numbered(shown: Sequence[PointSummary], key: str) -> bool:
    return any(len(_text(one.point.values[key])) > _LONGEST_TEXT for one in shown)


def _text(value: str) -> str:
    return value.strip('"') if (x := as_number(value)) is None else setting(x)


def _codes(shown: Sequence[PointSummary], key: str) -> list[int]:
    seen: dict[str, int] = {}
    return [seen.setdefault(one.point.values[key], len(seen)) for one in shown]


def _axis(shown: Sequence[PointSummary], keys: list[str], codes: Sequence[int]) -> Axis:
    """A single number stands for itself. All else is placed by what it produces, if that tells."""
    numbers = {key: [as_number(one.point.values[key]) for one in shown] for key in keys}
    scales = {key: x for key in keys if (x := _by_level(numbers[key], codes))}
    stream = {"service": "service times", "arrivals": "gaps"}.get(root := steps_of(keys[0])[0])
    if root == "service" and shown[0].point.values[keys[0]].startswith('"'):
        stream = None  # a file or a group is best known by its name
    produced, short_labels = {}, {}
    for quantity in getattr(shown[0], root) if stream else ():
        if x := _by_level([getattr(one, root).get(quantity) for one in shown], codes):
            label = f"{statistic_label(quantity)} of the {stream}"
            produced[label] = x
            if root == "service":  # which goes without saying
                short_labels[label] = statistic_label(quantity)
    choices = scales | produced if len(keys) == 1 else produced | scales
    numbered = [one.point.number for one in shown]
    if not choices:
        texts = dict(zip(codes, short_texts(shown, keys[0]), strict=True))
        return Axis(
            keys[0], dict(zip(numbered, codes, strict=True)), [*texts.values()], None, False
        )

    label, positions = next(iter(choices.items()))
    order = sorted(range(len(positions)), key=positions.__getitem__)
    rank = {code: level for level, code in enumerate(order)}
    rises = [{a < b for a, b in pairwise(x[code] for code in order)} for x in scales.values()]
    positions = sorted(positions)
    return Axis(
        label,
        {point: rank[code] for point, code in zip(numbered, codes, strict=True)},
        [setting(x) if label in keys else number(x, 3) for x in positions],
        positions,
        is_path=len(positions) > 1 and all(len(directions) == 1 for directions in rises),
        short_label=short_labels.get(label, ""),
    )


def _by_level(values: Sequence[float | None], codes: Sequence[int]) -> list[float]:
    """The value at each level, if each has one value of its own."""
    pairs = {(code, x and float(f"{x:.9g}")) for code, x in zip(codes, values, strict=True)}
    found = {code: x for code, x in pairs if x is not None}
    is_own = len(pairs) == len(set(found.values())) == max(codes) + 1
    return [found[code] for code in sorted(found)] if is_own else []


def is_heat_map(kind: str, projection: Projection) -> bool:
    """For errors, where a second axis has more levels than a row of panels can hold."""
    axes = projection.spanned
    return MEASURES[kind][0].is_error and len(axes) == 2 and len(axes[1].texts) > 3
