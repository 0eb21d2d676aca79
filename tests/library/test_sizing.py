"""The capacity for a loss target, and stock with lost sales."""

import numpy as np
import pytest
from direct_chains import POISSON, DirectQueue
from hypothesis import given, settings
from hypothesis import strategies as st
from models import DEFAULTS
from scipy.stats import binom
from studies import Study

import corrq
from corrq import CorrqError, Queue, models
from corrq.data.traces import Sampling
from corrq.methods import METHODS
from corrq.queueing import queue as core
from corrq.queueing.stock import LostSales
from corrq.queueing.times import POISSON as POISSON_TIMES
from corrq.queueing.times import MeasuredTimes, ModelTimes
from corrq.study.capacities import Capacities
from corrq.study.config.merging import effective_config
from corrq.study.rows import Rows
from corrq.study.stages.sizing import size

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MMPP = models.MMPP([[-0.03, 0.03], [0.16, -0.16]], [0.2, 4])
MILD = models.MMPP([[-0.1, 0.1], [0.3, -0.3]], [1, 5])
EXPONENTIAL = {"kind": "independent", "distribution": {"kind": "exponential", "rate": 2}}


def mm1k(rho, places):
    weights = rho ** np.arange(places + 1.0)
    return weights / weights.sum()


def cost_of(probabilities, rate, holding, lost_sale):
    on_hand = np.arange(len(probabilities))[::-1]
    return holding * probabilities @ on_hand + lost_sale * rate * probabilities[-1]


@given(st.floats(0.1, 1.5), st.floats(1e-6, 0.6))
def test_the_capacity_of_mm1k(rho, above):
    target, queue = max(1 - 1 / rho, 0) + above, Queue(models.Exponential(1), rho, capacity=1)
    places = queue.capacity_needed(target)
    assert mm1k(rho, places)[-1] <= target * (1 + 1e-9)
    assert places == 1 or mm1k(rho, places - 1)[-1] > target * (1 - 1e-9)


@settings(max_examples=15)
@given(st.floats(0.2, 1.5), st.floats(0, 3000), st.floats(0.5, 5))
def test_lost_sales_in_mm1k_against_every_level(rho, lost_sale, holding):
    costs = [cost_of(mm1k(rho, level), 2 * rho, holding, lost_sale) for level in range(600)]
    queue = Queue(models.Exponential(2), rho, capacity=1)
    level, cost = queue.base_stock(holding=holding, lost_sale=lost_sale)
    assert cost == pytest.approx(min(costs), rel=1e-8)
    assert level >= 600 or cost == pytest.approx(costs[level], rel=1e-8)


def test_lost_sales_with_autocorrelation_against_a_chain_solved_directly():
    chains = [DirectQueue(MILD.markov_arrivals(), POISSON, 0.8, level) for level in range(1, 40)]
    costs = [cost_of(chain.probabilities, 0.8 / MILD.mean, 1, 100) for chain in chains]
    level, cost = Queue(MILD, 0.8).base_stock(lost_sale=100)
    assert (level, cost) == (1 + np.argmin(costs), pytest.approx(min(costs), rel=1e-8))


def test_the_papers_mmpp_needs_four_times_the_room_of_its_shuffle():
    study = Study(MMPP.model_dump(), [0.8], 10, 200_000, capacity=20, loss_target=0.01)
    row = {m: study.results.row("capacity_needed", m, "poisson", 0.8) for m in METHODS}
    assert row["exact"].value == 145
    assert abs(row["simulation"].value - 145) < 1 + 2 * row["simulation"].half_width < 40
    assert abs(row["shuffled"].value - 37) < 1 + 2 * row["shuffled"].half_width < 5
    real = Queue(MMPP, 0.8, capacity=int(row["shuffled"].value)).loss_probability()
    assert study.results.value("incurred_loss", "shuffled", "poisson", 0.8) == pytest.approx(real)


def test_a_simulated_base_stock_costs_little_more_than_the_best():
    queue = core.QueueingSystem(
        ModelTimes("x", MILD, Sampling(1, "x", 1, 10, 50_000, 500)), POISSON_TIMES, 0.9
    )
    exact, simulated = (Capacities(METHODS[name], queue) for name in ("exact", "simulation"))
    for costs in (LostSales(1, 2), LostSales(1, 1000)):
        level = simulated.cheapest(costs)
        cost, half_width = simulated.cost(level, costs)
        real, best = (exact.cost(one, costs).value for one in (level, exact.cheapest(costs)))
        assert abs(cost - real) < 2 * half_width
        assert real - best < half_width


def test_the_intervals_of_measured_times_cover_the_model():
    rng, model, held, logs = np.random.default_rng(0), Queue(MILD, 0.7), [], []
    level, cost = model.base_stock(lost_sale=100)
    truths = {"capacity_needed": model.capacity_needed(0.02)}
    truths |= {"base_stock_lost_sales": level, "cost_lost_sales": cost}
    for trial in range(12):
        sampling = Sampling(trial, "x", 1, 2, 40_000, 0)
        queue = core.QueueingSystem(
            MeasuredTimes("x", [MILD.sample(rng, 2500)], sampling), POISSON_TIMES, 0.7
        )
        rows = Rows("x", size([queue], [queue], 0.02, [LostSales(1, 100)]).rows)
        ends = {name: rows.values(name, "simulation")[0].interval for name in truths}
        held.append([ends[name].low <= x <= (ends[name].high or x) for name, x in truths.items()])
        (row,) = rows.values("capacity_needed", "simulation")
        logs.append(np.log([row.value, row.value / row.interval.low]))
    assert np.sum(held, axis=0).min() >= binom.ppf(0.001, len(held), 0.95)
    estimates, widths = np.transpose(logs)
    assert np.median(widths) < 2.5 * 1.96 * np.std(estimates, ddof=1)  # as in an ideal interval


def test_an_analysis_gives_erlang_a_with_an_interval():
    times = np.random.default_rng(1).exponential(180, 4000)
    options = {"replications": 4, "customers": 20_000, "utilizations": [1.2], "cores": 1}
    analysis = corrq.analyze(times, servers=5, patience="exponential:100", **options)
    values = analysis.results.set_index(["quantity", "method"])["value"]
    low, high = (values[f"abandon_probability_{end}", "process"] for end in ("low", "high"))
    exact = Queue(models.Exponential(1 / 180), 1.2, servers=5, patience=100).abandon_probability()
    assert 0.9 * exact < low < exact < high < 1.1 * exact


@pytest.mark.parametrize(
    ("short", "law"),
    [
        (90, models.Exponential(1 / 90)),
        ("erlang:2:90", models.Erlang(2, 1 / 45)),
        ("uniform:90", models.Uniform(0, 180)),
        ("lognormal:3:90", models.Lognormal(90, 3)),
        ("weibull:2:90", models.Weibull(2, mean=90)),
    ],
)
def test_a_short_form_of_patience_ends_in_its_mean(short, law):
    found = Queue(MILD, 0.5, patience=short).patience
    assert (type(found), found.mean, found.scv) == (
        type(law.law),
        pytest.approx(90),
        pytest.approx(law.law.scv),
    )


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ({"utilizations": [1]}, "grows without end; keep it below 1, or give customers a way"),
        ({"servers": 3, "capacity": 2}, "a capacity of 2 is below the 3 servers"),
        ({"loss_target": 0}, "loss_target = 0: must be a share above 0"),
        ({"capacity": 5, "stock": {"utilizations": [1.1]}}, "backorders grow without end"),
        ({"patience": "erlang:2"}, "write it as erlang:STAGES:MEAN"),
    ],
)
def test_an_impossible_case_gets_a_plain_message(case, message):
    with pytest.raises(CorrqError, match=message):
        effective_config(DEFAULTS, [{"cases": {"x": {"service": EXPONENTIAL, **case}}}])


def test_searches_side_by_side_give_the_rows_of_one_core():
    times = np.random.default_rng(5).exponential(size=500)
    options = {"replications": 3, "customers": 3000, "utilizations": [0.5, 0.7, 0.9]}
    options |= {"loss_target": 0.05, "lost_sale": [10]}
    one, three = (corrq.analyze(times, cores=cores, **options).results for cores in (1, 3))
    assert one.equals(three)
    for quantity in ("capacity_needed", "base_stock_lost_sales"):
        assert set(one[one["quantity"] == quantity]["rho"]) == {0.5, 0.7, 0.9}


def test_a_target_that_no_capacity_meets_says_why():
    with pytest.raises(CorrqError, match=r"^no capacity can meet .* only 80\.0% of the work"):
        Queue(MILD, 1.25, capacity=5).capacity_needed(0.1)
    study = Study(EXPONENTIAL, [0.5], 2, 1000, loss_target=1e-9)
    assert study.results.value("capacity_needed", "exact", "poisson", 0.5) == 29
    row = study.results.row("capacity_needed", "simulation", "poisson", 0.5)
    assert "too short to see so small a loss" in row.note
