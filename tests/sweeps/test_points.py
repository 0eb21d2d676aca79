"""From a configuration to checked points and their batches."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from models import DEFAULTS

from corrq import CorrqError
from corrq.study.config.files import locate_traces, parse_assignment
from corrq.study.config.merging import effective_config
from corrq.study.sweeps.batches import batches_of
from corrq.study.sweeps.points import points_of
from corrq.workflow import sweep_plan
from corrq.workflow.plan import Plan
from corrq.workflow.supervision import as_argument


def points(case="tes", *overlays, **sweep):
    config = effective_config(DEFAULTS, [{"sweeps": {"s": {"case": case, **sweep}}}, *overlays])
    return points_of("s", config.sweeps["s"], config.cases[case])


def test_a_grid_has_every_combination_and_listed_points_move_together():
    listed = [{"service.low": -0.1, "service.high": 0.1}, {"service.low": -0.3}]
    found = points(points=listed, vary={"servers": [1, 2]})
    settings = [(p.case.service.low, p.case.service.high, p.case.servers) for p in found]
    assert settings == [(-0.1, 0.1, 1), (-0.1, 0.1, 2), (-0.3, 0.2, 1), (-0.3, 0.2, 2)]
    assert [tuple(map(json.loads, p.values.values())) for p in found] == settings


@pytest.mark.parametrize(
    ("case", "key", "value", "read", "expected"),
    [
        ("mmpp", "service.rates[1]", 7, lambda c: c.service.rates, [0.2, 7]),
        ("mmpp", "service.rates.0", 1, lambda c: c.service.rates, [1, 4]),
        ("mmpp", "stock.backorder", 5, lambda c: c.stock.backorder, [5]),
        ("tes", "arrivals", "erlang:3", lambda c: c.arrivals[0].law.scv, 1 / 3),
        ("tes", "arrivals[0].stages", 4, lambda c: c.arrivals[0].law.scv, 1 / 4),
        ("tes", "service", {"high": 0.4}, lambda c: (c.service.low, c.service.high), (-0.2, 0.4)),
        ("suppliers", "stock", None, lambda c: c.stock, None),
        (
            "failures",
            "service.time_to_failure.scale",
            2,
            lambda c: c.service.time_to_failure.mean,
            None,
        ),
        (
            "tes",
            "service.marginal",
            {"kind": "gamma", "mean": 2, "scv": 3},
            lambda c: c.service.mean,
            2,
        ),
    ],
)
def test_any_key_can_vary(case, key, value, read, expected):
    (point,) = points(case, vary={key: [value]})
    assert read(point.case) == expected
    assert json.loads(point.values[key]) == value


@pytest.mark.parametrize(
    ("sweep", "words"),
    [
        (
            {"vary": {"service.high": [0.1, 0.7], "servers": [1, 2]}},
            "sweeps.s, point 3 (service.high = 0.7, servers = 1): service.high = 0.7: must be",
        ),
        ({"vary": {"service.hihg": [0.1]}}, "point 1 |did you mean high?"),
        ({"vary": {"service.high": [0.1, -0.3]}}, "point 2 |must exceed low"),
        ({"vary": {"servers": [2], "stock.holding": [1]}}, "point 1 |stock is for one server"),
        ({"vary": {"arrivals[3].stages": [1]}}, "point 1 |no entry 3 in a list of 1"),
        ({"vary": {"service.high.x": [1]}}, "point 1 |has no part x"),
        ({"vary": {"servers": [1, 2, 1]}}, "point 3 |repeats point 1"),
        ({"vary": {"seed": [1]}}, "seed is not a key of a case"),
        ({"vary": {"servers": 2}}, "sweeps.s.vary.servers = 2: must be a list"),
        ({"vary": {"servers": []}}, "must not be empty"),
        ({"vary": {"=cmd()": [1]}}, "write a key of a case"),
        ({"vary": {"servers": [1]}, "points": [{"servers": 2}]}, "servers is there twice"),
        ({"vary": {"servers": [1] * 101, "fit": ["log"] * 100}}, "10,100 points"),
        ({"vary": {"service": [{"kind": "trace", "path": "/no/x"}]}}, "point 1 |no such file"),
        ({"vary": {"servers": [1]}, "without": ["renewal"]}, "choices are exact, spitzer"),
        ({}, "nothing varies"),
        ({"vary": {"servers": [1]}, "case": "tess"}, "did you mean tes?"),
    ],
)
def test_an_error_names_the_point_and_the_key(sweep, words):
    with pytest.raises(CorrqError) as error:
        Plan(effective_config(DEFAULTS, [{"sweeps": {"s": {"case": "tes"} | sweep}}]))
    assert [part for part in words.split("|") if part not in str(error.value)] == []


def test_only_a_sweep_excuses_an_empty_selection():
    with pytest.raises(CorrqError, match="unless there are sweeps"):
        effective_config(DEFAULTS, [{"select": []}])


def test_the_command_line_can_replace_a_keys_values():
    flag = parse_assignment("sweeps.s.vary.service.high=[0.3, 0.4]")
    found = points("tes", flag, vary={"service.high": [0.1]})
    assert [point.case.service.high for point in found] == [0.3, 0.4]


def test_varied_files_count_from_the_configuration_and_are_shown_without_its_folder(tmp_path):
    for name in "ab":
        (tmp_path / name).touch()
    overlay = {
        "cases": {"t": {"service": {"kind": "trace", "path": "a"}}},
        "sweeps": {"s": {"case": "t", "vary": {"service.path": ["a", "b"]}}},
    }
    config = effective_config(DEFAULTS, [locate_traces(overlay, [tmp_path])])
    last = points_of("s", config.sweeps["s"], config.cases["t"])[-1]
    assert (last.case.service.path, last.values) == (str(tmp_path / "b"), {"service.path": '"b"'})


def test_points_that_differ_in_their_costs_share_one_task():
    vary = {"stock.backorder": [1, 5, 9], "stock.holding": [1, 2], "fit": ["log", "power"]}
    batches = batches_of(points("suppliers", vary=vary), 10**6, None)
    assert sum(map(len, batches.values())) == 2


@given(st.lists(st.integers(1, 500), min_size=2, max_size=80, unique=True), st.integers(1, 20))
def test_one_more_point_disturbs_one_batch(servers, most):
    every = points(vary={"servers": servers})
    before, after = (batches_of(some, 10**6, most) for some in (every[:-1], every))
    assert sum(before[name] != after.get(name) for name in before) <= 1
    assert sorted(t.case.servers for tasks in after.values() for t in tasks) == sorted(servers)
    assert max(map(len, after.values())) <= most


def test_a_large_sweep_starts_fewer_jobs_for_each_point():
    every = points(vary={"servers": list(range(1, 401))})
    small, large = (len(batches_of(some, 10**6, None)) for some in (every[:40], every))
    assert large < 8 * small


def test_no_job_of_a_hundredfold_study_asks_for_hours():
    size = {"replications": 2000, "jobs": 100}
    plan = Plan(effective_config(DEFAULTS, [{"simulation": size}]))
    assert len(plan.sampled_traces("tes")) == 10
    assert max(plan.minutes(case) for case in plan.cases) < 3 * plan.minutes("tes", "1-20")


def test_a_cluster_job_has_the_plan_of_its_run_and_checks_no_point(tmp_path, monkeypatch):
    def plan(*rates, **options):
        vary = {"service.marginal.rate": rates, "arrivals": ["erlang:2", "lognormal:3"]}
        sweeps = {"s": {"case": "tes", "vary": {key: list(vary[key]) for key in vary}}}
        return Plan(effective_config(DEFAULTS, [{"sweeps": sweeps}]), **options).sweeps["s"]

    def told(sweep):
        tasks = [as_argument(sweep.tasks(batch)) for batch in of_run.batches]
        return tasks, sweep.solved(), sweep.published(), sweep.concluding_minutes()

    monkeypatch.chdir(tmp_path)
    of_run = plan(0.1, 1 / 3, 7)
    of_run.leave_for_jobs()
    assert sum(map(len, plan(0.1, is_job=True).batches.values())) == 2  # it was left no plan
    monkeypatch.delattr(sweep_plan, "points_of")
    assert told(plan(0.1, 1 / 3, 7, is_job=True)) == told(of_run)
