"""The recursion on one trace, against exact solvers, closed forms and simulation."""

import numpy as np
import pytest
from models import exact_solver, parse_process
from simulating import Run, simulate_waits

from corrq.methods.spitzer.gaps import gaps_of
from corrq.methods.spitzer.grid import WaitGrid
from corrq.methods.spitzer.predictor import Predictor
from corrq.models.laws import (
    DeterministicLaw,
    GammaLaw,
    HyperexponentialLaw,
    LognormalLaw,
    UniformLaw,
    exponential,
)
from corrq.queueing.stock import Costs, cost_curve, optimal_base_stock

GRID_ERROR = 0.002
RISING = [0.1, 0.5, 1.0, 2.0, 6.0]
PHASE_TYPE = [exponential(), GammaLaw(1, 4), HyperexponentialLaw(1, 4)]


def solved_cycle(values, law, rho):
    """A cycle is a chain of suppliers with constant times, which the exact method solves."""
    model = {
        "kind": "switching",
        "transitions": np.roll(np.eye(len(values)), 1, axis=1).tolist(),
        "distributions": [{"kind": "deterministic", "value": value} for value in values],
    }
    return exact_solver(parse_process(model), law)(rho)


def test_a_step_on_the_grid_keeps_the_first_two_moments():
    grid, gap = WaitGrid.spanning(top=50, knee=0.5, size=32), gaps_of(GammaLaw(1, 3)).single
    services = np.array([0.0, 0.7, 90.0])  # the last leaves the grid
    waits = np.maximum(np.add.outer(services, grid.nodes)[..., None] - gap.values, 0)
    for power in range(3):
        found = grid.transitions(services, gap) @ grid.nodes**power
        assert found == pytest.approx(waits**power @ gap.masses, rel=1e-8, abs=1e-10)


@pytest.mark.parametrize("law", PHASE_TYPE, ids=str)
@pytest.mark.parametrize("rho", [0.01, 0.5, 0.9, 0.99])
@pytest.mark.parametrize("values", [RISING, RISING[::-1]], ids=["rising", "falling"])
def test_wait_of_a_cycle_is_exact(values, law, rho):
    found = Predictor([np.tile(values, 60)]).mean_wait(law, rho)
    assert found == pytest.approx(solved_cycle(values, law, rho).mean_wait, rel=GRID_ERROR)


def test_the_coarsest_grid_is_as_good():
    found = Predictor([np.tile(RISING, 60_000)]).mean_wait(GammaLaw(1, 4), 0.9)
    assert found == pytest.approx(
        solved_cycle(RISING, GammaLaw(1, 4), 0.9).mean_wait, rel=GRID_ERROR
    )


def test_only_the_replay_sees_the_direction_of_time():
    rising, falling = (Predictor([np.tile(values, 60)]) for values in (RISING, RISING[::-1]))
    queue = GammaLaw(1, 4), 0.6
    assert rising.plain_wait(*queue) == pytest.approx(falling.plain_wait(*queue), rel=GRID_ERROR)
    assert falling.mean_wait(*queue) > 1.1 * rising.mean_wait(*queue)


def test_a_queue_that_hardly_moves_in_a_lap_is_still_solved():
    rho = 0.9999
    found = Predictor([np.ones(300)]).mean_wait(exponential(), rho)
    assert found == pytest.approx(rho / (2 * (1 - rho)), rel=GRID_ERROR)


@pytest.mark.parametrize("law", PHASE_TYPE, ids=str)
@pytest.mark.parametrize("rho", [0.3, 0.9])
def test_stock_for_a_cycle_is_exact(law, rho):
    found = Predictor([np.tile(RISING, 60)]).occupancy(law, rho)
    expected = solved_cycle(RISING, law, rho).occupancy
    assert found.excess[:4] == pytest.approx(expected.excess[:4], rel=0.01, abs=1e-4)
    for backorder in (10, 80, 10_000):
        costs = Costs(1, backorder)
        level, true = optimal_base_stock(found, costs), cost_curve(expected, costs)
        assert cost_curve(found, costs)[level] == pytest.approx(true.min(), rel=0.005)
        assert true[level] <= 1.001 * true.min()


def test_deterministic_arrivals_by_hand():
    """Gaps of 2.5: the waits are 2.5, 0.5 and 0, and two are present for 3 of each 7.5."""
    predictor = Predictor([np.tile([0.5, 0.5, 5.0], 100)])
    assert predictor.mean_wait(DeterministicLaw(1), 0.8) == pytest.approx(1.0)
    occupancy = predictor.occupancy(DeterministicLaw(1), 0.8)
    assert occupancy.probabilities[:3] == pytest.approx([0.2, 0.4, 0.4])


def test_stock_for_a_drifting_trace_follows_its_sharp_edge():
    """Nearly constant gaps on the coarsest grid, against constant gaps, which need no grid."""
    predictor, costs = Predictor([np.linspace(0.5, 1.5, 270_000)]), Costs(1, 80)
    found, expected = (
        predictor.occupancy(law, 0.9) for law in (UniformLaw(1, 0.01), DeterministicLaw(1))
    )
    level, true = optimal_base_stock(found, costs), cost_curve(expected, costs)
    assert cost_curve(found, costs)[level] == pytest.approx(true.min(), rel=0.03)
    assert level == pytest.approx(true.argmin(), rel=0.01)


@pytest.mark.parametrize(
    "law", [UniformLaw(1, 0.5), LognormalLaw(1, 3), GammaLaw(1, 0.25)], ids=str
)
@pytest.mark.parametrize("pattern", ["zeros", "heavy", "drifting"])
def test_awkward_traces_match_their_simulated_replay(pattern, law):
    rng = np.random.default_rng(4)
    trace = {
        "zeros": 1e-6 * (rng.random(2000) < 0.1),
        "heavy": LognormalLaw(1e6, 15).sample(rng, 2000),
        "drifting": rng.exponential(np.linspace(0.2, 2, 2000)),
    }[pattern]
    run, utilizations = Run.in_cycles(trace, 100_000, warmup=10_000), [0.3, 0.8]
    waits = np.array([simulate_waits(run, law, utilizations, rng).mean for _ in range(12)])
    for rho, simulated in zip(utilizations, waits.T, strict=True):
        allowed = 4.5 * simulated.std(ddof=1) / np.sqrt(12) + GRID_ERROR * simulated.mean()
        assert Predictor([trace]).mean_wait(law, rho) == pytest.approx(
            simulated.mean(), abs=allowed
        )
