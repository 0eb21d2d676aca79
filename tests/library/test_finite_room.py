"""One server with a capacity: MAP/MAP/1/K and M/SM/1/K."""

import math

import numpy as np
import pytest
from direct_chains import POISSON, DirectQueue, assert_same_waits, close, markov_arrivals, renewal
from hypothesis import given
from hypothesis import strategies as st
from models import LAWS, PAPER, phase_type_laws, switchings
from scipy.integrate import simpson
from scipy.special import gammaincc

from corrq._support.errors import Unavailable
from corrq.methods.exact import wait_tails
from corrq.methods.exact.finite_markov_pair import FiniteMarkovPairQueue
from corrq.methods.exact.finite_switching import FiniteSwitchingQueue
from corrq.methods.exact.markov_pair import MarkovPairQueue
from corrq.models.laws import DeterministicLaw, GammaLaw, HyperexponentialLaw, LognormalLaw
from corrq.models.markov import MarkovArrivals, Suppliers
from corrq.queueing.classical import pollaczek_khinchine_wait

MMPP = PAPER["mmpp"].markov_arrivals()
BURSTS = renewal(HyperexponentialLaw(3.0, 4.0))
loads = st.sampled_from([0.01, 1.0, 20.0]) | st.floats(0.2, 2)


def one_supplier(law):
    return Suppliers(np.eye(1), [law])


@pytest.mark.parametrize("rho", [0.6, 0.999, 1, 1.001, 3])
@pytest.mark.parametrize("capacity", [1, 2, 7, 1000])
def test_mm1k_in_disguise_has_its_closed_form(rho, capacity):
    """The phases of these processes all have one rate, and so change nothing."""
    switches = np.array([[-1e-4, 1e-4], [3.0, -3.0]])
    disguised = MarkovArrivals(switches - np.eye(2), np.eye(2))
    queue = FiniteMarkovPairQueue(disguised, disguised, rho, capacity)
    weights = rho ** (np.arange(capacity + 1.0) - capacity * (rho > 1))
    found, ahead = weights[:-1] / weights[:-1].sum(), np.arange(capacity)
    assert queue.loss_probability == close(weights[-1] / weights.sum())
    assert queue.mean_wait == close(found @ ahead)
    assert queue.delay_probability == close(found[1:].sum())
    for t in (0.3, queue.mean_wait + 1, 1.1 * queue.mean_wait + 20):
        assert queue.tail.survival(t) == close(found[1:] @ gammaincc(ahead[1:], t))


def test_a_million_places_at_a_load_of_one():
    queue = FiniteMarkovPairQueue(POISSON, POISSON, 1.0, np.int64(10**6))
    assert queue.loss_probability == close(1 / (10**6 + 1))
    assert queue.occupancy.mean == close(10**6 / 2)


@given(markov_arrivals(), markov_arrivals(), loads, st.integers(2, 13))
def test_the_chain_solved_directly(service, arrivals, rho, capacity):
    queue = FiniteMarkovPairQueue(service, arrivals, rho, capacity)
    direct = DirectQueue(service, arrivals, rho, capacity)
    assert queue.loss_probability == close(direct.loss_probability)
    assert queue.occupancy.probabilities == pytest.approx(direct.probabilities, abs=1e-12)
    assert_same_waits(queue, direct)


def test_a_tiny_loss_keeps_its_digits():
    given = renewal(GammaLaw(2.0, 3)), renewal(GammaLaw(1.0, 2)), 0.1, 45
    expected = DirectQueue(*given).loss_probability
    assert 0 < expected < 1e-80
    assert FiniteMarkovPairQueue(*given).loss_probability == close(expected)


@given(markov_arrivals(), markov_arrivals(), loads, st.integers(1, 5000))
def test_the_server_is_busy_for_the_work_that_gets_in(service, arrivals, rho, capacity):
    queue = FiniteMarkovPairQueue(service, arrivals, rho, capacity)
    busy = rho * (1 - queue.loss_probability)
    assert queue.occupancy.survival[0] == close(busy, 1e-8)
    assert queue.occupancy.mean == close(busy * (1 + queue.mean_wait / service.mean), 1e-8)


def test_ample_room_is_endless_room():
    queue, endless = (
        FiniteMarkovPairQueue(MMPP, BURSTS, 0.7, 10**5),
        MarkovPairQueue(MMPP, BURSTS, 0.7),
    )
    assert queue.loss_probability == 0
    assert queue.mean_wait == close(endless.mean_wait)
    for percent in (50, 99.99):
        assert queue.tail.percentile(percent) == close(endless.tail.percentile(percent), 1e-8)


def test_the_tail_of_an_overloaded_queue_adds_up_to_its_mean():
    queue = FiniteMarkovPairQueue(renewal(GammaLaw(2.0, 10)), POISSON, 1.5, 200)
    times = np.linspace(0, 500, 201)
    assert simpson([queue.tail.survival(t) for t in times], x=times) == close(queue.mean_wait)
    assert queue.tail.survival(1e12) == 0


def test_nobody_waits_in_a_single_place():
    queue = FiniteMarkovPairQueue(MMPP, POISSON, 0.8, 1)
    assert queue.loss_probability == close(0.8 / 1.8)
    assert queue.mean_wait == queue.delay_probability == queue.tail.percentile(99) == 0


def test_the_places_that_the_papers_models_need_to_lose_one_percent():
    def loss(capacity):
        return FiniteMarkovPairQueue(MMPP, POISSON, 0.8, capacity).loss_probability

    assert loss(145) <= 0.01 < loss(144)
    suppliers = PAPER["suppliers"].suppliers()
    fewer, enough = (FiniteSwitchingQueue(suppliers, 0.8, k).loss_probability for k in (22, 23))
    assert enough <= 0.01 < fewer


@given(switchings(phase_type_laws), loads, st.integers(1, 60))
def test_the_two_solvers_agree_on_phase_type_suppliers(process, rho, capacity):
    queue = FiniteSwitchingQueue(process.suppliers(), rho, capacity)
    other = FiniteMarkovPairQueue(process.markov_arrivals(), POISSON, rho, capacity)
    for name in ("loss_probability", "mean_wait", "delay_probability"):
        assert getattr(queue, name) == close(getattr(other, name))
    assert queue.occupancy.excess == close(other.occupancy.excess)
    assert queue.tail.survival(0) == close(queue.delay_probability)


@pytest.mark.parametrize("law", [*LAWS, LognormalLaw(2.0, 10.0), LognormalLaw(2.0, 50.0)], ids=repr)
def test_mg1_with_one_or_two_places(law):
    assert FiniteSwitchingQueue(one_supplier(law), 1.5, 1).loss_probability == close(1.5 / 2.5)
    expected = 1 - 1 / (1.5 + law.laplace(1.5 / law.mean))
    assert FiniteSwitchingQueue(one_supplier(law), 1.5, 2).loss_probability == close(expected)


def test_md1_with_ample_room_is_eq_1():
    queue = FiniteSwitchingQueue(one_supplier(DeterministicLaw(2.0)), 0.8, 200)
    assert queue.mean_wait == close(pollaczek_khinchine_wait(2.0, 0, 0.8))
    with pytest.raises(Unavailable, match="phase-type"):
        queue.tail.percentile(90)


def test_what_is_too_large_is_declined(monkeypatch):
    stages = renewal(GammaLaw(1.0, 24))
    with pytest.raises(Unavailable, match="576, and the limit with a capacity of 1,000 is 534"):
        FiniteMarkovPairQueue(stages, stages, 0.8, 1000)
    with pytest.raises(Unavailable, match="places × phases"):
        FiniteMarkovPairQueue(MMPP, POISSON, 1.2, 10**7).tail.percentile(90)
    with pytest.raises(Unavailable, match="places × suppliers"):
        FiniteSwitchingQueue(one_supplier(DeterministicLaw(1.0)), 0.8, 10**4)
    with pytest.raises(Unavailable, match="load of 50"):
        FiniteSwitchingQueue(one_supplier(DeterministicLaw(1.0)), 50, 10)
    with pytest.raises(Unavailable, match="no place"):
        FiniteMarkovPairQueue(MMPP, POISSON, 0.8, 0)
    with pytest.raises(Unavailable, match="too long for exact percentiles"):
        FiniteMarkovPairQueue(MMPP, POISSON, 1.2, 10**5).tail.survival(1)
    monkeypatch.setattr(wait_tails, "_MAX_TICKS", 100)
    tail = FiniteMarkovPairQueue(POISSON, POISSON, 0.95, 1000).tail
    with pytest.raises(Unavailable, match="too long for exact percentiles"):
        tail.percentile(99.99)


def test_cycles_that_stay_in_step_are_declined():
    """Only a loss shifts one cycle against the other, and here a loss underflows."""
    alternating = Suppliers(np.eye(2)[::-1], [GammaLaw(1.0, 1), GammaLaw(3.0, 1)]).markov_arrivals()
    assert math.isfinite(FiniteMarkovPairQueue(alternating, alternating, 0.5, 100).mean_wait)
    with pytest.raises(Unavailable, match="stay in step"):
        FiniteMarkovPairQueue(alternating, alternating, 0.5, 10**4)
