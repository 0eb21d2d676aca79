"""A verdict on each published value. docs/reference/results.md states the rules."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Literal

from corrq._support.files import csv_text
from corrq.methods import RENEWAL, SIMULATION
from corrq.paper.errata import EXACT_LIMITS, erratum_for
from corrq.paper.inputs import ARRIVAL_STAGES, CALIBRATED, HOLDING, PRINTED, is_papers_model
from corrq.paper.layouts import LAYOUTS, arrivals_of
from corrq.paper.published import Cell, last_digit, tolerance
from corrq.statistics.curves import UTILIZATIONS
from corrq.study.config.model import Case
from corrq.study.results import CaseResults
from corrq.study.rows import Row

CellVerdict = Literal["match", "explained", "erratum", "mismatch", "not_comparable"]

_CALIBRATION_NOTE = "The time to failure is calibrated, so a difference of 1.5% is allowed."
_STOCK_ALLOWANCE = 0.005


@dataclass(frozen=True)
class ComparedCell:
    cell: Cell
    verdict: CellVerdict
    note: str
    ours: Row | None = None
    replayed: float | None = None


def compare(
    cells: Sequence[Cell], cases: Mapping[str, Case], results: Mapping[str, CaseResults]
) -> list[ComparedCell]:
    """Compare cells with the results of the selected cases."""
    comparisons = []
    for cell in cells:
        if difference := _other_queue(cell, cases.get(cell.case)):
            comparisons.append(ComparedCell(cell, "not_comparable", difference))
            continue
        found = results[cell.case]
        ours = found.row(cell.quantity, cell.method, *cell.place)
        if ours is None or ours.value is None:
            note = ours.note if ours else "This run leaves out that utilization or cost."
            comparisons.append(ComparedCell(cell, "not_comparable", note))
        elif difference := _other_inputs(cell, found):
            comparisons.append(ComparedCell(cell, "not_comparable", difference, ours))
        elif not cell.is_simulated:
            comparisons.append(_computed(cell, cells, ours, found))
        elif cell.quantity == "base_stock":
            comparisons.append(ComparedCell(cell, *_simulated_level(cell, ours, found), ours))
        else:
            comparisons.append(ComparedCell(cell, *_simulated(cell, ours), ours))
    return comparisons


def comparison_csv(comparisons: Sequence[ComparedCell]) -> str:
    printed = ["published" if field.name == "value" else field.name for field in fields(Cell)]
    records = [
        dict(zip(printed, asdict(one.cell).values(), strict=True))
        | {
            "reproduced": one.ours and one.ours.value,
            "reproduced_half_width": one.ours and one.ours.half_width,
            "replayed": one.replayed,
            "verdict": one.verdict,
            "note": one.note,
        }
        for one in comparisons
    ]
    return csv_text(list(records[0]), records)


def _other_queue(cell: Cell, case: Case | None) -> str | None:
    """How this run's queue differs from the cell's, if it does."""
    if case is None:
        return "The case is not selected."
    if not is_papers_model(cell.case, case.model):
        return "The case's model is not the paper's."
    if case.server_count > 1:
        return "The paper has one server."
    layout = LAYOUTS[int(cell.table)]
    arrivals = arrivals_of(layout, case)
    if arrivals is None:
        return "This run leaves out that arrival law."
    if not arrivals.is_erlang(ARRIVAL_STAGES[cell.arrivals]):
        return "The arrival law is not the paper's."
    if layout.is_stock and case.stock and case.stock.holding != HOLDING:
        return "The holding cost is not the paper's."
    return None


def _other_inputs(cell: Cell, results: CaseResults) -> str | None:
    """Why our value of the same queue cannot be held to the cell's, if it cannot."""
    if cell.method == RENEWAL:
        return other_fit(results)
    return _no_intervals(results) if cell.method == "implied" else None


def other_fit(results: CaseResults) -> str | None:
    """Why our I(ρ) cannot be held to the paper's, if it cannot."""
    fit = results.fit
    assert fit
    if fit.form != PRINTED[results.name].form:
        return f"Ours uses the {fit.form} form of I(ρ), which is not the paper's."
    if tuple(fit.forms[fit.form].curve.utilizations) != UTILIZATIONS:
        return "Our I(ρ) is fitted at other utilizations than the paper's."
    return _no_intervals(results)


def _no_intervals(results: CaseResults) -> str | None:
    assert results.fit
    waits = results.values("mean_wait", SIMULATION, "poisson")
    if results.fit.fitted_to == SIMULATION and all(wait.half_width is None for wait in waits):
        return "Our value rests on simulated waits that have no interval."
    return None


def _computed(cell: Cell, cells: Sequence[Cell], ours: Row, results: CaseResults) -> ComparedCell:
    from corrq.paper.allowance import expected_range  # the solvers, which a reader does without
    from corrq.paper.recompute import recompute

    replayed, rounding = recompute(cell, cells)

    def slack(printed: str) -> float:
        allowed = max(tolerance(printed), rounding + last_digit(printed) / 2)
        return 0.0 if cell.quantity == "base_stock" else allowed

    def verdict(verdict: CellVerdict, note: str) -> ComparedCell:
        return ComparedCell(cell, verdict, note, ours, replayed)

    erratum = erratum_for(cell)
    right = erratum.corrected if erratum else cell.value
    if abs(replayed - float(right)) > slack(right):
        return verdict("mismatch", "The printed inputs do not give this.")

    assert ours.value is not None
    differs = abs(ours.value - float(right)) > slack(right)
    limit = EXACT_LIMITS.get(cell.case) if cell.method == RENEWAL and differs else None
    low, high = expected_range(cell, cells, results, limit)
    if not low - slack(right) <= ours.value <= high + slack(right):
        return verdict("mismatch", f"Ours should lie between {low:.6g} and {high:.6g}.")
    theirs = PRINTED[cell.case].limit_dispersion
    cause = f"Ours uses the exact I_x of {limit}, where the paper has {theirs}." if limit else ""
    if erratum:
        return verdict("erratum", f"Should be {right}. {erratum.remark} {cause}".strip())
    return verdict("explained" if limit else "match", cause)


def _simulated(cell: Cell, ours: Row) -> tuple[CellVerdict, str]:
    from corrq.paper.allowance import simulated_allowance

    assert ours.value is not None
    if ours.half_width is None:
        return "not_comparable", "Our value has no interval."
    gap, allowed = ours.value - float(cell.value), simulated_allowance(cell, ours.half_width)
    if abs(gap) <= allowed:
        return "match", _CALIBRATION_NOTE if cell.case == CALIBRATED else ""
    note = f"Ours differs by {gap:+.3g}, and {allowed:.3g} is allowed. {ours.note}"
    return "mismatch", note.strip()


def _simulated_level(cell: Cell, ours: Row, results: CaseResults) -> tuple[CellVerdict, str]:
    curves = next(curves for curves in results.stock if curves.place == ours.place)
    costs, noise = curves.costs[SIMULATION], curves.regret_half_widths.get(SIMULATION)
    theirs, our_level = int(cell.value), int(ours.value or 0)
    if max(theirs, our_level) >= len(costs) or costs[our_level] > (1 + 1e-9) * min(costs):
        return "mismatch", "One of the two levels is far from the least cost."
    regret = costs[theirs] / costs[our_level] - 1
    note = f"The published level costs {regret:.2%} more than our optimum." if regret else ""
    if regret <= _STOCK_ALLOWANCE:
        return "match", note
    if noise is None or regret - 2 * noise[theirs] / min(costs) <= _STOCK_ALLOWANCE:
        return "not_comparable", f"{note} This run is too short to tell whether that is noise."
    return "mismatch", note
