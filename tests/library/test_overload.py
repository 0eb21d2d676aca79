"""Queues at a load of 1 or more: they fill before they are measured, and their edges are right."""

import math
import warnings

import numpy as np
import pytest
from models import assert_mean_is
from scipy.optimize import brentq
from studies import Study

import corrq
from corrq import models
from corrq.data.traces import Sampling
from corrq.intervals.questions import question_for
from corrq.intervals.resampling import resample_waits
from corrq.methods import METHODS
from corrq.methods.simulation import solve_together
from corrq.models.laws import DeterministicLaw, GammaLaw, exponential
from corrq.queueing.quantities import ABANDONMENT, LOSS, MEAN_WAIT
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.stock import LostSales
from corrq.queueing.times import POISSON, MeasuredTimes, ModelTimes
from corrq.study.capacities import Capacities

MMPP = models.MMPP([[-0.03, 0.03], [0.16, -0.16]], [0.2, 4])
SAMPLING = Sampling(1, "x", 1, 10, 50_000, 1000)
TIMES = np.random.default_rng(0).exponential(size=3000)


def model_times(model, sampling=SAMPLING):
    return ModelTimes("x", model, sampling)


MM = model_times(models.Independent(models.Exponential(1)))


def kinds_of_caution(queue):
    return [caution.kind for caution in METHODS["simulation"].solve(queue).cautions()]


@pytest.mark.parametrize(
    "settings",
    [
        {"rho": 1.1, "capacity": 20_000},
        {"rho": 1.5, "servers": 20, "capacity": 10_000},
        {"rho": 1.3, "patience": exponential(20_000)},
        {"rho": 2, "servers": 3, "capacity": 9000, "patience": exponential(4000)},
    ],
)
def test_an_overloaded_queue_is_measured_once_it_is_full(settings):
    queue = QueueingSystem(MM, POISSON, **settings)
    simulated, exact = (METHODS[name].solve(queue) for name in ("simulation", "exact"))
    for quantity in (MEAN_WAIT, LOSS, ABANDONMENT):
        if (expected := exact.answer(quantity).value) > 1e-6:
            assert_mean_is(expected, simulated.each(quantity))


@pytest.mark.parametrize("patience", [DeterministicLaw(10_000), GammaLaw(10_000, 4)])
def test_with_any_long_patience_the_excess_load_gives_up(patience):
    simulated = METHODS["simulation"].solve(QueueingSystem(MM, POISSON, 1.25, patience=patience))
    assert_mean_is(1 - 1 / 1.25, simulated.each(ABANDONMENT))


def test_a_queue_that_fills_slowly_changes_no_other_load():
    queues = [QueueingSystem(MM, POISSON, rho, capacity=3000) for rho in (1.1, 0.8, 3)]
    together = [one.mean_wait for one in solve_together(queues)]
    assert together == [METHODS["simulation"].solve(queue).mean_wait for queue in queues]


def test_a_queue_that_cannot_be_filled_in_time_says_so():
    assert "still filling" in kinds_of_caution(QueueingSystem(MM, POISSON, 1.05, capacity=10**6))
    constant = model_times(models.Independent(models.Deterministic(1)))
    assert "still filling" in kinds_of_caution(
        QueueingSystem(constant, constant, 1.001, capacity=20)
    )
    assert kinds_of_caution(QueueingSystem(MM, POISSON, 1.2, capacity=20)) == []


def test_a_long_constant_patience_at_full_load_settles_as_slowly_as_a_capacity():
    assert "short run" in kinds_of_caution(
        QueueingSystem(MM, POISSON, 1, patience=DeterministicLaw(500))
    )
    assert kinds_of_caution(QueueingSystem(MM, POISSON, 1, patience=exponential(500))) == []


def test_the_intervals_of_measured_times_wait_for_the_queue_to_fill():
    service = MeasuredTimes("x", [TIMES], SAMPLING)
    full, filling = resample_waits(
        [QueueingSystem(service, POISSON, 1.1, capacity=capacity) for capacity in (20_000, 10**6)]
    )
    noise = 1 / 1.1 / math.sqrt(full.whole.arrivals)  # that of the number of Poisson arrivals
    assert full.estimate(question_for(LOSS)) == pytest.approx(1 - 1 / 1.1, abs=4 * noise)
    assert filling.interval(question_for(MEAN_WAIT)).high is None


@pytest.mark.parametrize("seed", range(3))
def test_noise_does_not_raise_the_stock_of_an_overloaded_server(seed):
    """Beyond S* = 198, the cost never rises by more than 0.05%."""
    queue = QueueingSystem(
        model_times(MMPP, Sampling(seed, "x", 1, 10, 50_000, 1000)), POISSON, 1.5
    )
    simulated, exact = (Capacities(METHODS[name], queue) for name in ("simulation", "exact"))
    costs = LostSales(1, 500)
    level, best = simulated.cheapest(costs), exact.cheapest(costs)
    assert best / 2 < level < 1.5 * best
    assert exact.cost(level, costs).value < 1.01 * exact.cost(best, costs).value
    assert [caution.kind for caution in simulated.level_cautions(level, costs)] == ["flat cost"]


def test_only_the_questions_that_choose_a_capacity_take_an_overload_without_one():
    queue, loss = corrq.Queue(models.Exponential(1), 1.3), 0.25
    places = np.arange(60)
    weights = [1.3 ** np.arange(size + 1) for size in places]  # M/M/1/K
    lost = np.array([w[-1] / w.sum() for w in weights])
    on_hand = np.array([np.average(np.arange(len(w))[::-1], weights=w) for w in weights])
    costs = on_hand + 5 * 1.3 * lost
    assert queue.base_stock(lost_sale=5) == (costs.argmin(), pytest.approx(costs.min()))
    assert queue.capacity_needed(loss) == np.argmax(lost <= loss)
    for question in (
        queue.mean_wait,
        queue.loss_probability,
        queue.abandon_probability,
        queue.answers,
        lambda: queue.base_stock(backorder=10),
        lambda: corrq.wait_interval(TIMES, 1.3),
    ):
        with pytest.raises(corrq.CorrqError, match=r"^rho = 1\.3: .* grows without end"):
            question()


def test_a_load_of_exactly_one_is_reported():
    options = {"replications": 4, "customers": 20_000, "cores": 1}
    summary = corrq.analyze(TIMES, capacity=10, utilizations=[1.0], **options).summary
    assert "A capacity of 10 loses" in summary
    assert "so short a trace" not in summary  # ten places forget their state soon


def erlang_a_in_target(rho, servers=50, mean=180, patience=60, within=20):
    """From the density of the offered wait, by Baccelli and Hébuterne."""
    rate, t = rho * servers / mean, np.linspace(0, 600, 60_001)
    blocked = 1.0
    for count in range(1, servers):
        blocked = rho * servers * blocked / (count + rho * servers * blocked)
    density = rate * np.exp(rate * patience * -np.expm1(-t / patience) - servers / mean * t)
    in_time = np.trapezoid((density * np.exp(-t / patience))[t <= within], t[t <= within])
    return (1 / blocked + in_time) / (1 / blocked + np.trapezoid(density, t))


CENTRE = {
    "servers": 50,
    "patience": "exponential:60",
    "target": {"share": 0.8, "within": 20},
}


def test_with_patience_the_highest_load_can_be_above_one():
    expected = brentq(lambda rho: erlang_a_in_target(rho) - 0.8, 0.9, 1.25)
    service = models.Independent(models.Exponential(1 / 180)).model_dump()
    study = Study(service, [0.9], 6, **CENTRE)
    exact, simulated = (
        study.results.row("max_utilization", method, "poisson")
        for method in ("exact", "simulation")
    )
    assert exact.value == pytest.approx(expected, abs=1e-4)
    assert abs(simulated.value - expected) < 2 * simulated.half_width
    assert f"can be at most {exact.value:.3f}." in study.text

    measured = Study(180 * TIMES, [0.9], 2, **CENTRE)
    ends = measured.results.row("max_utilization", "simulation", "poisson").interval
    assert 1 < ends.low < expected < ends.high < 1.25
    assert f"{ends.low:.3f} to {ends.high:.3f})" in measured.text


def test_with_a_capacity_and_time_to_spare_the_highest_load_is_that_which_loses_the_rest():
    service = models.Independent(models.Exponential(1)).model_dump()
    study = Study(service, [0.9], 2, capacity=10, target={"share": 0.8, "within": 1000})
    rho = study.results.value("max_utilization", "exact", "poisson")
    assert rho**10 / sum(rho**n for n in range(11)) == pytest.approx(0.2, abs=1e-5)


@pytest.mark.parametrize("unit", [1, 0.1, 1 / 60, 0.7, 3600])
@pytest.mark.parametrize(
    ("rho", "capacity", "patience", "wait"),
    [
        (2, None, 2, 2),
        (2, None, 300, 300),
        (2, None, 2.25, 2),
        (2, 9, None, 8),
        (1.5, 3, 2, 11 / 6),
    ],
)
def test_constant_times_give_the_same_waits_in_any_unit(unit, rho, capacity, patience, wait):
    """A customer whose turn comes just as its patience ends is served. One that arrives just as
    another leaves takes its place."""
    sampling = Sampling(1, "x", 1, 1, 300_000, 1000)
    constant = model_times(models.Independent(models.Deterministic(unit)), sampling)
    law = patience and DeterministicLaw(patience * unit)
    for service in (constant, MeasuredTimes("x", [np.full(500, float(unit))], sampling)):
        with warnings.catch_warnings(action="error"):
            solved = METHODS["simulation"].solve(
                QueueingSystem(service, constant, rho, 1, capacity, law)
            )
            assert solved.mean_wait / unit == pytest.approx(wait, rel=1e-5)
            unserved = solved.loss_probability + solved.abandon_probability
        assert unserved == pytest.approx(1 - 1 / rho, abs=1e-4)


def test_those_who_are_served_all_meet_a_target_as_long_as_their_patience():
    solved = METHODS["simulation"].solve(
        QueueingSystem(MM, POISSON, 1.5, patience=DeterministicLaw(301))
    )
    assert solved.tail.percentile(99.9) <= 301
    assert solved.late(301) == solved.abandon_probability
