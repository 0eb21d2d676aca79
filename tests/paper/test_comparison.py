from collections import Counter
from dataclasses import replace

import pytest
from models import DEFAULTS

from corrq.paper.comparison import compare
from corrq.paper.inputs import PRINTED
from corrq.paper.published import published_cells
from corrq.study.config.files import parse_yaml
from corrq.study.config.merging import effective_config
from corrq.study.results import CaseResults, Row
from corrq.workflow.plan import Plan

CELLS = published_cells()


def verdicts(cells, overlay="{}", value=1.0, half_width=0.001, **details):
    """Compare these cells with a run that gave the same value for each."""
    cases = Plan(effective_config(DEFAULTS, [parse_yaml(overlay, "test")])).settings["cases"]
    results = {}
    for name, printed in PRINTED.items():
        rows = [
            Row(
                case=name,
                quantity=cell.quantity,
                method=cell.method,
                **dict(zip(("arrivals", "rho", "backorder"), cell.place, strict=True)),
            ).having(value, half_width)
            for cell in cells
        ]
        results[name] = CaseResults(name, rows, form=printed.form, **details)
    return [comparison.verdict for comparison in compare(cells, cases, results)]


def find(table, method, rho, quantity=None):
    wanted = str(table), method, rho
    found = (c for c in CELLS if (c.table, c.method, c.rho) == wanted)
    return next(cell for cell in found if quantity in (None, cell.quantity))


def test_the_papers_inputs_give_153_of_its_computed_cells():
    found = zip(CELLS, verdicts(CELLS, costs=CostsOfAnyLevel()), strict=True)
    tally = Counter(verdict for cell, verdict in found if not cell.is_simulated)
    assert (len(CELLS), tally) == (248, {"match": 153, "erratum": 15})


class CostsOfAnyLevel(dict):
    def __missing__(self, _):
        return {"simulation": [1.0] * 100, "regret_half_width": None}


def test_every_computed_cell_is_a_mismatch_when_it_is_wrong():
    def spoiled(cell):
        if cell.quantity == "base_stock":
            return replace(cell, value=str(int(cell.value) + 1))
        return replace(cell, value=f"{1.06 * float(cell.value):.4f}")

    cells = [cell if cell.is_simulated else spoiled(cell) for cell in CELLS if cell.table != "5"]
    found = zip(cells, verdicts(cells, costs=CostsOfAnyLevel()), strict=True)
    assert {verdict for cell, verdict in found if not cell.is_simulated} == {"mismatch"}


def test_a_faulty_solver_turns_errata_and_matches_into_mismatches(monkeypatch):
    monkeypatch.setattr("corrq.paper.replay.zhou_gans_wait", lambda *_: 0.5)
    assert set(verdicts([cell for cell in CELLS if cell.method == "zhou_gans"])) == {"mismatch"}


@pytest.mark.parametrize(
    ("table", "rho", "value", "verdict"),
    [
        (1, "0.9", 24.2024 + 0.51, "match"),
        (1, "0.9", 24.2024 + 0.53, "mismatch"),
        (1, "0.2", 0.3525 - 0.0099, "match"),  # a printed half-width of 0 counts as 0.005
        (1, "0.2", 0.3525 - 0.0101, "mismatch"),
        (4, "0.2", 0.0103 * 1.041, "mismatch"),  # or as 2%, if that is less
        (9, "0.8", 3.9438 * 1.014, "match"),  # the calibrated case
        (9, "0.8", 3.9438 * 1.016, "mismatch"),
    ],
)
def test_a_simulated_wait(table, rho, value, verdict):
    assert verdicts([find(table, "simulation", rho)], value=value, half_width=1e-9) == [verdict]


@pytest.mark.parametrize(
    ("cost", "noise", "verdict"),
    [(1.004, 0.0, "match"), (1.006, 0.0, "mismatch"), (1.006, 0.01, "not_comparable")],
)
def test_a_simulated_level(cost, noise, verdict):
    curves = {"simulation": [2.0] * 8 + [cost, 1.0], "regret_half_width": [noise] * 10}
    cell = find(8, "simulation", "0.7", "base_stock")
    assert verdicts([cell], costs={"erlang2@0.7@10.0": curves}) == [verdict]


@pytest.mark.parametrize(
    ("overlay", "table"),
    [
        ("cases: {tes: {service: {low: -0.19}}}", 2),
        ("cases: {tes: {arrivals: [{name: erlang10, kind: erlang, stages: 9}]}}", 2),
        ("select: [mmpp]", 2),
        ("cases: {suppliers: {stock: {holding: 2}}}", 8),
    ],
)
def test_a_changed_queue_is_not_comparable(overlay, table):
    cells = [cell for cell in CELLS if cell.table == str(table)]
    assert set(verdicts(cells, overlay)) == {"not_comparable"}
