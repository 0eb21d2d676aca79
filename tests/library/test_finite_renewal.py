"""The paper's service times in a queue with a capacity, against closed forms and `exact`."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from corrq import models
from corrq._support.errors import Unavailable
from corrq.methods import METHODS
from corrq.methods.renewal.finite import FiniteRenewalQueue
from corrq.methods.renewal.fit import curve_of
from corrq.methods.renewal.service import RenewalQueue
from corrq.queueing.classical import implied_dispersion
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.times import POISSON, ModelTimes
from corrq.statistics.curves import UTILIZATIONS, fit_forms
from corrq.study.capacities import Capacities

MMPP = models.MMPP([[-0.03, 0.03], [0.16, -0.16]], [0.2, 4])
SERVICE = ModelTimes("", models.Independent(models.Exponential(0.5)))
dispersions = st.sampled_from([0, 0.01, 0.25, 0.3, 1]) | st.floats(0.05, 500)


def gaps(distribution):
    return ModelTimes("gaps", models.Independent(distribution), role="arrivals")


@given(st.floats(1, 500), st.floats(0.05, 2), st.integers(1, 40))
def test_eq_2_is_a_chain_with_geometric_batches_of_departures(dispersion, rho, capacity):
    """A service of no time happens with the chance `zero`, and lets the next one start at once."""
    zero = (dispersion - 1) / (dispersion + 1)
    rates = np.diag([rho * (1 - zero)] + [rho] * (capacity - 1), 1)
    for n in range(1, capacity + 1):
        rates[n, :n] = (1 - zero) ** 2 * zero ** np.arange(n - 1, -1, -1)
        rates[n, 0] = (1 - zero) * zero ** (n - 1)
    weights = [1.0]
    for n in range(capacity, 0, -1):  # the flows across each cut balance
        weights.insert(0, weights @ rates[n:, :n].sum(axis=1) / rates[n - 1, n])
    solved = FiniteRenewalQueue(
        QueueingSystem(SERVICE, POISSON, rho, capacity=capacity), dispersion
    )
    assert solved.loss_probability == pytest.approx(1 / sum(weights), rel=1e-7, abs=0)


@given(dispersions, st.floats(0.05, 2))
def test_with_one_place_the_loss_is_erlangs(dispersion, rho):
    solved = FiniteRenewalQueue(QueueingSystem(SERVICE, POISSON, rho, capacity=1), dispersion)
    assert solved.loss_probability == pytest.approx(rho / (1 + rho))


@settings(max_examples=15)
@given(st.floats(0.1, 30), st.sampled_from([models.Erlang(3, 1), models.Hyperexponential(1, 4)]))
def test_with_ample_room_the_wait_is_that_with_endless_room(dispersion, arrivals):
    solved = FiniteRenewalQueue(
        QueueingSystem(SERVICE, gaps(arrivals), 0.7, capacity=4096), dispersion
    )
    endless = RenewalQueue(2.0, dispersion, arrivals.law, 0.7)
    assert solved.mean_wait == pytest.approx(endless.mean_wait, rel=1e-6)


def test_the_fitted_curve_sizes_the_papers_mmpp_better_than_two_moments():
    service = ModelTimes("", MMPP)
    mean, scv, limit = service.moments
    waits = [
        METHODS["exact"].solve(QueueingSystem(service, POISSON, rho)).mean_wait
        for rho in UTILIZATIONS
    ]
    implied = [implied_dispersion(mean, *point) for point in zip(waits, UTILIZATIONS, strict=True)]
    curve = fit_forms(UTILIZATIONS, implied, scv, limit)["interpolate"]
    queue = QueueingSystem(service.with_cached(curve_of, curve), POISSON, 0.8)
    true, fitted, two_moments = (
        Capacities(METHODS[name], queue).least_for(0.01).value
        for name in ("exact", "renewal", "independent")
    )
    assert fitted == pytest.approx(true, rel=0.1)
    assert two_moments < true / 3


@pytest.mark.parametrize(
    ("method", "arrivals", "rho", "servers", "reason"),
    [
        ("renewal", POISSON, 1.0, 1, "load below 1"),
        ("renewal", gaps(models.Deterministic(1)), 0.8, 1, "phase-type"),
        ("renewal", ModelTimes("", MMPP, role="arrivals"), 0.8, 1, "independent phase-type"),
        ("independent", POISSON, 0.8, 2, "one server"),
        ("independent", gaps(models.Erlang(200, 1)), 0.8, 1, "too regular"),
    ],
)
def test_what_it_cannot_solve_is_declined_before_any_fit(method, arrivals, rho, servers, reason):
    with pytest.raises(Unavailable, match=reason):
        METHODS[method].solve(QueueingSystem(SERVICE, arrivals, rho, servers, capacity=10))
