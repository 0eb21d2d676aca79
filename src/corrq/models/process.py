"""What every model of a sequence of times provides."""

import inspect
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from corrq._support.arrays import Floats, Vector
from corrq._support.errors import Unavailable
from corrq._support.registry import Registry
from corrq.models.base import Model
from corrq.models.distributions import DISTRIBUTIONS
from corrq.models.markov import MarkovArrivals, SecondOrder, Suppliers

#: Values drawn at a time: few enough to stay in the processor's cache.
BLOCK = 2**15


@dataclass(frozen=True)
class ExactStatistics:
    """Statistics from the model. What it cannot give is None, or missing from the lags."""

    mean: float
    scv: float | None
    autocorrelation: Vector  # from lag 1
    limit_dispersion: float
    #: For departures, the customers over which the earlier stations forget their state. In shorter
    #: blocks the dispersion shows their service times, of which I_x keeps no trace.
    upstream_memory: float = 0.0

    @property
    def lag1(self) -> float | None:
        if not len(self.autocorrelation):
            return None
        return float(self.autocorrelation[0]) if abs(self.autocorrelation[0]) > 1e-13 else 0.0

    @property
    def dispersion_curve(self) -> Floats:
        """D(b) = c² (1 + 2 Σ (1 - j / b) ρ(j)) over j < b, for b = 1, 2, ... as the lags allow."""
        if not self.scv or not len(self.autocorrelation):
            return np.empty(0)
        weighted = np.concatenate([[0.0], np.cumsum(np.cumsum(self.autocorrelation))])
        return self.scv * (1 + 2 * weighted / np.arange(1, len(weighted) + 1))


PROCESSES: "Registry[type[Process]]" = Registry("process", {}, ["trace", *DISTRIBUTIONS])


class Process(Model):
    """A stationary sequence of times. As service, it stands still while the server is idle."""

    kind: str

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        """A class with a `kind` of its own can be named in a configuration from then on."""
        kind = cls.model_fields["kind"]
        if "kind" in inspect.get_annotations(cls) and not kind.is_required():
            if cls.__module__.startswith("corrq.models."):
                PROCESSES[kind.default] = cls
            else:
                PROCESSES.add(kind.default, cls, cls.__module__)

    @property
    def has_exact_statistics(self) -> bool:
        """If not, a run estimates the mean, c², the autocorrelation and I_x from its traces."""
        return True

    @property
    @abstractmethod
    def mean(self) -> float:
        """The mean time."""

    @abstractmethod
    def blocks(self, rng: np.random.Generator) -> Iterator[Floats]:
        """Endless consecutive stretches of the sequence, stationary from the first value."""

    @abstractmethod
    def second_order(self, lags: int) -> SecondOrder:
        """The variance, up to `lags` autocovariances and the long-run variance."""

    def markov_arrivals(self) -> MarkovArrivals:
        """The same process as a Markovian arrival process, if it is one and is small enough."""
        raise Unavailable(f"the {self.kind} process is not a Markovian arrival process")

    def suppliers(self) -> Suppliers | None:
        """The same process as a Markov chain that picks among distributions, if it is one."""
        return None

    def sample(self, rng: np.random.Generator, size: int, dtype: DTypeLike = float) -> Floats:
        """Draw a trace of `size` consecutive times, starting in the steady state.

        `rng` is a NumPy generator, such as `numpy.random.default_rng(1)`. A longer trace from the
        same seed begins with this one.
        """
        trace = np.empty(size, dtype)
        blocks = self.blocks(rng)
        filled = 0
        while filled < size:
            block = next(blocks)[: size - filled]
            trace[filled : filled + len(block)] = block
            filled += len(block)
        return trace

    def exact_statistics(self, lags: int = 1000) -> ExactStatistics:
        """Mean, c², autocorrelations and I_x = c² (1 + 2 × the sum of all autocorrelations)."""
        variance, covariances, long_run = self.second_order(lags)
        square = self.mean**2
        dispersion = long_run / square if long_run > 1e-13 * square else 0.0
        if variance is None:
            return ExactStatistics(self.mean, None, np.empty(0), dispersion)
        if variance <= 1e-13 * square:  # constant times have no autocorrelation to speak of
            return ExactStatistics(self.mean, 0.0, np.empty(0), 0.0)
        return ExactStatistics(self.mean, variance / square, covariances / variance, dispersion)
