"""Several exponential servers: M/M/c/K, Erlang A and MAP/M/c."""

import numpy as np
import pytest
from direct_chains import POISSON, DirectQueue, assert_same_waits, close, markov_arrivals, renewal
from hypothesis import given
from hypothesis import strategies as st
from models import PAPER
from scipy import stats
from scipy.optimize import brentq

from corrq._support.errors import Unavailable
from corrq.methods.exact.birth_death import BirthDeathQueue
from corrq.methods.exact.erlang import ErlangQueue
from corrq.methods.exact.markov_arrivals import MarkovArrivalsQueue
from corrq.methods.exact.markov_pair import MarkovPairQueue
from corrq.models.laws import GammaLaw, HyperexponentialLaw, exponential

SERVICE = renewal(exponential(3.0))
MMPP = PAPER["mmpp"].markov_arrivals()
loads = st.just(1.0) | st.floats(0.05, 4)
abandon_rates = st.sampled_from([0, 1e-12]) | st.floats(0.01, 10)


def assert_same_solution(queue, other):
    assert queue.mean_wait == close(other.mean_wait)
    assert queue.delay_probability == close(other.delay_probability)
    t = 3 * other.mean_wait / other.delay_probability
    assert queue.tail.survival(t) == close(other.tail.survival(t))


@given(st.integers(1, 12), loads, st.integers(1, 25), abandon_rates)
def test_the_birth_death_chain_solved_directly(servers, rho, room, abandon_rate):
    queue = BirthDeathQueue(3.0, servers, rho, servers + room, abandon_rate)
    direct = DirectQueue(SERVICE, POISSON, rho, servers + room, servers, abandon_rate)
    assert queue.loss_probability == close(direct.loss_probability)
    assert queue.abandon_probability == close(direct.abandon_probability)
    assert queue.occupancy.probabilities == pytest.approx(direct.probabilities, abs=1e-12)
    assert_same_waits(queue, direct)


def test_erlang_a_with_endless_room():
    queue, direct = (
        BirthDeathQueue(3.0, 5, 1.3, None, 0.1),
        DirectQueue(SERVICE, POISSON, 1.3, 90, 5, 0.1),
    )
    assert queue.loss_probability == 0
    assert queue.abandon_probability == close(direct.abandon_probability)
    assert_same_waits(queue, direct)


@pytest.mark.parametrize("servers", [1, 40, 10_000])
@pytest.mark.parametrize("rho", [0.9, 1, 3])
def test_no_room_to_wait_is_erlang_b(servers, rho):
    blocked = 1.0
    for count in range(1, servers + 1):
        blocked = servers * rho * blocked / (count + servers * rho * blocked)
    queue = BirthDeathQueue(3.0, servers, rho, servers)
    assert queue.loss_probability == close(blocked)
    assert queue.mean_wait == queue.abandon_probability == queue.tail.percentile(99) == 0


@pytest.mark.parametrize("servers", [3, 10_000])
@pytest.mark.parametrize("rho", [0.95, 2])
def test_patience_as_long_as_service_gives_a_poisson_number(servers, rho):
    queue, load = BirthDeathQueue(3.0, servers, rho, None, 1 / 3), servers * rho
    waiting = np.arange(3 * servers + 100)
    assert queue.occupancy.mean == close(load)
    assert queue.abandon_probability == close(
        waiting @ stats.poisson.pmf(servers + waiting, load) / load
    )


@given(st.integers(1, 10_000), loads, st.integers(0, 5000), abandon_rates)
def test_the_servers_are_busy_for_those_who_are_served(servers, rho, room, abandon_rate):
    queue = BirthDeathQueue(3.0, servers, rho, servers + room, abandon_rate)
    excess = queue.occupancy.extended(servers + room + 2).excess
    served = 1 - queue.loss_probability - queue.abandon_probability
    assert excess[0] - excess[servers] == close(servers * rho * served, 1e-8)


def test_a_long_full_queue_waits_for_an_erlang_mixture():
    queue, behind = BirthDeathQueue(1.0, 1, 2.0, 10**5), np.arange(1, 80)
    expected = 0.5**behind @ stats.gamma.sf(100_500, 10**5 - behind)
    assert queue.tail.survival(100_500) == close(expected, 1e-8)


@pytest.mark.parametrize(("servers", "rho"), [(1, 0.5), (7, 0.01), (200, 0.999), (5000, 0.9)])
def test_both_solvers_give_erlang_c(servers, rho):
    erlang = ErlangQueue(3.0, servers, rho)
    assert_same_solution(BirthDeathQueue(3.0, servers, rho), erlang)
    assert_same_solution(MarkovArrivalsQueue(POISSON, 3.0, servers, rho), erlang)


@given(markov_arrivals(), st.floats(0.05, 0.98))
def test_one_server_is_map_m_1(arrivals, rho):
    queue = MarkovArrivalsQueue(arrivals, 3.0, 1, rho)
    assert_same_solution(queue, MarkovPairQueue(SERVICE, arrivals, rho))


@pytest.mark.parametrize("arrivals", [MMPP, renewal(GammaLaw(1.0, 2))], ids=["mmpp", "erlang"])
@pytest.mark.parametrize(("servers", "rho"), [(2, 0.1), (9, 0.15)])
def test_map_m_c_solved_directly(arrivals, servers, rho):
    direct = DirectQueue(SERVICE, arrivals, rho, 80, servers)
    assert direct.loss_probability < 1e-12
    assert_same_waits(MarkovArrivalsQueue(arrivals, 3.0, servers, rho), direct)


@pytest.mark.parametrize("gaps", [GammaLaw(1.0, 4), HyperexponentialLaw(1.0, 9.0)], ids=repr)
def test_renewal_arrivals_who_wait_do_so_for_an_exponential_time(gaps):
    """In GI/M/c its rate is cμ (1 - σ), where σ = A(cμ (1 - σ)) and A is the gaps' transform."""
    queue = MarkovArrivalsQueue(renewal(gaps), 3.0, 300, 0.95)
    gap = brentq(lambda x: 1 - x - gaps.laplace(x / 0.95), 1e-4, 1, xtol=1e-15)
    assert queue.mean_wait / queue.delay_probability == close(3.0 / (300 * gap))


def test_a_wait_too_rare_for_a_float_is_zero():
    for queue in (MarkovArrivalsQueue(POISSON, 3.0, 2000, 0.1), BirthDeathQueue(3.0, 2000, 0.1)):
        assert queue.mean_wait == queue.delay_probability == queue.tail.percentile(99) == 0


@pytest.mark.parametrize(
    ("solve", "reason"),
    [
        (lambda: BirthDeathQueue(1.0, 5, 0.5, 4), "less than the 5 servers"),
        (lambda: BirthDeathQueue(1.0, 5, 1.0), "needs a capacity or patience"),
        (lambda: BirthDeathQueue(1.0, 5, 2.0, None, 1e-9), "limit of 1,000,000 customers"),
        (lambda: MarkovArrivalsQueue(MMPP, 1.0, 5, 1.0), "needs a capacity or patience"),
        (lambda: MarkovArrivalsQueue(MMPP, 1.0, 10**6, 0.5), "100,000 servers"),
    ],
)
def test_what_cannot_be_solved_is_declined(solve, reason):
    with pytest.raises(Unavailable, match=reason):
        solve()
