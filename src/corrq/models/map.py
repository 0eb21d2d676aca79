"""The times between the events of a Markovian arrival process."""

from collections.abc import Iterator
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from corrq._support.arrays import Floats
from corrq.models.environment import MAX_CHANGES_PER_JOB
from corrq.models.markov import Chain, MarkovArrivals, SecondOrder, require_size
from corrq.models.matrices import Matrix, check_markov_arrivals
from corrq.models.process import BLOCK, Process


class MAP(Process):
    """A Markovian arrival process: some moves of a continuous-time Markov chain end a time.

    Parameters
    ----------
    d0
        The rates of the moves that end no time, with the diagonal of a generator.
    d1
        The rates of the moves that end one. d0 + d1 is an irreducible generator.

    References
    ----------
    Neuts, "A versatile Markovian point process", Journal of Applied Probability 16, 1979.
    """

    kind: Literal["map"] = "map"
    d0: Matrix
    d1: Matrix

    @model_validator(mode="after")
    def _is_a_process(self) -> Self:
        check_markov_arrivals(self.d0, self.d1)
        form = self._form()
        moves = form.mean * form.phase_probabilities @ -form.d0.diagonal()
        if moves > MAX_CHANGES_PER_JOB:
            raise ValueError(
                f"the state changes {moves:,.0f} times between two events, and the limit is "
                f"{MAX_CHANGES_PER_JOB:,}; slow d0, or use the kind independent"
            )
        if not 1e-12 <= form.mean <= 1e12:
            raise ValueError(f"the mean time is {form.mean:.3g}, outside 1e-12 to 1e12; rescale it")
        return self

    @property
    def mean(self) -> float:
        return self._form().mean

    def blocks(self, rng: np.random.Generator) -> Iterator[Floats]:
        form, size = self._form(), len(self.d0)
        leaving = -form.d0.diagonal()
        # The chain's second copy of each state is the one that is entered with an event.
        moves = np.hstack([form.d0 + np.diag(leaving), form.d1]) / leaving[:, None]
        at_events = np.append(np.zeros(size), form.phase_probabilities @ form.d1)
        chain = Chain(np.vstack([moves, moves]), at_events / at_events.sum(), rng)
        unfinished = None
        while True:
            states = chain.advance(BLOCK)
            stays = rng.standard_exponential(BLOCK) / leaving[states % size]
            times = np.bincount(np.cumsum(states >= size), stays).astype(float)
            times[0] += unfinished or 0.0
            yield times[1 if unfinished is None else 0 : -1]
            unfinished = float(times[-1])

    def second_order(self, lags: int) -> SecondOrder:
        return self._form().second_order(lags)

    def markov_arrivals(self) -> MarkovArrivals:
        require_size(len(self.d0))
        return self._form()

    def _form(self) -> MarkovArrivals:
        """With the diagonal of d0 made to follow from the other rates, without rounding."""
        quiet, d1 = np.array(self.d0) * (1 - np.eye(len(self.d0))), np.array(self.d1)
        return MarkovArrivals(quiet - np.diag(quiet.sum(axis=1) + d1.sum(axis=1)), d1)
