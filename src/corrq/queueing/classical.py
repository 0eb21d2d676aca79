"""Closed forms for queues with independent service times."""

from corrq.models.laws import Law


def pollaczek_khinchine_wait(mean_service: float, scv: float, rho: float) -> float:
    """Eq. 1: the mean wait in M/GI/1. With c² = 1 it is the wait in M/M/1."""
    return mean_service * rho * (1 + scv) / (2 * (1 - rho))


def implied_dispersion(mean_service: float, wait: float, rho: float) -> float:
    """Eq. 1 solved for I(ρ): the c² at which M/GI/1 has this mean wait."""
    return 2 * (1 - rho) * wait / (rho * mean_service) - 1


def gi_m_1_wait(mean_service: float, arrivals: Law, rho: float) -> float:
    """The mean wait in GI/M/1: σ / (μ (1 - σ)), where σ = A(μ (1 - σ)) and A is a transform."""
    from scipy.optimize import brentq

    gaps = arrivals.with_mean(1 / rho)
    # Dividing by 1 - σ removes the trivial root at 1.
    nearest = 1e-3 * (1 - rho) / (1 + gaps.scv)
    idle = brentq(lambda x: (1 - gaps.laplace(x)) / x - 1, nearest, 1, xtol=1e-16)
    return float(mean_service * gaps.laplace(idle) / idle)


def erlang_c(servers: int, rho: float) -> float:
    """The probability of waiting in M/M/c, from Erlang's loss formula by its stable recursion."""
    load, blocked = servers * rho, 1.0
    for count in range(1, servers + 1):
        blocked = load * blocked / (count + load * blocked)
    return blocked / (1 - rho * (1 - blocked))


def mmc_wait(mean_service: float, servers: int, rho: float) -> float:
    return erlang_c(servers, rho) * mean_service / (servers * (1 - rho))


def allen_cunneen_wait(mean_service: float, summed_scv: float, servers: int, rho: float) -> float:
    """The textbook wait in GI/GI/c: that of M/M/c, times the mean of the two streams' c²."""
    return mmc_wait(mean_service, servers, rho) * summed_scv / 2
