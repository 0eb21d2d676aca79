"""Service times from a Markov-modulated Poisson process (Appendix A)."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from corrq._support.arrays import Floats
from corrq._support.schema import Number
from corrq.models.environment import MAX_CHANGES_PER_JOB, completion_times
from corrq.models.markov import Chain, MarkovArrivals, SecondOrder, require_size
from corrq.models.matrices import GeneratorMatrix
from corrq.models.process import BLOCK, Process


class MMPP(Process):
    """Services end at a rate that is set by the state of a continuous-time Markov chain.

    This is a Markov-modulated Poisson process. If the chain changes state rarely, slow and fast
    services come in spells.

    Parameters
    ----------
    generator
        The chain's generator matrix, irreducible, with rows that sum to 0.
    rates
        The rate of events in each state.

    References
    ----------
    Araghi and Balcioğlu, Appendix A and Tables 5 and 6.
    """

    kind: Literal["mmpp"] = "mmpp"
    generator: GeneratorMatrix
    rates: list[Annotated[Number, Field(ge=0, le=1e12)]]

    @model_validator(mode="after")
    def _can_serve(self) -> Self:
        if len(self.rates) != len(self.generator):
            raise ValueError(
                f"generator has {len(self.generator)} rows, but rates has {len(self.rates)} "
                "entries; give one rate for each state"
            )
        if max(self.rates) < 1e-12:
            raise ValueError(f"rates is {self.rates}, so no service ends; give a positive rate")
        form = self._form()
        changes = form.mean * form.phase_probabilities @ self._switches().sum(axis=1)
        if changes > MAX_CHANGES_PER_JOB:
            raise ValueError(
                f"the state changes {changes:,.0f} times in a mean service, and the limit is "
                f"{MAX_CHANGES_PER_JOB:,}; slow the generator, or use the kind independent"
            )
        return self

    @property
    def mean(self) -> float:
        return self._form().mean

    def blocks(self, rng: np.random.Generator) -> Iterator[Floats]:
        if len(self.rates) == 1:
            while True:
                yield rng.exponential(self.mean, BLOCK)
        yield from completion_times(lambda: rng.standard_exponential(BLOCK), self._sojourns(rng))

    def second_order(self, lags: int) -> SecondOrder:
        return self._form().second_order(lags)

    def markov_arrivals(self) -> MarkovArrivals:
        require_size(len(self.rates))
        return self._form()

    def _switches(self) -> Floats:
        """The generator off its diagonal, from which the diagonal follows without rounding."""
        return np.asarray(np.array(self.generator) * (1 - np.eye(len(self.rates))))

    def _form(self) -> MarkovArrivals:
        switches = self._switches()
        d0 = switches - np.diag(switches.sum(axis=1) + self.rates)
        return MarkovArrivals(d0, np.diag(self.rates))

    def _sojourns(self, rng: np.random.Generator) -> Iterator[tuple[Floats, Floats]]:
        rates, switches = np.array(self.rates), self._switches()
        leaving = switches.sum(axis=1)
        # A service starts where the last one ended, which favours the fast states.
        at_completions = self._form().phase_probabilities * rates
        chain = Chain(switches / leaving[:, None], at_completions / at_completions.sum(), rng)
        while True:
            states = chain.advance(BLOCK)
            durations = rng.standard_exponential(BLOCK) / leaving[states]
            yield rates[states] * durations, durations
