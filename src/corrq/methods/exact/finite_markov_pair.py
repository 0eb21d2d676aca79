"""MAP/MAP/1/K, with a service process that stands still while the server is idle.

The number in the system, with both phases, is a finite quasi-birth-death chain. A lost customer
moves the arrival phase and nothing else.
"""

from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.methods.exact.finite_levels import Span
from corrq.methods.exact.wait_tails import CompletionsTail
from corrq.models.markov import MarkovArrivals, stationary
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.solution import Solution
from corrq.queueing.tail import Tail

MAX_PHASES = 600
_MAX_ENTRIES = 4_000_000  # phases² × joins of spans, at 48 bytes each
_MAX_STATES = 5_000_000  # places × phases, where every level is needed


class FiniteMarkovPairQueue(Solution):
    """Time is counted in mean service times, so the arrival rate is ρ, which may be 1 or more."""

    def __init__(
        self, service: MarkovArrivals, arrivals: MarkovArrivals, rho: float, capacity: int
    ) -> None:
        capacity = int(capacity)  # a search may pass one of NumPy's integers
        size = len(service.d0) * len(arrivals.d0)
        _require_size(size, capacity)
        self._service, self._capacity = service, capacity
        of_arrivals, of_service = np.eye(len(arrivals.d0)), np.eye(len(service.d0))
        d0, up = (np.kron(d * arrivals.mean * rho, of_service) for d in (arrivals.d0, arrivals.d1))
        s0, down = (np.kron(of_arrivals, s * service.mean) for s in (service.d0, service.d1))

        self._span = Span.of(up, d0 + s0, down, capacity)
        moves = self._span.moves.copy()
        moves[:size, :size] += d0
        moves[size:, size:] += d0 + s0 + up
        ends = _stationary_from(_likely_end(service, arrivals, rho), moves)
        self._ends = ends / (1 + ends @ self._span.totals[:, 0])

        self._arrival_rates = up.sum(axis=1)
        empty, full = self._ends.reshape(2, size)
        _, self._delayed, waiting = self._ends @ self._span.totals
        self._waiting = waiting + (capacity - 1) * full.sum()
        self._admitted = empty @ self._arrival_rates + self._delayed
        self._lost = full @ self._arrival_rates

    @property
    def loss_probability(self) -> float:
        return float(self._lost / (self._lost + self._admitted))

    @property
    def mean_wait(self) -> float:
        """Little's law, on the mean number waiting."""
        return self._service.mean * float(self._waiting / self._admitted)

    @property
    def delay_probability(self) -> float:
        return float(self._delayed / self._admitted)

    @cached_property
    def tail(self) -> Tail:
        """A customer who finds n others waits for n completions, from the phase that it finds."""
        found = self._levels[1:-1] * self._arrival_rates / self._admitted
        phases = len(self._service.d0)
        by_both_phases = found.reshape(len(found), found.shape[1] // phases, phases)
        return CompletionsTail(by_both_phases.sum(axis=1), self._service)

    @property
    def occupancy(self) -> Occupancy:
        return Occupancy.from_probabilities(self._levels.sum(axis=1))

    @cached_property
    def _levels(self) -> Floats:
        """The time-average probabilities, by the number in the system and the phases."""
        if (states := self._capacity * self._span.phases) > _MAX_STATES:
            raise Unavailable(
                f"a distribution needs places × phases, which is {states:,}, "
                f"to be at most {_MAX_STATES:,}"
            )
        empty, full = self._ends.reshape(2, -1)
        return np.vstack([empty, self._span.between(self._ends[None])[0], full])


def _require_size(size: int, capacity: int) -> None:
    if capacity < 1:
        raise Unavailable(f"a capacity of {capacity} leaves no place for the customer in service")
    joins = capacity.bit_length() + capacity.bit_count() - 2
    limit = min(MAX_PHASES, int((_MAX_ENTRIES / max(joins, 1)) ** 0.5))
    if size > limit:
        raise Unavailable(
            f"arrival states × service states is {size:,}, "
            f"and the limit with a capacity of {capacity:,} is {limit:,}"
        )


def _likely_end(service: MarkovArrivals, arrivals: MarkovArrivals, rho: float) -> int:
    """A state of the empty or the full system whose probability neither is 0 nor underflows."""
    busy = service.phase_probabilities
    if rho > 1:
        full = np.kron(arrivals.phase_probabilities, busy)
        return len(full) + int(full.argmax())
    return int(np.kron(arrivals.phase_probabilities, busy @ service.d1).argmax())


def _stationary_from(state: int, moves: Floats) -> Floats:
    """State reduction needs only that every state can reach the first, so this one goes first."""
    with np.errstate(divide="ignore", invalid="ignore"):
        weights = stationary(np.roll(moves, -state, axis=(0, 1)))
    if not np.isfinite(weights).all():
        raise Unavailable(
            "the arrivals and the service run in cycles that stay in step at this capacity, "
            "so there is no single steady state"
        )
    return np.roll(weights, state)
