import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from models import ARRIVALS, PAPER, exact_solver

from corrq._support.errors import Unavailable
from corrq.methods.renewal.service import RenewalQueue
from corrq.queueing.classical import implied_dispersion
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.stock import Costs, cost_at, cost_curve, optimal_base_stock

weights = st.lists(st.floats(0.001, 1), min_size=1, max_size=30).map(np.array)
costs = st.builds(Costs, st.floats(0.01, 10), st.floats(0, 1000))


@given(weights, costs)
def test_eq_10_minimises_eq_9_as_the_paper_writes_it(weights, costs):
    p, n = weights / weights.sum(), np.arange(len(weights))
    by_sums = [
        p @ (costs.holding * np.maximum(s - n, 0) + costs.backorder * np.maximum(n - s, 0))
        for s in range(len(p) + 5)
    ]
    occupancy = Occupancy.from_probabilities(weights)
    assert [cost_at(occupancy, costs, s) for s in range(len(by_sums))] == pytest.approx(
        by_sums, abs=1e-9
    )
    np.testing.assert_allclose(cost_curve(occupancy, costs)[: len(p)], by_sums[: len(p)], atol=1e-9)
    assert by_sums[optimal_base_stock(occupancy, costs)] == pytest.approx(min(by_sums), abs=1e-9)


@pytest.mark.parametrize("rho", [0.01, 0.7, 0.99])
@pytest.mark.parametrize("backorder", [10, 1e6])
def test_mm1_has_its_closed_form_however_far_out_the_level(rho, backorder):
    occupancy = RenewalQueue(1.0, 1.0, ARRIVALS["poisson"], rho).occupancy
    level = math.floor(-math.log1p(backorder) / math.log(rho))
    cost = level - rho * (1 - rho**level) / (1 - rho) + backorder * rho ** (level + 1) / (1 - rho)
    assert optimal_base_stock(occupancy, Costs(1, backorder)) == level
    assert cost_at(occupancy, Costs(1, backorder), level) == pytest.approx(cost, rel=1e-7)


def test_a_level_beyond_the_computed_tail_is_refused():
    occupancy = RenewalQueue(1.0, 1.0, ARRIVALS["poisson"], 0.5).occupancy
    with pytest.raises(Unavailable, match="beyond the computed tail"):
        optimal_base_stock(occupancy, Costs(1, 1e14))


def test_replications_of_different_reach_are_averaged():
    runs = [Occupancy.from_probabilities(np.array(p)) for p in ([1.0], [0.5, 0, 0.5])]
    np.testing.assert_allclose(Occupancy.average(runs).probabilities, [0.75, 0, 0.25])


def test_the_implied_dispersion_without_a_curve_gives_table_8s_exact_optima():
    process, levels = PAPER["suppliers"], []
    for backorder in (10, 80):
        for rho in (0.7, 0.8, 0.9):
            wait = exact_solver(process, ARRIVALS["poisson"])(rho).mean_wait
            dispersion = implied_dispersion(process.mean, wait, rho)
            queue = RenewalQueue(process.mean, dispersion, ARRIVALS["erlang2"], rho)
            levels.append(optimal_base_stock(queue.occupancy, Costs(1, backorder)))
    assert levels == [8, 15, 37, 15, 28, 69]
