"""A station's departures, against Burke's theorem, Ciw's tandem queue and closed forms."""

import math

import ciw
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from models import assert_mean_is
from scipy import stats

import corrq
from corrq import CorrqError, models
from corrq.data.traces import Sampling
from corrq.methods import METHODS
from corrq.methods.renewal.fit import curve_of
from corrq.methods.simulation import solve_together
from corrq.models import Departures
from corrq.queueing.quantities import MEAN_WAIT
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.times import POISSON, ModelTimes
from corrq.reporting.findings.sweep import _leading
from corrq.reporting.words.character import character
from corrq.study.config.arrivals import Arrivals
from corrq.study.config.model import Case
from corrq.study.config.sweeps import Sweep
from corrq.study.rows import Rows
from corrq.study.stages.estimate import describe_arrivals
from corrq.study.sweeps.points import points_of
from corrq.study.sweeps.solving import SolvedPoint

MMPP = models.MMPP([[-0.03, 0.03], [0.16, -0.16]], [0.2, 4])
TES = models.TES(-0.2, 0.2, models.Exponential(0.8))
ERLANG = models.Independent(models.Erlang(4, 4))
SAMPLING = Sampling(1, "line", 1, 10, 100_000, 2000)


def as_arrivals(process, sampling=SAMPLING):
    times = ModelTimes("before", process, sampling, "arrivals")
    return ModelTimes("before", process, sampling, "arrivals", list(times.traces))


@pytest.fixture(scope="module")
def press():
    return as_arrivals(Departures(MMPP, 0.8))


@pytest.mark.parametrize("servers", [1, 5])
def test_burkes_theorem(servers):
    process = Departures(models.Exponential(2), 0.8, servers=servers)
    gaps = process.sample(np.random.default_rng(1), 100_000) * 2 * servers * 0.8
    assert stats.kstest(gaps, "expon").pvalue > 1e-3
    for lag in (1, 2, 10):
        assert abs(np.corrcoef(gaps[:-lag], gaps[lag:])[0, 1]) < 4 / math.sqrt(len(gaps))
    line = corrq.Queue(ERLANG, 0.5, arrivals=Departures("exponential", 0.6, process))
    assert line.mean_wait("exact") == pytest.approx(0.625)  # Pollaczek-Khinchine


@settings(max_examples=8)
@given(st.integers(1, 5), st.floats(0.3, 0.95), st.integers(1, 9000))
def test_the_next_station_waits_as_in_ciw_whatever_the_blocks(servers, rho, block):
    rng, count = np.random.default_rng(servers), 300
    gaps, first, second = rng.exponential(1, 9000), *rng.lognormal(-0.5, 1, (2, 9000))
    process = Departures(models.Lognormal(1, math.e - 1), rho, servers=servers)
    second *= process.mean * 0.8

    def departures(size):
        blocks = (iter(np.split(x, range(size, len(x), size))) for x in (gaps, first))
        return next(process._from_empty(*blocks))[servers:]

    ours = departures(block)
    assert np.array_equal(ours, departures(9000))
    waits = [0.0]
    for job in range(1, count):
        waits.append(max(waits[-1] + second[job - 1] - ours[job], 0))

    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential(list(gaps * process.mean)), None],
        service_distributions=[ciw.dists.Sequential(list(x)) for x in (first, second)],
        routing=[[0.0, 1.0], [0.0, 0.0]],
        number_of_servers=[servers, 1],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(count, method="Finish")
    records = sorted(
        (r.arrival_date, r.waiting_time) for r in simulation.get_all_records() if r.node == 2
    )
    assert np.transpose(records) == pytest.approx(np.array([np.cumsum(ours[:count]), waits]))


def test_a_longer_trace_begins_with_a_shorter_one():
    process = Departures(TES, 0.7, Departures(MMPP, 0.6, "erlang:2", servers=3))
    short, long = (process.sample(np.random.default_rng(3), size) for size in (10, 50_000))
    assert np.array_equal(short, long[:10])
    assert long.min() >= 0


def test_the_first_values_are_stationary():
    """M/D/1 leaves a share ρ of its jobs back to back. From empty, it would take long to."""
    process, rng = Departures("deterministic", 0.97), np.random.default_rng(5)
    assert_mean_is(0.97, [np.isclose(process.sample(rng, 20), 1).mean() for _ in range(100)])


def test_the_variability_after_m_g_1_is_the_closed_form():
    traces = as_arrivals(Departures("erlang:4", 0.8)).traces
    assert_mean_is(4 / 0.8, [x.mean() for x in traces])
    assert_mean_is(1 + 0.8**2 * (0.25 - 1), [x.var() / 5**2 for x in traces])


@pytest.mark.parametrize(("first", "waits"), [(MMPP, [11.9, 30.6]), (TES, [1.26, 4.44])])
def test_the_second_station_waits_as_in_a_separate_simulation(first, waits):
    service, arrivals = ModelTimes("", ERLANG, SAMPLING), as_arrivals(Departures(first, 0.8))
    queues = [QueueingSystem(service, arrivals, rho) for rho in (0.5, 0.8)]
    for simulated, wait in zip(solve_together(queues), waits, strict=True):
        value, width = simulated.answer(MEAN_WAIT)
        assert value == pytest.approx(wait, abs=2 * width)
        assert METHODS["renewal"].solve(simulated.queue).mean_wait == pytest.approx(value, rel=0.1)


def test_the_long_run_dispersion_is_the_arrivals_and_hides_the_bursts(press):
    assert Departures(MMPP, 0.8, "erlang:4").exact_statistics().limit_dispersion == pytest.approx(
        0.25
    )
    curve = press.cached(curve_of)
    assert max(curve.utilizations) == 0.99
    assert curve(1) == pytest.approx(1)
    assert curve(0.6) > 2 * press.moments.scv
    words = character(describe_arrivals(press, None), "gaps")
    assert "hides their bursts" in words
    assert "negatively" not in words
    smooth = describe_arrivals(as_arrivals(Departures("deterministic", 0.9)), None)
    assert "hides" not in character(smooth, "gaps")  # it rises steadily from c² to I_x


def test_a_run_that_would_do_for_poisson_arrivals_is_too_short_for_the_bursts():
    sampling = Sampling(1, "line", 1, 5, 20_000, 2000)
    service = ModelTimes("", ERLANG, sampling)

    def cautions(arrivals):
        return [
            c.kind
            for c in METHODS["simulation"].solve(QueueingSystem(service, arrivals, 0.9)).cautions()
        ]

    assert cautions(POISSON) == []
    assert "short run" in cautions(as_arrivals(Departures(MMPP, 0.8), sampling))


@pytest.mark.parametrize(
    "written",
    [
        "erlang:2",
        ["erlang:2"],
        {"name": "orders", "kind": "erlang", "stages": 2},
        models.Erlang(2, 1),
        models.Independent(models.Erlang(2, 1)),
        [{"name": "orders", "process": models.Independent(models.Erlang(2, 1)).model_dump()}],
    ],
)
def test_its_arrivals_take_every_form_and_survive_storing(written):
    arrivals = Arrivals.model_validate(Departures(MMPP, 0.8, written))
    assert arrivals.process.arrival_process == models.Independent(models.Erlang(2, 1))
    assert Arrivals.model_validate_json(arrivals.model_dump_json()) == arrivals


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"rho": 1}, "rho = 1: .* below 1"),
        ({"service": np.ones(500)}, "service = .* needs a model.*--fit-model"),
        ({"service": {"kind": "trace", "path": "a.csv"}}, "needs a model"),
        ({"service": {"kind": "mmp"}}, "service.kind = .* did you mean mmpp"),
        ({"service": 3}, "service = 3: must be a mapping"),
        ({"arrivals": ["poisson", "erlang:2"]}, "give one stream"),
        ({"arrivals": {"kind": "departures", "service": MMPP}}, "arrivals.rho is missing"),
        (
            {"arrivals": {"kind": "erlang", "stage": 2}},
            "arrivals.stage = 2: .* did you mean stages",
        ),
    ],
)
def test_bad_input_is_named(keys, message):
    with pytest.raises(CorrqError, match=message):
        Departures(**{"service": MMPP, "rho": 0.8} | keys)


def test_a_sweep_reaches_every_station_and_leads_with_the_line_that_it_varies():
    line = Departures(TES, 0.7, Departures(MMPP, 0.6))
    case = Case.model_validate({"service": ERLANG, "arrivals": [line, "erlang:2"]})
    vary = {"arrivals.0.process.rho": [0.5], "arrivals.0.process.arrivals.servers": [2]}
    (point,) = points_of("loads", Sweep(case="oven", vary=vary), case)
    assert point.case.arrivals[0].process == Departures(TES, 0.5, Departures(MMPP, 0.6, servers=2))
    assert _leading(SolvedPoint(point, Rows("oven", []), [], None, [])).name == "departures"
