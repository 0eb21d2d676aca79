"""The paper's models, and the inputs that it prints for its own calculations."""

from dataclasses import dataclass
from typing import Any, Literal

from corrq.models import Process
from corrq.paper.published import last_digit


@dataclass(frozen=True)
class Printed:
    service: dict[str, Any]  # the model, against which a configuration is checked for changes
    rate: float  # μ_x
    limit_dispersion: float
    lag1: float
    form: Literal["power", "log"]
    parameter: float
    #: p, μ and k of the Eq. 4 fit that ignores autocorrelation.
    ignoring: tuple[float, float, int] | None = None
    rate_rounding: float = 0.0  # half a unit of the last digit, where μ_x is rounded
    scv_rounding: float = 0.0  # likewise, for the c² behind `ignoring`

    @property
    def limit_rounding(self) -> float:
        """One unit of the last printed digit of I_x."""
        return last_digit(str(self.limit_dispersion))

    @property
    def scv(self) -> float:
        """The c² of the columns that ignore autocorrelation. M/M/1 and GI/M/1 have 1."""
        if not self.ignoring:
            return 1.0
        p, _, k = self.ignoring
        return (p * k * (k + 1) + 2 * (1 - p)) / (p * k + 1 - p) ** 2 - 1


def _erlang(stages: int, rate: float) -> dict[str, Any]:
    return {"kind": "erlang", "stages": stages, "rate": rate}


def _failures(**time_to_failure: float) -> dict[str, Any]:
    return {
        "kind": "failures",
        "processing": _erlang(5, 5),
        "time_to_failure": {"kind": "weibull", **time_to_failure},
        "repair": {"kind": "uniform", "low": 17 / 12, "high": 23 / 12},
    }


_TES = {"kind": "tes", "low": -0.2, "high": 0.2, "marginal": {"kind": "exponential", "rate": 0.8}}
_SUPERPOSED = {
    "kind": "superposition",
    "streams": [
        {"count": 5, "distribution": _erlang(2, 0.2)},
        {"count": 5, "distribution": _erlang(3, 0.3)},
    ],
}
_MMPP = {"kind": "mmpp", "generator": [[-0.03, 0.03], [0.16, -0.16]], "rates": [0.2, 4]}
_SUPPLIERS = {
    "kind": "switching",
    "transitions": [[0.85, 0.15], [0.15, 0.85]],
    "distributions": [{"kind": "deterministic", "value": 0.02}, _erlang(5, 40)],
}
_CALIBRATED_MODEL = _failures(shape=2.253, mean=3.334)

CALIBRATED = "failures"  # the case whose model is ours, since the printed one is wrong
#: The share by which a wait or a cost of that case may differ from the authors'.
CALIBRATION = 0.015
ZHOU_GANS_LAG1 = 0.18  # of the two suppliers, were their times exponential
FAILURES_AS_PRINTED = _failures(shape=0.5, scale=1.667)
PRINTED = {
    "tes": Printed(_TES, 0.8, 3.5698, 0.32, "power", 1.366372),
    "superposed": Printed(_SUPERPOSED, 1, 0.417, -0.08, "power", 0.83117),
    "mmpp": Printed(_MMPP, 0.8, 26.264, 0.33, "log", 10.60787),
    "suppliers": Printed(
        _SUPPLIERS, 13.793, 3.388, 0.44, "power", 1.7876, (0.4286, 19.70499, 2), 5e-4, 5e-3
    ),
    "failures": Printed(
        _CALIBRATED_MODEL, 0.6667, 0.2844, -0.14326, "power", 0.154254, (0.82734, 1.76978, 3), 5e-5
    ),
}
#: Eq. 3, by the number of stages.
ARRIVAL_STAGES = {"poisson": 1, "erlang2": 2, "erlang10": 10}
HOLDING = 1


def is_papers_model(case: str, model: Process | None) -> bool:
    """Whether a case of this name still has the service process that the paper gave it."""
    service = model.model_dump(exclude_none=True) if model else {}
    if case == "failures_as_printed":
        return _same(service, FAILURES_AS_PRINTED)
    return case in PRINTED and _same(service, PRINTED[case].service)


def _same(ours: Any, theirs: Any) -> bool:
    if isinstance(theirs, dict):
        return ours.keys() == theirs.keys() and all(_same(ours[k], theirs[k]) for k in theirs)
    if isinstance(theirs, list):
        return len(ours) == len(theirs) and all(map(_same, ours, theirs))
    if isinstance(theirs, str):
        return bool(ours == theirs)
    return bool(abs(ours - theirs) <= 1e-6 * abs(theirs))
