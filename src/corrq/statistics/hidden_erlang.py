"""Fit a Markovian arrival process by maximum likelihood.

Each time is Erlang, with the stages and the rate of a hidden Markov chain's state. Such a process
is a MAP, and it includes every two-state MMPP. Its densities need no matrix exponential, so the
Baum-Welch algorithm fits it quickly (Horváth and Okamura, "A fast EM algorithm for fitting marked
Markovian arrival processes with a new special structure", EPEW 2013).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from corrq._support.arrays import Floats, Integers
from corrq._support.compiled import kernel
from corrq._support.errors import Unavailable
from corrq.models import MAP

MOST_STATES, MOST_STAGES, MOST_VALUES = 6, 20, 100_000
_TRIAL_STEPS, _MOST_STEPS = 15, 200
_LEAST_GAIN = 0.01  # in the log likelihood, for a step to be followed by another
_SHORTEST = 1e-4  # of the mean time: a zero, whose likelihood has no bound, counts as this
_STAGES = np.arange(1, MOST_STAGES + 1)
_LOG_GAMMA = np.array([math.lgamma(stages) for stages in _STAGES])


@dataclass(frozen=True)
class HiddenErlang:
    stages: Integers
    means: Floats
    transitions: Floats
    is_independent: bool = False  # then every row of the transitions is the same
    likelihood: float = -math.inf  # its logarithm

    def score(self, count: int) -> float:
        """Schwarz's criterion, of which more is better."""
        states = len(self.stages)
        free = states + np.count_nonzero(self.stages > 1)
        free += (states - 1) * (1 if self.is_independent else states)
        return float(self.likelihood - free * math.log(count) / 2)

    def as_map(self) -> MAP:
        """Rates have six digits, so that a user can read and copy them."""
        rates, ends = np.repeat(self.stages / self.means, self.stages), np.cumsum(self.stages)
        d0, d1 = np.diag(rates[:-1], 1), np.zeros((ends[-1], ends[-1]))
        d0[ends - 1] = 0
        d1[np.ix_(ends - 1, ends - self.stages)] = rates[ends - 1, None] * self.transitions
        quiet, ending = _rounded(d0, 6), _rounded(d1, 6)
        quiet -= np.diag(_rounded(quiet.sum(axis=1) + ending.sum(axis=1), 12))
        return MAP(d0=quiet.tolist(), d1=ending.tolist())


def fit_hidden_erlang(times: Floats) -> HiddenErlang:
    """Add states for as long as the criterion improves. No random number is drawn."""
    times = np.asarray(times[:MOST_VALUES], float)
    if np.ptp(times) <= 1e-6 * times.mean():
        raise Unavailable("the times are constant, which no MAP is; use a deterministic model")
    x = np.maximum(times / times.mean(), _SHORTEST)
    data = x, np.log(x)

    def score(model: HiddenErlang) -> float:
        return model.score(len(x))

    fits = [_improved(HiddenErlang(np.ones(1, int), np.ones(1), np.ones((1, 1))), *data, 3)]
    while len(fits) < MOST_STATES and max(fits, key=score).likelihood in _last_two(fits):
        trials = (_improved(start, *data, _TRIAL_STEPS) for start in _starts(fits[-1], x))
        fits.append(_improved(max(trials, key=score), *data, _MOST_STEPS))
    best = max(fits, key=score)
    return replace(best, means=best.means * times.mean())


def _last_two(fits: list[HiddenErlang]) -> list[float]:
    """One size that gains nothing may be a poor local maximum, so the search goes one past it."""
    return [fit.likelihood for fit in fits[-2:]]


def _starts(smaller: HiddenErlang, x: Floats) -> Iterator[HiddenErlang]:
    """Models with one more state: from equal shares of the values, and by splitting the widest."""
    size = len(smaller.stages) + 1
    means = np.array([part.mean() for part in np.array_split(np.sort(x), size)])
    even = np.full((size, size), 1 / size)
    yield HiddenErlang(np.ones(size, int), means, (even + np.eye(size)) / 2)
    yield HiddenErlang(np.full(size, 2 * smaller.stages.min()).clip(1, MOST_STAGES), means, even)

    widest = int(np.argmax(smaller.means**2 / smaller.stages * smaller.transitions.mean(axis=0)))
    copies = np.append(np.arange(size - 1), widest)
    transitions, means = smaller.transitions[np.ix_(copies, copies)], smaller.means[copies]
    transitions[:, [widest, -1]] /= 2
    means[[widest, -1]] *= np.exp(np.array([-0.5, 0.5]) / math.sqrt(smaller.stages[widest]))
    for is_independent in (False, True):
        yield HiddenErlang(smaller.stages[copies], means, transitions, is_independent)


def _improved(model: HiddenErlang, x: Floats, logs: Floats, steps: int) -> HiddenErlang:
    """By expectation and maximization. The last model whose likelihood is known is returned."""
    known = replace(model, likelihood=-math.inf)
    for _ in range(steps):
        k, rates = model.stages, model.stages / model.means
        densities = np.outer(k - 1, logs) - np.outer(rates, x)
        densities += (k * np.log(rates) - _LOG_GAMMA[k - 1])[:, None]
        highest = densities.max(axis=0)
        densities = np.exp(np.maximum(densities - highest, -200))
        weights, moves = np.empty_like(densities), np.zeros_like(model.transitions)
        likelihood = highest.sum() + _smooth(densities, model.transitions, weights, moves)
        gain, known = likelihood - known.likelihood, replace(model, likelihood=float(likelihood))
        if gain < _LEAST_GAIN:
            break
        model = _maximized(model, weights + 1e-12, moves, x, logs)
    return known


def _maximized(
    model: HiddenErlang, weights: Floats, moves: Floats, x: Floats, logs: Floats
) -> HiddenErlang:
    totals = weights.sum(axis=1)
    means, mean_logs = weights @ x / totals, weights @ logs / totals
    fit = np.outer(mean_logs - np.log(means) - 1, _STAGES) + _STAGES * np.log(_STAGES) - _LOG_GAMMA
    moves = (np.tile(totals, (len(totals), 1)) if model.is_independent else moves) + 0.01
    transitions = moves / moves.sum(axis=1, keepdims=True)  # none is 0, so all states stay linked
    return replace(model, stages=_STAGES[fit.argmax(axis=1)], means=means, transitions=transitions)


def _rounded(values: Floats, digits: int) -> Floats:
    return np.array([float(f"{x:.{digits}g}") for x in values.flat]).reshape(values.shape)


@kernel("float64(float64[:, ::1], float64[:, ::1], float64[:, ::1], float64[:, ::1])")
def _smooth(densities: Floats, transitions: Floats, weights: Floats, moves: Floats) -> float:
    """The forward and backward passes, which give the log likelihood.

    `weights` gets each state's probability for each time, and `moves` the expected transitions.
    """
    states, count = densities.shape
    ahead, scales, likelihood = np.full(states, 1 / states), np.empty(count), 0.0
    for n in range(count):
        total = 0.0
        for i in range(states):
            total += ahead[i] * densities[i, n]
        scales[n] = 1 / total
        likelihood += math.log(total)
        for i in range(states):
            weights[i, n] = ahead[i] * densities[i, n] * scales[n]
        for j in range(states):
            total = 0.0
            for i in range(states):
                total += weights[i, n] * transitions[i, j]
            ahead[j] = total
    behind = np.ones(states)
    for n in range(count - 2, -1, -1):
        for j in range(states):
            ahead[j] = behind[j] * densities[j, n + 1] * scales[n + 1]
        for i in range(states):
            total = 0.0
            for j in range(states):
                total += transitions[i, j] * ahead[j]
                moves[i, j] += weights[i, n] * transitions[i, j] * ahead[j]
            behind[i] = total
            weights[i, n] *= total
    return likelihood
