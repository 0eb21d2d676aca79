"""A sweep of a queue that loses customers."""

import pytest
from models import DEFAULTS

from corrq.reporting.figures.sweep import sweep_figure
from corrq.reporting.findings.sweep import PointSummary
from corrq.reporting.words.sweep import section_of
from corrq.reporting.words.sweep_axes import projections_of
from corrq.study.config.merging import effective_config
from corrq.study.sweeps.points import points_of
from corrq.study.sweeps.solving import solve_points, solve_tasks
from corrq.workflow.sweep_plan import SweepPlan

MM1 = {"kind": "independent", "distribution": {"kind": "exponential", "rate": 1}}


def test_a_sweep_of_the_capacity_and_the_holding_cost():
    stock = {"utilizations": [0.5], "lost_sale": [40]}
    case = {"service": MM1, "capacity": 2, "utilizations": [1], "stock": stock}
    sweep = {"case": "x", "vary": {"capacity": [1, 4], "stock.holding": [1, 100]}}
    overlay = {"simulation": {"replications": 2, "customers": 2000}, "select": []}
    config = effective_config(DEFAULTS, [overlay | {"cases": {"x": case}, "sweeps": {"s": sweep}}])
    plan, sweep = SweepPlan(config, "s", True), config.sweeps["s"]
    tasks = solve_tasks([task for batch in plan.batches.values() for task in batch], plan.shared)
    solved = solve_points("x", points_of("s", sweep, plan.case), tasks)
    shown = sorted(map(PointSummary.of, solved), key=lambda one: one.point.number)
    projections = projections_of(shown)
    tables = section_of("s", sweep, plan.case, shown, projections).tables

    def exact(kind):
        return [
            e.value
            for column in tables[kind].columns
            if column.key == "exact"
            for e in column.entries
        ]

    assert exact("loss") == pytest.approx([1 / 2, 1 / 5])  # M/M/1/K at ρ = 1
    assert exact("lost_sales") == [3, 0]  # which cost 3.6 and 20
    assert all(sweep_figure(kind, projections[kind]).axes for kind in ("loss", "lost_sales"))
