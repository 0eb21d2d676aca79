"""Over random small models, simulation agrees with `exact`, and intervals cover as they claim."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from models import assert_mean_is, exact_solver, phase_type_arrivals, solvable_models
from scipy import stats
from simulating import Run, simulate_occupancy, simulate_waits

from corrq.statistics.estimation import estimate_traces
from corrq.statistics.intervals import half_width

CUSTOMERS, WARMUP = 15_000, 1000


def runs(process, count, rng):
    traces = process.sample(rng, count * (CUSTOMERS + WARMUP)).reshape(count, -1)
    return [Run(trace, process.mean, CUSTOMERS, WARMUP) for trace in traces]


def assert_covers_near_95_percent(covered):
    """The count lies in the 99.9% range of some true rate from 94% to 96%."""
    low, high = (stats.binom(len(covered), rate) for rate in (0.94, 0.96))
    print(f"covered {sum(covered)} of {len(covered)}")
    assert low.ppf(0.0005) <= sum(covered) <= high.ppf(0.9995), np.mean(covered)


@settings(max_examples=25)
@given(solvable_models, phase_type_arrivals, st.floats(0.4, 0.8))
def test_simulation_agrees_with_exact(process, arrivals, rho):
    rng, exact = np.random.default_rng(13), exact_solver(process, arrivals)(rho)
    replications = runs(process, 30, rng)
    waits = [simulate_waits(run, arrivals, [rho], rng).mean[0] for run in replications]
    curves = [simulate_occupancy(run, arrivals, [rho], rng)[0].excess[:3] for run in replications]
    assert_mean_is(exact.mean_wait, waits, errors=5)
    assert_mean_is(exact.occupancy.excess[:3], curves, errors=5)


def test_intervals_for_waits_cover_the_exact_value():
    rng, covered = np.random.default_rng(14), []

    @settings(max_examples=60)
    @given(solvable_models, phase_type_arrivals, st.floats(0.3, 0.8))
    def observe(process, arrivals, rho):
        truth = exact_solver(process, arrivals)(rho).mean_wait
        waits = [simulate_waits(r, arrivals, [rho], rng).mean[0] for r in runs(process, 50, rng)]
        studies = np.reshape(waits, (10, 5))
        covered.extend(abs(study.mean() - truth) <= half_width(study) for study in studies)

    observe()
    assert_covers_near_95_percent(covered)


def test_intervals_for_the_limit_dispersion_cover_the_exact_value():
    rng, covered = np.random.default_rng(15), []

    @settings(max_examples=60)
    @given(solvable_models)
    def observe(process):
        truth = process.exact_statistics(1).limit_dispersion
        for trace in process.sample(rng, 10 * 50_000).reshape(10, -1):
            estimate = estimate_traces([trace])
            if estimate.scv > 0 and estimate.limit_dispersion is not None:
                width = estimate.half_widths["limit_dispersion"]
                covered.append(abs(estimate.limit_dispersion - truth) <= width)

    observe()
    assert len(covered) > 550
    assert_covers_near_95_percent(covered)
