"""The approximation of Table 7, after Zhou and Gans."""

from corrq.methods.exact.markov_service import MarkovServiceQueue
from corrq.models.laws import exponential
from corrq.models.markov import Suppliers


def zhou_gans_wait(suppliers: Suppliers, rho: float) -> float:
    """The mean wait under Poisson arrivals, if each supplier's times were exponential."""
    memoryless = Suppliers(suppliers.transitions, [exponential(law.mean) for law in suppliers.laws])
    return MarkovServiceQueue(memoryless.markov_arrivals(), exponential(), rho).mean_wait
