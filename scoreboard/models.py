"""Random models of service times, in families that cover every kind and sign of correlation."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from corrq._support.messages import argument
from corrq._support.streams import random_stream
from corrq.models.process import PROCESSES, Process
from corrq.study.config.services import AnyProcess

Settings = dict[str, Any]


@dataclass(frozen=True)
class RandomModel:
    """`settings` can be pasted into a configuration as a case's `service`."""

    number: int
    family: str
    settings: Settings

    @property
    def process(self) -> Process:
        return argument("service", self.settings, AnyProcess)


def random_model(seed: int, number: int, purpose: str = "model") -> RandomModel:
    """The families take turns, and a model depends on nothing but the seed and its number."""
    family = list(FAMILIES)[number % len(FAMILIES)]
    rng = random_stream(seed, "scoreboard", purpose, number)
    return RandomModel(number, family, FAMILIES[family](rng))


def own_models(first_number: int, configured: Sequence[Process]) -> list[RandomModel]:
    """A user's processes: as the cases have them, or else with their default parameters."""
    models = [one.model_dump() for one in configured if one.kind in PROCESSES.sources]
    for kind in PROCESSES.sources:
        needs_parameters = any(key.is_required() for key in PROCESSES[kind].model_fields.values())
        if not needs_parameters and all(one.kind != kind for one in configured):
            models.append({"kind": kind})
    return [RandomModel(n, one["kind"], one) for n, one in enumerate(models, first_number)]


def sampled_model(seed: int, number: int) -> RandomModel:
    """For the study of intervals, which adds the families that are hardest to estimate."""
    families = FAMILIES | _HEAVY_TAILED
    family = list(families)[number % len(families)]
    rng = random_stream(seed, "scoreboard", "sampled model", number)
    return RandomModel(number, family, families[family](rng))


def _between(rng: Generator, low: float, high: float) -> float:
    """Uniform in the logarithm, to three digits."""
    return float(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.3g}")


def _law(rng: Generator, mean: float, kinds: int = 7) -> Settings:
    """One of the first `kinds` families. The first four have quantiles in closed form."""
    stages = int(rng.integers(2, 9))
    laws: list[Settings] = [
        {"kind": "exponential", "rate": 1 / mean},
        {"kind": "uniform", "low": mean / 4, "high": 7 * mean / 4},
        {"kind": "weibull", "mean": mean, "shape": _between(rng, 0.7, 3)},
        {"kind": "lognormal", "mean": mean, "scv": _between(rng, 0.1, 2)},
        {"kind": "erlang", "stages": stages, "rate": stages / mean},
        {"kind": "gamma", "mean": mean, "scv": _between(rng, 0.1, 3)},
        {"kind": "hyperexponential", "mean": mean, "scv": _between(rng, 1.5, 5)},
    ]
    return laws[rng.integers(kinds)]


def _independent(rng: Generator) -> Settings:
    return {"kind": "independent", "distribution": _law(rng, 1.0)}


def _tes(rng: Generator, drift: float, reach: float) -> Settings:
    low, high = round(drift - reach, 3), round(drift + reach, 3)
    return {"kind": "tes", "low": low, "high": high, "marginal": _law(rng, 1.0, kinds=4)}


def _symmetric_tes(rng: Generator) -> Settings:
    return _tes(rng, 0.0, _between(rng, 0.1, 0.4))


def _sawtooth_tes(rng: Generator) -> Settings:
    """Slow rises and sudden falls, or the reverse."""
    drift = _between(rng, 0.03, 0.2) * float(rng.choice([-1, 1]))
    return _tes(rng, drift, _between(rng, 0.05, 0.25))


def _alternating_tes(rng: Generator) -> Settings:
    """Steps of nearly half a turn, so that neighbours are negatively correlated."""
    reach = _between(rng, 0.03, 0.12)
    return _tes(rng, (0.5 - reach) * float(rng.choice([-1, 1])), reach)


def _superposition(rng: Generator) -> Settings:
    streams = [
        {"count": int(rng.integers(2, 5)), "distribution": _law(rng, _between(rng, 1, 5))}
        for _ in range(rng.integers(1, 3))
    ]
    return {"kind": "superposition", "streams": streams}


def _mmpp(rng: Generator) -> Settings:
    states = range(rng.integers(2, 5))
    generator = [[_between(rng, 0.01, 0.3) for _ in states] for _ in states]
    for i in states:
        generator[i][i] = -sum(generator[i][j] for j in states if j != i)
    rates = [_between(rng, 0.2, 5) for _ in states]
    return {"kind": "mmpp", "generator": generator, "rates": rates}


def _switching(rng: Generator, suppliers: int, step: int, chance: float) -> Settings:
    """The chain moves `step` suppliers on with this chance, and otherwise to any other."""
    likely = np.roll(np.eye(suppliers), step, axis=1)
    transitions = chance * likely + (1 - chance) / (suppliers - 1) * (1 - likely)
    laws = [_law(rng, _between(rng, 0.2, 5)) for _ in range(suppliers)]
    return {"kind": "switching", "transitions": transitions.tolist(), "distributions": laws}


def _persistent_suppliers(rng: Generator) -> Settings:
    return _switching(rng, int(rng.integers(2, 5)), 0, 1 - _between(rng, 0.02, 0.3))


def _alternating_suppliers(rng: Generator) -> Settings:
    return _switching(rng, 2, 1, 1 - _between(rng, 0.02, 0.3))


def _periodic_suppliers(rng: Generator) -> Settings:
    return _switching(rng, int(rng.integers(3, 9)), 1, 1.0)


def _failures(rng: Generator) -> Settings:
    life = _between(rng, 2, 40)
    return {
        "kind": "failures",
        "processing": _law(rng, 1.0),
        "time_to_failure": _law(rng, life),
        "repair": _law(rng, life * _between(rng, 0.1, 0.6)),
    }


def _heavy_tailed(rng: Generator) -> Settings:
    laws: list[Settings] = [
        {"kind": "lognormal", "mean": 1, "scv": _between(rng, 3, 15)},
        {"kind": "weibull", "mean": 1, "shape": _between(rng, 0.35, 0.6)},
    ]
    return {"kind": "independent", "distribution": laws[rng.integers(2)]}


def _lognormal_arta(rng: Generator) -> Settings:
    marginal = {"kind": "lognormal", "mean": 1, "scv": _between(rng, 0.3, 4)}
    return {"kind": "arta", "coefficients": [1 - _between(rng, 0.05, 0.5)], "marginal": marginal}


_HEAVY_TAILED = {"heavy-tailed": _heavy_tailed, "lognormal ARTA": _lognormal_arta}
FAMILIES: dict[str, Callable[[Generator], Settings]] = {
    "independent": _independent,
    "symmetric TES": _symmetric_tes,
    "sawtooth TES": _sawtooth_tes,
    "alternating TES": _alternating_tes,
    "superposition": _superposition,
    "MMPP": _mmpp,
    "persistent suppliers": _persistent_suppliers,
    "alternating suppliers": _alternating_suppliers,
    "periodic suppliers": _periodic_suppliers,
    "failures": _failures,
}
