"""Models, distributions and reference values that several test files use."""

from pathlib import Path

import numpy as np
import yaml
from hypothesis import strategies as st
from running import ROOT, read_csv
from scipy.special import gammainc

from corrq._support.messages import argument
from corrq.methods import exact
from corrq.models.laws import (
    DeterministicLaw,
    GammaLaw,
    HyperexponentialLaw,
    LognormalLaw,
    UniformLaw,
    WeibullLaw,
)
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.times import MeasuredTimes, ModelTimes
from corrq.study.config.services import AnyProcess


def parse_process(settings):
    return argument("service", settings, AnyProcess)


class Renewal(MeasuredTimes):
    """Arrivals of any law, given by its mathematics."""

    law, is_measured = None, False

    def __init__(self, law):
        super().__init__("arrivals")
        self.law = law


def exact_solver(process, arrivals):
    return lambda rho: exact.solve(QueueingSystem(ModelTimes("x", process), Renewal(arrivals), rho))


DEFAULTS = yaml.safe_load((ROOT / "config.yaml").read_text(encoding="utf-8"))
PAPER = {name: parse_process(case["service"]) for name, case in DEFAULTS["cases"].items()}
REFERENCE = read_csv(Path(__file__).parent / "data" / "reference.csv")
ARRIVALS = {"poisson": GammaLaw(1, 1), "erlang2": GammaLaw(1, 2), "erlang10": GammaLaw(1, 10)}

LAWS = [
    GammaLaw(2.0, 1),
    GammaLaw(2.0, 5),
    GammaLaw(2.0, 0.3),
    DeterministicLaw(2.0),
    UniformLaw(2.0, 0.4),
    UniformLaw(2.0, 1.0),
    WeibullLaw(2.0, 0.6),
    WeibullLaw(2.0, 3.0),
    LognormalLaw(2.0, 0.1),
    LognormalLaw(2.0, 3.0),
    HyperexponentialLaw(2.0, 4.0),
]


def erlang(stages, mean=1.0):
    return {"kind": "erlang", "stages": stages, "rate": stages / mean}


def independent(distribution):
    return parse_process({"kind": "independent", "distribution": distribution})


def assert_mean_is(expected, samples, errors=4.5):
    """Independent samples average to the expected value, within so many standard errors."""
    samples = np.asarray(samples, dtype=float)
    allowed = errors * samples.std(axis=0, ddof=1) / np.sqrt(len(samples))
    gap = np.abs(samples.mean(axis=0) - expected)
    assert np.all(gap <= allowed + 1e-9 * np.abs(expected) + 1e-12), (gap, allowed)


means = st.floats(0.3, 3)
phase_type_laws = st.builds(erlang, st.integers(1, 3), means) | st.fixed_dictionaries(
    {"kind": st.just("hyperexponential"), "mean": means, "scv": st.floats(1, 4)}
)
any_laws = st.one_of(
    phase_type_laws,
    st.fixed_dictionaries({"kind": st.just("deterministic"), "value": means}),
    st.fixed_dictionaries({"kind": st.just("uniform"), "low": st.floats(0, 0.2), "high": means}),
    st.fixed_dictionaries({"kind": st.just("weibull"), "shape": st.floats(0.8, 4), "mean": means}),
    st.fixed_dictionaries(
        {"kind": st.sampled_from(["gamma", "lognormal"]), "mean": means, "scv": st.floats(0.1, 1.5)}
    ),
)
phase_type_arrivals = st.builds(GammaLaw, st.just(1.0), st.integers(1, 5)) | st.builds(
    HyperexponentialLaw, st.just(1.0), st.floats(1, 4)
)


def _square(draw, size):
    row = st.lists(st.floats(0.1, 1), min_size=size, max_size=size)
    return np.array(draw(st.lists(row, min_size=size, max_size=size)))


@st.composite
def mmpps(draw):
    size = draw(st.integers(2, 4))
    switches = _square(draw, size) * (1 - np.eye(size)) * draw(st.floats(0.1, 2))
    generator = (switches - np.diag(switches.sum(axis=1))).tolist()
    rates = draw(st.lists(means, min_size=size, max_size=size))
    return parse_process({"kind": "mmpp", "generator": generator, "rates": rates})


@st.composite
def switchings(draw, laws=any_laws):
    size = draw(st.integers(2, 3))
    weights = _square(draw, size) + draw(st.floats(0, 4)) * np.eye(size, k=draw(st.integers(0, 1)))
    transitions = (weights / weights.sum(axis=1, keepdims=True)).tolist()
    distributions = draw(st.lists(laws, min_size=size, max_size=size))
    return parse_process(
        {"kind": "switching", "transitions": transitions, "distributions": distributions}
    )


def superpositions(laws=phase_type_laws):
    group = st.fixed_dictionaries({"count": st.integers(1, 2), "distribution": laws})
    streams = st.lists(group, min_size=1, max_size=2)
    return st.fixed_dictionaries({"kind": st.just("superposition"), "streams": streams}).map(
        parse_process
    )


def failing_machines(laws=phase_type_laws):
    parts = dict.fromkeys(("processing", "time_to_failure", "repair"), laws)
    return st.fixed_dictionaries({"kind": st.just("failures"), **parts}).map(parse_process)


solvable_models = st.one_of(mmpps(), switchings(), superpositions(), failing_machines())


def gamma_shortfall(x, n, shape):
    """E[(x - A_n)+] for gamma gaps of mean 1."""
    return x * gammainc(n * shape, shape * x) - n * gammainc(n * shape + 1, shape * x)
