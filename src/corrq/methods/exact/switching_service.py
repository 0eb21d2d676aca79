"""PH/SM/1: phase-type arrivals, and a Markov chain that picks among any service distributions.

Seen at departures, the number in the system with the next supplier and the arrival phase is a
chain of M/G/1 type. Its block A_n holds the probabilities of n arrivals during one service.
"""

import itertools
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import Unavailable
from corrq.methods.exact.iteration import fixed_point
from corrq.methods.exact.markov_service import MarkovServiceQueue
from corrq.models.laws import Law, PhaseType
from corrq.models.markov import Suppliers, require_size, stationary
from corrq.queueing.occupancy import Occupancy
from corrq.queueing.solution import Solution
from corrq.queueing.tail import Tail

_MAX_EVENTS = 2**15  # arrival phases in one service that are counted one by one
_MAX_ENTRIES = 10_000_000  # in all the blocks together
_MAX_LEVELS = 50_000


class SwitchingServiceQueue(Solution):
    """The steady state of the queue. Time is counted in mean interarrival times."""

    def __init__(self, service: Suppliers, arrivals: Law, rho: float) -> None:
        if arrivals.phases is None:
            raise Unavailable("the arrival law is not phase-type")
        require_size(len(service.laws) * arrivals.phases)
        self._mean_gap = service.mean / rho
        self._given, self._rho = (service, arrivals), rho
        self._arrivals = arrivals.with_mean(1.0).phase_type()
        self._arrival_scv = arrivals.scv
        self._service = Suppliers(
            service.transitions, [law.with_mean(law.mean / self._mean_gap) for law in service.laws]
        )
        self._blocks, self._is_cut = _blocks(self._service, self._arrivals)
        self._descent = self._first_passage()

    @property
    def mean_wait(self) -> float:
        return self._mean_gap * self._mean_queue

    @cached_property
    def tail(self) -> Tail:
        service, arrivals = self._given
        if not all(law.phases for law in service.laws):
            raise Unavailable("exact percentiles need phase-type service times")
        return MarkovServiceQueue(service.markov_arrivals(), arrivals, self._rho).tail

    @property
    def delay_probability(self) -> float:
        """All arrivals, whose rate is 1, but those that find the server idle."""
        return max(1 - float((self._idle @ self._renewals).sum()), 0.0)

    @property
    def occupancy(self) -> Occupancy:
        return Occupancy.from_excesses(self._excesses())

    def _first_passage(self) -> Floats:
        """G = Σ A_n Gⁿ: the state in which the system first holds one customer fewer."""
        identity = np.eye(self._blocks.shape[1])

        def step(descent: Floats) -> Floats:
            staying = _matrix_polynomial(self._blocks[1:], descent)
            following = np.linalg.solve(identity - staying, self._blocks[0])
            return np.asarray(following / following.sum(axis=1, keepdims=True))

        # Starting from a stochastic matrix makes the speed independent of 1 - ρ.
        return fixed_point(step, np.full_like(identity, 1 / len(identity)))

    def _each_supplier(self, matrix: Floats) -> Floats:
        return np.kron(np.eye(len(self._service.laws)), matrix)

    @cached_property
    def _renewals(self) -> Floats:
        return self._each_supplier(np.outer(self._arrivals.exits, self._arrivals.start))

    @cached_property
    def _idle(self) -> Floats:
        """The share of time spent idle, by next supplier and arrival phase."""
        moves = self._each_supplier(self._arrivals.generator) + self._renewals @ self._descent
        return (1 - self._rho) * stationary(np.maximum(moves, 1e-300))

    @cached_property
    def _mean_queue(self) -> float:
        """The mean wait, from the first two moments of W' = W + S - A + idle time."""
        service = self._service
        idle = self._idle.reshape(len(service.laws), -1)
        # E[W; supplier j] = E[W] × share of j + offset of j, and the offsets sum to zero.
        drift = (service.shares * (service.means - 1)) @ service.transitions + idle.sum(axis=1)
        fundamental = np.eye(len(drift)) - service.transitions + service.shares
        offsets = np.linalg.solve(fundamental.T, drift)
        step_square = service.variance + self._arrival_scv + (1 - self._rho) ** 2
        idle_square = 2 * idle.sum(axis=0) @ self._arrivals.remaining
        wait = (step_square - idle_square + 2 * offsets @ service.means) / (2 * (1 - self._rho))
        if wait > 1e-6:
            return float(wait)
        # In light traffic that difference is lost to rounding, and the tail is short enough to add.
        queue = 0.0
        for waiting, probability in enumerate(self._busy_probabilities()):
            queue += waiting * probability
            if waiting * probability < 1e-12 * queue or probability == 0:
                break
        return queue

    def _excesses(self) -> Iterator[float]:
        """Subtract from the exact mean, so that a heavy tail is never cut off."""
        yield self._mean_queue + self._rho
        excess, above = self._mean_queue, self._rho
        for probability in self._busy_probabilities():
            yield excess
            if probability < 1e-15 and above < 1e-8:  # what is left of `above` is rounding
                yield excess
            above -= probability
            excess -= above

    def _busy_probabilities(self) -> Iterator[float]:
        """The time-average P(N = n) for n = 1, 2, ...

        Flows through each level and arrival phase balance, which ties it to the departures that
        leave n - 1 and n behind, through the time from each to the next arrival.
        """
        to_arrival = np.tile(self._arrivals.remaining, len(self._service.laws))
        for below, level in itertools.pairwise(self._departures()):
            yield float(below @ (1 - to_arrival) + level @ to_arrival)

    def _departures(self) -> Iterator[Floats]:
        """The rate of departures that leave n = 0, 1, ... behind, by Ramaswami's recursion."""
        size = len(self._descent)
        tails = self._blocks.copy()  # the sum over v >= n of A_v G^(v - n)
        for n in range(len(tails) - 2, 0, -1):
            tails[n] += tails[n + 1] @ self._descent
        visits = np.linalg.inv(np.eye(size) - tails[1])
        jumps = tails[:1:-1].reshape(-1, size)  # from the longest jump up, down to one level

        levels = len(tails) // 2 if self._is_cut else _MAX_LEVELS
        starts = self._idle @ self._renewals @ visits  # of services, by the number present
        yield starts @ self._blocks[0]
        yield starts @ tails[1]
        for _ in range(levels):
            following = starts @ jumps[-len(starts) :] @ visits
            starts = np.concatenate([starts, following])[-len(jumps) :]
            yield following


def _blocks(service: Suppliers, arrivals: PhaseType) -> tuple[Floats, bool]:
    """The blocks A_n, and whether a tail that matters was gathered into the last of them.

    Gathering leaves G and the low levels right, because Gⁿ has long stopped changing by then.
    """
    rate = float(-arrivals.generator.diagonal().min())
    longest = rate * max(float(law.quantile(np.array([1 - 1e-14]))[0]) for law in service.laws)
    events = int(min(longest + 8 * longest**0.5 + 4 * len(arrivals.start) + 30, _MAX_EVENTS))
    phases = len(arrivals.start)
    size = len(service.laws) * phases
    if events * size**2 / rate > _MAX_ENTRIES:
        raise Unavailable("the service times' tails are too long for the size limit")

    counts = np.array([law.poisson_counts(rate, events) for law in service.laws])
    during = _arrivals_during(counts, arrivals, rate)
    is_cut = events == _MAX_EVENTS
    if is_cut:
        during[-1, :, :, 0] += np.maximum(1 - during.sum(axis=(0, 3)), 0)
    blocks = np.einsum("niab,ij->niajb", during, service.transitions)
    return blocks.reshape(-1, size, size), is_cut


def _arrivals_during(counts: Floats, arrivals: PhaseType, rate: float) -> Floats:
    """P(n arrivals, ending in phase b | supplier i, starting in phase a), indexed [n, i, a, b].

    The arrival phase moves only at events of a Poisson stream of this rate, of which supplier i's
    service has c with probability `counts[i, c]`.
    """
    phases = len(arrivals.start)
    quiet = np.eye(phases) + arrivals.generator / rate
    renewing = np.outer(arrivals.exits, arrivals.start) / rate
    # An Erlang arrival takes one event for each phase; a hyperexponential one may take just one.
    most = counts.shape[1] // (phases if arrivals.start[0] == 1 else 1) + 2
    during = np.zeros((most, len(counts), phases, phases))
    window, fewest = np.eye(phases)[None], 0  # the likely numbers of arrivals after c events
    for weights in counts.T:
        during[fewest : fewest + len(window)] += weights[:, None, None] * window[:, None]
        grown = np.zeros((len(window) + 1, phases, phases))
        rows = window.reshape(-1, phases)  # one tall product is much faster than many small ones
        grown[:-1] = (rows @ quiet).reshape(window.shape)
        grown[1:] += (rows @ renewing).reshape(window.shape)
        likely = np.flatnonzero(grown > 1e-18)[[0, -1]] // phases**2
        window, fewest = grown[likely[0] : likely[-1] + 1], fewest + likely[0]
    return during[: fewest + len(window)]


def _matrix_polynomial(coefficients: Floats, matrix: Floats) -> Floats:
    """Σ coefficients[n] matrixⁿ, by pairing terms, so that the loop is short."""
    while len(coefficients) > 1:
        paired = coefficients[::2].copy()
        paired[: len(coefficients) // 2] += coefficients[1::2] @ matrix
        coefficients, matrix = paired, matrix @ matrix
    return np.asarray(coefficients[0])
