"""Process completion times on a machine that fails (Section 3.2)."""

import math
from collections.abc import Iterator
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from corrq._support.arrays import Floats
from corrq.models.distributions import AnyDistribution
from corrq.models.environment import MAX_CHANGES_PER_JOB, completion_times
from corrq.models.laws import Law
from corrq.models.markov import MarkovArrivals, SecondOrder, phase_counts, require_size
from corrq.models.process import BLOCK, Process

_LATTICE = 2**17  # points on which the renewal function is solved
_MAX_LAGS = 40


class Failures(Process):
    """A job's processing time plus the repairs that interrupt it. The machine ages only at work.

    Parameters
    ----------
    processing, time_to_failure, repair
        The distributions of a job's work, of the work between two failures, and of a repair.

    References
    ----------
    Araghi and Balcioğlu, Section 3.2 and Tables 9 and 10.
    """

    kind: Literal["failures"] = "failures"
    processing: AnyDistribution
    time_to_failure: AnyDistribution
    repair: AnyDistribution

    @model_validator(mode="after")
    def _makes_progress(self) -> Self:
        if self._failures_per_job > MAX_CHANGES_PER_JOB:
            raise ValueError(
                f"the machine fails {self._failures_per_job:,.0f} times in a mean job, and the "
                f"limit is {MAX_CHANGES_PER_JOB:,}; lengthen time_to_failure"
            )
        return self

    @property
    def _laws(self) -> tuple[Law, Law, Law]:
        return self.processing.law, self.time_to_failure.law, self.repair.law

    @property
    def _failures_per_job(self) -> float:
        return self.processing.law.mean / self.time_to_failure.law.mean

    @property
    def mean(self) -> float:
        return self.processing.law.mean + self._failures_per_job * self.repair.law.mean

    def blocks(self, rng: np.random.Generator) -> Iterator[Floats]:
        return completion_times(lambda: self.processing.law.sample(rng, BLOCK), self._periods(rng))

    def second_order(self, lags: int) -> SecondOrder:
        """With T the processing time of n jobs and N(t) the failures in working time t,

        Var(n completion times) = n Var T₁ (1 + E R / E F)² + E[N] Var R + (E R)² E[Var N(T)].
        """
        job, life, repair = self._laws
        linear = job.variance * (1 + repair.mean / life.mean) ** 2
        linear += self._failures_per_job * repair.variance
        long_run = linear + repair.mean**2 * self._failures_per_job * life.scv
        counts = _count_variances(job, life, min(lags, _MAX_LAGS) + 1)
        if counts is None:
            return SecondOrder(None, np.empty(0), long_run)
        covariances = repair.mean**2 * np.diff(counts, n=2) / 2
        return SecondOrder(linear + repair.mean**2 * float(counts[1]), covariances, long_run)

    def markov_arrivals(self) -> MarkovArrivals:
        """A state is the job's phase, with the phase of the machine's life or of its repair."""
        jobs, lives, repairs = phase_counts(self._laws)
        require_size(jobs * (lives + repairs))
        job, life, repair = (law.phase_type() for law in self._laws)
        machine = np.block(
            [
                [life.generator, np.outer(life.exits, repair.start)],
                [np.outer(repair.exits, life.start), repair.generator],
            ]
        )
        working = np.diag([1.0] * lives + [0.0] * repairs)
        d0 = np.kron(job.generator, working) + np.kron(np.eye(jobs), machine)
        return MarkovArrivals(d0, np.kron(np.outer(job.exits, job.start), working))

    def _periods(self, rng: np.random.Generator) -> Iterator[tuple[Floats, Floats]]:
        _, life, repair = self._laws
        lives = life.sample_residual(rng, 1)  # a job starts at a random point of a life
        while True:
            capacities, durations = np.zeros((2, 2 * len(lives)))
            capacities[::2] = durations[::2] = lives
            durations[1::2] = repair.sample(rng, len(lives))
            yield capacities, durations
            lives = life.sample(rng, BLOCK)


def _count_variances(job: Law, life: Law, jobs: int) -> Floats | None:
    """E[Var N(T)] for 0 to `jobs` jobs, to about six digits; None if no lattice resolves both.

    For a renewal stream in equilibrium, E[N(t) (N(t) - 1)] = 2 / E[F] × the integral of the
    renewal function up to t.
    """
    longest = float(job.quantile(np.array([1 - 1e-9]))[0])
    step = (longest + jobs * job.mean + 7 * math.sqrt(jobs * job.variance)) / _LATTICE
    if step > 4e-3 * min(life.mean, job.mean):
        return None
    damping = 1e-3 ** (np.arange(_LATTICE) / _LATTICE)  # keeps the transform from wrapping round
    transform = np.fft.rfft(life.lattice(step, _LATTICE) * damping, 4 * _LATTICE)
    renewals = np.fft.irfft(transform / (1 - transform))[:_LATTICE] / damping
    integral = step * np.concatenate([[0.0], np.cumsum(np.cumsum(renewals))[:-1]])
    expected = step * np.arange(_LATTICE) / life.mean
    variance = expected + 2 * integral / life.mean - expected**2

    one_job = np.fft.rfft(job.lattice(step, _LATTICE))
    powers = np.ones_like(one_job)
    variances = np.zeros(jobs + 1)
    for n in range(1, jobs + 1):
        powers *= one_job
        variances[n] = np.fft.irfft(powers) @ variance
    return variances
