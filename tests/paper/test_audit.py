"""The audit can fail: it is given the full run's results, spoiled in one way at a time."""

from collections import Counter
from dataclasses import replace

import pytest
from models import DEFAULTS

from corrq.paper.comparison import compare
from corrq.paper.published import published_cells
from corrq.study.config.files import parse_yaml
from corrq.study.config.merging import effective_config
from corrq.workflow.inputs import load_cases

pytestmark = pytest.mark.xdist_group("paper")
CELLS = published_cells()
# In Table 9 I(ρ) is about 0.3, so 5% of it is less than the calibration's 1.5% of the wait.
COLUMNS = sorted(
    {(c.table, c.quantity, c.method) for c in CELLS} - {("9", "dispersion", "implied")}
)


@pytest.fixture(scope="module")
def audit(results):
    """The verdicts on some cells, after a change to each row, to each case or to the settings."""
    cases = load_cases(sorted(results.glob("work/*/results.json")))

    def verdicts(cells=CELLS, row=lambda row: row, case=lambda case: case, overlay="{}"):
        spoiled = {n: case(replace(c, rows=list(map(row, c.rows)))) for n, c in cases.items()}
        selected = effective_config(DEFAULTS, [parse_yaml(overlay, "test")]).selected
        return [comparison.verdict for comparison in compare(cells, selected, spoiled)]

    return verdicts


def scaled(factor, quantity=None, method=None):
    def change(row):
        if row.value is None or quantity not in (None, row.quantity):
            return row
        return replace(row, value=factor * row.value) if method in (None, row.method) else row

    return change


def find(table, method, rho, quantity=None):
    wanted = str(table), method, rho
    found = (c for c in CELLS if (c.table, c.method, c.rho) == wanted)
    return next(cell for cell in found if quantity in (None, cell.quantity))


def test_results_a_hundred_times_too_large_match_nothing(audit):
    assert Counter(audit(row=scaled(100))) == {"mismatch": 248}


@pytest.mark.parametrize("factor", [0.95, 1.05])
@pytest.mark.parametrize("column", [c for c in COLUMNS if c[1] != "base_stock"], ids="-".join)
def test_a_fault_of_five_percent_in_any_column_of_ours_is_a_mismatch(audit, column, factor):
    cells = [c for c in CELLS if c.case == find(column[0], column[2], "0.9").case]
    verdicts = audit(cells, row=scaled(factor, *column[1:]))
    pairs = zip(cells, verdicts, strict=True)
    assert "mismatch" in [v for c, v in pairs if (c.table, c.quantity, c.method) == column]


@pytest.mark.parametrize("method", ["simulation", "renewal", "independent"])
def test_a_level_that_is_three_too_high_is_a_mismatch(audit, method):
    def raised(row):
        return (
            replace(row, value=row.value + 3) if row.quantity == "base_stock" and row.value else row
        )

    pairs = zip(CELLS, audit(row=raised), strict=True)
    assert {v for c, v in pairs if (c.quantity, c.method) == ("base_stock", method)} == {"mismatch"}


def test_pk_with_the_wrong_variability_is_a_mismatch(audit):
    def with_scv(case):
        rows = [
            replace(row, value=case.value("mean_wait", "independent", *row.place))
            if row.method == "pk"
            else row
            for row in case.rows
        ]
        return replace(case, rows=rows)

    assert set(audit([cell for cell in CELLS if cell.method == "pk"], case=with_scv)) == {
        "mismatch"
    }


def test_every_computed_cell_is_a_mismatch_when_it_is_printed_wrong(audit):
    def spoiled(cell):
        if cell.quantity == "base_stock":
            return replace(cell, value=str(int(cell.value) + 1))
        return replace(cell, value=f"{1.06 * float(cell.value):.4f}")

    cells = [cell if cell.is_simulated else spoiled(cell) for cell in CELLS if cell.case != "mmpp"]
    found = zip(cells, audit(cells), strict=True)
    assert {verdict for cell, verdict in found if not cell.is_simulated} == {"mismatch"}


def test_a_faulty_solver_turns_errata_and_matches_into_mismatches(audit, monkeypatch):
    monkeypatch.setattr("corrq.paper.recompute.zhou_gans_wait", lambda *_: 0.5)
    assert set(audit([cell for cell in CELLS if cell.method == "zhou_gans"])) == {"mismatch"}


def test_table_8_is_explained_by_the_exact_limit_and_by_nothing_else(audit, monkeypatch):
    highest = CELLS.index(next(c for c in CELLS if (c.method, c.value) == ("renewal", "69")))
    verdicts = audit()
    explained = [cell for cell, v in zip(CELLS, verdicts, strict=True) if v == "explained"]
    assert {(cell.table, cell.method) for cell in explained} == {("8", "renewal")}
    assert verdicts[highest] == "explained"
    monkeypatch.setattr("corrq.paper.comparison.EXACT_LIMITS", {})
    assert audit()[highest] == "mismatch"


def test_the_exact_limit_behind_the_explanation_is_the_models(results):
    from corrq.paper.errata import EXACT_LIMITS

    (case,) = load_cases([results / "work" / "suppliers" / "results.json"]).values()
    assert round(case.value("limit_dispersion", "exact"), 4) == EXACT_LIMITS["suppliers"]


def test_another_form_of_the_fit_is_not_comparable(audit):
    verdicts = audit(case=lambda case: replace(case, fit=replace(case.fit, form="anchored")))
    for cell, verdict in zip(CELLS, verdicts, strict=True):
        assert (verdict == "not_comparable") == (cell.method == "renewal"), cell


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
def test_a_simulated_wait(audit, table, rho, value, verdict):
    cell = find(table, "simulation", rho)
    assert audit([cell], row=lambda row: row.having(value, 1e-9)) == [verdict]


@pytest.mark.parametrize(
    ("cost", "noise", "verdict"),
    [(1.004, 0.0, "match"), (1.006, 0.0, "mismatch"), (1.006, 0.01, "not_comparable")],
)
def test_a_simulated_level(audit, cost, noise, verdict):
    curves = {"costs": [2.0] * 8 + [cost, 1.0], "regret_half_widths": [noise] * 10}

    def with_curves(case):
        changes = {name: {"simulation": curve} for name, curve in curves.items()}
        return replace(case, stock=[replace(one, **changes) for one in case.stock])

    cell = find(8, "simulation", "0.7", "base_stock")
    assert audit([cell], row=lambda row: row.having(9), case=with_curves) == [verdict]


@pytest.mark.parametrize(
    ("overlay", "table"),
    [
        ("cases: {tes: {service: {low: -0.19}}}", 2),
        ("cases: {tes: {arrivals: [{name: erlang10, kind: erlang, stages: 9}]}}", 2),
        ("select: [mmpp]", 2),
        ("cases: {suppliers: {stock: {holding: 2}}}", 8),
    ],
)
def test_a_changed_queue_is_not_comparable(audit, overlay, table):
    cells = [cell for cell in CELLS if cell.table == str(table)]
    assert set(audit(cells, overlay=overlay)) == {"not_comparable"}
