"""A plug-in: robust queueing as a method, and a process whose autocorrelation is known.

    ./run --configfile examples/robust_queueing.yaml --directory out/robust

References
----------
Whitt and You, "Using robust queueing to expose the impact of dependence in single-server queues",
Operations Research 66(1), 184-199, 2018.
"""

import numpy as np
from scipy.signal import lfilter
from scipy.stats import poisson

import corrq

LAGS = 2000  # past these, the variance of a sum is taken to grow at the rate that I_x gives
NODES, WEIGHTS = np.polynomial.hermite_e.hermegauss(20)


@corrq.process("ear")
def ear(rng, size, mean=1.0, a=0.5):
    """Exponential times with the autocorrelation a^k at lag k: the EAR(1) process."""
    jumps = rng.exponential(mean, size) * (rng.random(size) >= a)
    jumps[0] = rng.exponential(mean)  # the steady state
    return lfilter([1], [1, -a], jumps)  # X[n] = a X[n - 1] + jumps[n]


@corrq.method("robust", label="Robust queueing")
def robust(queue):
    """Whitt and You's robust queueing, from the variance of the work that arrives in an interval.

    Take time in mean service times, and let v(x) be the variance of the work that arrives in x mean
    gaps. The mean workload is about the largest value of √(2 v(x)) - x (1 - ρ) / ρ, and with
    Poisson arrivals that is the mean wait. Other arrivals would need the variance of their counts.
    """
    service, rho = queue.service, queue.rho
    if not queue.is_poisson or service.limit_dispersion is None:
        return None
    x = np.geomspace(1e-3, 1e4, 3000) * (rho / (1 - rho)) ** 2
    variance_of_work = x + mean_over_poisson_count(variance_of_sums(service), x)
    return service.mean * np.max(np.sqrt(2 * variance_of_work) - x * (1 - rho) / rho)


def variance_of_sums(service):
    """V(n), the variance of the sum of n consecutive service times, as a function."""
    steps = service.scv * (1 + 2 * np.cumsum([0, *service.autocorrelation(LAGS - 1)]))
    known = np.maximum(np.cumsum([0, *steps]), 0)

    def variance(n):
        beyond = service.limit_dispersion * np.maximum(n - LAGS, 0)
        return np.interp(n, np.arange(LAGS + 1), known) + beyond

    return variance


def mean_over_poisson_count(function, x):
    """E f(N), where N is Poisson with the mean x. Above a mean of 100, N is taken to be normal."""
    few, many = x[x <= 100, None], x[x > 100, None]
    n = np.arange(200)
    return np.concatenate(
        [
            poisson.pmf(n, few) @ function(n),
            function(many + np.sqrt(many) * NODES) @ WEIGHTS / WEIGHTS.sum(),
        ]
    )
