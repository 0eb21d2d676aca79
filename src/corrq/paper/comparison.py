"""A verdict on each published value. docs/results.md states the rules."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

from corrq.models.laws import Gamma
from corrq.paper.errata import erratum_for
from corrq.paper.inputs import ARRIVAL_STAGES, CALIBRATED, HOLDING, PRINTED, is_papers_model
from corrq.paper.layouts import LAYOUTS, arrival_settings
from corrq.paper.published import Cell, last_digit
from corrq.paper.replay import replay
from corrq.study.results import CaseResults, Row, label
from corrq.study.stages.queues import arrival_laws

Verdict = Literal["match", "erratum", "mismatch", "not_comparable"]

_CALIBRATION_ALLOWANCE = 0.015
_CALIBRATION_NOTE = "The time to failure is calibrated, so a difference of 1.5% is allowed."
_STOCK_ALLOWANCE = 0.005


@dataclass(frozen=True)
class Comparison:
    cell: Cell
    verdict: Verdict
    note: str
    ours: Row | None = None
    replayed: float | None = None

    def as_record(self) -> dict[str, object]:
        """A row of comparison.csv."""
        printed = {"published" if k == "value" else k: v for k, v in asdict(self.cell).items()}
        return printed | {
            "reproduced": self.ours.value if self.ours else None,
            "reproduced_half_width": self.ours.half_width if self.ours else None,
            "replayed": self.replayed,
            "verdict": self.verdict,
            "note": self.note,
        }


def compare(
    cells: Sequence[Cell], cases: Mapping[str, Any], results: Mapping[str, CaseResults]
) -> list[Comparison]:
    """Compare cells with the results of the selected cases, given those cases' settings."""
    comparisons = []
    for cell in cells:
        if difference := _difference(cell, cases.get(cell.case)):
            comparisons.append(Comparison(cell, "not_comparable", difference))
            continue
        ours = results[cell.case].row(cell.quantity, cell.method, *cell.place)
        if ours is None or ours.value is None:
            note = ours.note if ours else "This run leaves out that utilization or cost."
            comparisons.append(Comparison(cell, "not_comparable", note))
        elif not cell.is_simulated:
            comparisons.append(_computed(cell, cells, ours, results[cell.case]))
        elif cell.quantity == "base_stock":
            comparisons.append(Comparison(cell, *_simulated_level(cell, results[cell.case]), ours))
        else:
            comparisons.append(Comparison(cell, *_simulated(cell, ours), ours))
    return comparisons


def _difference(cell: Cell, case: Mapping[str, Any] | None) -> str | None:
    """How this run's queue differs from the cell's, if it does."""
    if case is None:
        return "The case is not selected."
    if not is_papers_model(cell.case, case["service"]):
        return "The case's model is not the paper's."
    layout = LAYOUTS[int(cell.table)]
    arrivals = arrival_settings(layout, case)
    if arrivals is None:
        return "This run leaves out that arrival law."
    law = arrival_laws({"arrivals": [arrivals]})[cell.arrivals]
    if law.with_mean(1.0) != Gamma(1.0, ARRIVAL_STAGES[cell.arrivals]):
        return "The arrival law is not the paper's."
    if layout.is_stock and case["stock"]["holding"] != HOLDING:
        return "The holding cost is not the paper's."
    return None


def _computed(cell: Cell, cells: Sequence[Cell], ours: Row, results: CaseResults) -> Comparison:
    replayed, rounding = replay(cell, cells)

    def agrees(printed: str) -> bool:
        if cell.quantity == "base_stock":
            return replayed == int(printed)
        allowed = max(
            last_digit(printed), 2e-4 * float(printed), rounding + last_digit(printed) / 2
        )
        return abs(replayed - float(printed)) <= allowed

    if agrees(cell.value):
        form = results.details["form"]
        changed = cell.method == "renewal" and form != PRINTED[cell.case].form
        note = f"`reproduced` uses the {form} form, which is not the paper's." if changed else ""
        return Comparison(cell, "match", note, ours, replayed)
    erratum = erratum_for(cell)
    if erratum and agrees(erratum.corrected):
        note = f"Should be {erratum.corrected}. {erratum.cause}"
        return Comparison(cell, "erratum", note, ours, replayed)
    return Comparison(cell, "mismatch", "The printed inputs do not give this.", ours, replayed)


def _simulated(cell: Cell, ours: Row) -> tuple[Verdict, str]:
    assert ours.value is not None
    if ours.half_width is None:
        return "not_comparable", "Our value has no interval."
    printed = float(cell.value)
    theirs = float(cell.half_width) or min(0.005, 0.02 * printed)
    allowed, note = 2 * math.hypot(theirs, ours.half_width), ""
    if cell.case == CALIBRATED:
        allowed, note = max(allowed, _CALIBRATION_ALLOWANCE * printed), _CALIBRATION_NOTE
    if abs(ours.value - printed) <= allowed:
        return "match", note
    gap = f"Ours differs by {ours.value - printed:+.3g}, and {allowed:.3g} is allowed."
    return "mismatch", f"{gap} {ours.note}".strip()


def _simulated_level(cell: Cell, results: CaseResults) -> tuple[Verdict, str]:
    curves = results.details["costs"][label(*cell.place)]
    costs, noise, level = curves["simulation"], curves["regret_half_width"], int(cell.value)
    if level >= len(costs):
        return "mismatch", "The published level is far above our optimum."
    regret = costs[level] / min(costs) - 1
    note = f"The published level costs {regret:.2%} more than our optimum." if regret else ""
    if regret <= _STOCK_ALLOWANCE:
        return "match", note
    if noise is None or regret - 2 * noise[level] / min(costs) <= _STOCK_ALLOWANCE:
        return "not_comparable", f"{note} This run is too short to tell whether that is noise."
    return "mismatch", note
