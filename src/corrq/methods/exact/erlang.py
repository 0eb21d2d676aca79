"""M/M/c, by Erlang's delay formula."""

from dataclasses import dataclass

import numpy as np

from corrq.queueing.classical import erlang_c, mmc_wait
from corrq.queueing.solution import Solution
from corrq.queueing.tail import MatrixExponential, Tail


@dataclass(frozen=True)
class ErlangQueue(Solution):
    mean_service: float
    servers: int
    rho: float

    @property
    def mean_wait(self) -> float:
        return mmc_wait(self.mean_service, self.servers, self.rho)

    @property
    def tail(self) -> Tail:
        """A customer who waits at all waits for an exponential time."""
        rate = self.servers * (1 - self.rho) / self.mean_service
        delayed = np.array([erlang_c(self.servers, self.rho)])
        return MatrixExponential(delayed, np.array([[-rate]]), np.ones(1))
