"""The approximation of Table 7, after Zhou and Gans."""

from corrq.distributions import exponential
from corrq.processes.markov import Suppliers
from corrq.solvers.markov_service import MarkovServiceQueue


def zhou_gans_wait(suppliers: Suppliers, rho: float) -> float:
    """The mean wait under Poisson arrivals, if each supplier's times were exponential."""
    memoryless = Suppliers(suppliers.transitions, [exponential(law.mean) for law in suppliers.laws])
    return MarkovServiceQueue(memoryless.markov_arrivals(), exponential(), rho).mean_wait
