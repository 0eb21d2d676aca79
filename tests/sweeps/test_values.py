"""A point's values are those of its case, and the figures place them rightly."""

import math

import numpy as np
import pytest
from models import DEFAULTS
from running import ROOT

from corrq.reporting.figures.sweep import sweep_figure
from corrq.reporting.findings.sweep import PointSummary
from corrq.reporting.words.sweep import section_of
from corrq.reporting.words.sweep_axes import Projection, projections_of
from corrq.study.case import run_case
from corrq.study.config.merging import effective_config
from corrq.study.sources import read_one
from corrq.study.sweeps.points import points_of
from corrq.study.sweeps.solving import solve_points, solve_tasks
from corrq.workflow.plan import Plan

DATA = ROOT / "examples" / "generated_times.csv"
EXPONENTIAL = {"kind": "exponential", "rate": 1}
LOG = {
    "kind": "trace",
    "path": str(ROOT / "examples" / "generated_log.csv"),
    "arrival": "came",
    "start": "answered",
    "end": "ended",
    "where": ["outcome=answered"],
}
CASES = {
    "plain": {"service": {"kind": "independent", "distribution": EXPONENTIAL}},
    "oven": {
        "service": {"kind": "trace", "path": str(DATA), "column": "duration"},
        "stock": {"utilizations": [0.5]},
    },
    "desk": {"service": LOG, "servers": 4, "arrivals": ["erlang:2"]},
    "understaffed": {"service": LOG, "servers": 3},
    "suppliers": {"stock": {"utilizations": [0.6]}},
}


class Swept:
    def __init__(self, case, without=("spitzer",), utilizations=(0.5,), **sweep):
        overlay = {
            "simulation": {"replications": 3, "customers": 4000},
            "utilizations": list(utilizations),
            "select": [],
            "cases": CASES,
            "sweeps": {"s": {"case": case, "without": list(without), **sweep}},
        }
        self.config = config = effective_config(DEFAULTS, [overlay])
        plan = Plan(config).sweeps["s"]
        tasks = solve_tasks([t for batch in plan.batches.values() for t in batch], plan.shared)
        solved = solve_points(case, points_of("s", plan.settings, plan.case), tasks)
        self.solved = sorted(solved, key=lambda one: one.point.number)
        self.shown = list(map(PointSummary.of, self.solved))

    @property
    def section(self):
        sweep = self.config.sweeps["s"]
        case = self.config.cases[sweep.case]
        return section_of("s", sweep, case, self.shown, projections_of(self.shown))

    def figure(self, kind):
        return sweep_figure(kind, Projection.of(kind, self.shown))


def line(axes, label):
    (found,) = [one for one in axes.lines if one.get_label() == label]
    return found.get_xydata().T


@pytest.mark.parametrize("case", ["suppliers", "oven"])
def test_each_point_has_the_values_of_its_case_run_alone(case):
    swept = Swept(case, without=(), vary={"stock.holding": [1, 3], "stock.backorder": [20]})
    for one in swept.solved:
        config = swept.config.model_copy(update={"cases": {case: one.point.case}})
        data = {key: read_one(DATA, trace) for key, trace in one.point.case.traces.items()}
        assert list(one.results) == list(run_case(config, case, data))
    low, high = (one.row("base_stock", "simulation", "stock") for one in swept.shown)
    assert high.value < low.value
    assert (case == "oven") == (low.interval is not None and low.interval != high.interval)


def test_points_share_their_random_numbers():
    """Halving the rate then doubles each wait, to the seven digits of a trace."""
    swept = Swept("plain", vary={"service.distribution.rate": [1, 0.5]})
    one, two = (shown.row("mean_wait", "simulation", "high").value for shown in swept.shown)
    assert two == pytest.approx(2 * one, rel=1e-6)


def test_a_method_that_declines_leaves_a_gap_with_its_reason():
    swept = Swept("plain", vary={"servers": [2, 1, 3]})
    (axes,) = swept.figure("waits").axes
    servers, waits = line(axes, "Approximation")
    assert list(servers) == [1, 2, 3]
    assert list(np.isnan(waits)) == [False, True, True]
    assert line(axes, "Two moments")[1] == pytest.approx([1, 1 / 3, 3 / 19])  # Erlang's C formula
    gap = "Approximation has no value at 2 points, such as servers = 2, because the method is for"
    assert any(text.startswith(gap) for text in swept.section.gaps)
    assert not any("autocorrelation" in text for text in swept.section.findings)


def test_a_matrix_is_plotted_against_what_it_produces_and_two_keys_give_a_heat_map():
    stays = [0.9, 0.5, 0.7, 0.6]
    matrices = [[[p, 1 - p], [1 - p, p]] for p in stays]
    swept = Swept(
        "suppliers", vary={"service.transitions": matrices, "stock.backorder": [2, 5, 10, 50]}
    )
    (axes,) = swept.figure("waits").axes  # which the costs do not bear on
    between, within = 0.0525**2, 0.125**2 / 10
    lag = np.array([2 * p - 1 for p in sorted(stays)])
    dispersions = (within + between * (1 + lag) / (1 - lag)) / 0.0725**2
    assert axes.get_xlabel() == "Iₓ of the service times"
    assert line(axes, "Exact")[0] == pytest.approx(dispersions)

    (panel,) = [a for a in swept.figure("excess").axes if a.get_title("left") == "Shuffled"]
    cells = panel.collections[0].get_array()
    for one in swept.shown:
        paid, best = (
            one.row(*key, "stock").value
            for key in [("incurred_cost", "shuffled"), ("cost", "exact")]
        )
        row = [2, 5, 10, 50].index(one.point.case.stock.backorder[0])
        column = sorted(stays).index(one.point.case.service.transitions[0][0])
        assert math.isclose(cells[row, column], 100 * (paid / best - 1), abs_tol=1e-9)
    assert len(swept.section.tables["waits"].rows) == 4
    assert len(swept.section.tables["stock"].rows) == 16


def test_the_largest_error_is_sought_at_every_utilization():
    loads = [0.3, 0.4, 0.5, 0.6, 0.7]
    swept = Swept("tes", utilizations=loads, vary={"service.high": [0.2]})
    results = swept.solved[0].results
    errors = {
        (law, rho): abs(row.value / results.value("mean_wait", "simulation", law, rho) - 1)
        for row in results.values("mean_wait", "renewal")
        for law, rho, *_ in [row.place]
    }
    worst = max(errors, key=errors.get)
    assert worst[1] not in (0.5, 0.7)
    assert f"by up to {errors[worst]:.0%} (Erlang-10 arrivals, ρ = {worst[1]})" in " ".join(
        swept.section.findings
    )


def test_a_third_key_is_held_and_the_caption_says_so():
    vary = {"fit": ["log", "power", "anchored"], "servers": [1, 2], "title": ["a", "b"]}
    swept = Swept("plain", vary=vary)
    assert "Only the points with title = a are drawn" in swept.section.figures["waits"][1]
    first, _ = swept.figure("waits").axes
    assert [label.get_text() for label in first.get_xticklabels()] == vary["fit"]


def test_a_log_leads_with_its_own_arrivals_and_other_servers_raise_no_doubt():
    section = Swept("desk", vary={"servers": [4, 5]}).section
    assert section.findings[0].startswith("The mean wait (logged arrivals, ρ = 0.5) runs from")
    assert section.warnings == []


@pytest.mark.parametrize(
    ("servers", "words"),
    [([2, 3], "replay on 3 servers disagrees"), ([5], "No point's replay")],
)
def test_a_replay_that_agrees_at_no_point_is_warned_of_once(servers, words):
    (warning,) = Swept("understaffed", vary={"servers": servers}).section.warnings
    assert words in warning
