"""A user's own process, form and method, in Python."""

import math
import re
from collections.abc import Iterator
from typing import Literal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from running import ROOT
from studies import Study

import corrq
from corrq import CorrqError, Queue, models
from corrq.methods import METHODS
from corrq.models.markov import SecondOrder
from corrq.models.process import PROCESSES
from corrq.plugins import load_plugins
from corrq.queueing.classical import pollaczek_khinchine_wait
from corrq.statistics.curves import fit_forms

EXAMPLE = ROOT / "examples" / "robust_queueing.py"
MMPP = models.MMPP([[-0.03, 0.03], [0.16, -0.16]], rates=[0.2, 4])
UNIT = models.Exponential(1)


def ear(**parameters):
    load_plugins([EXAMPLE])
    return PROCESSES["ear"](**parameters)


def test_the_example_process_has_its_closed_forms():
    found = corrq.estimate(ear(mean=2, a=0.8).sample(np.random.default_rng(0), 500_000))
    for name, truth in {"mean": 2, "scv": 1, "lag1": 0.8, "limit_dispersion": 9}.items():
        assert abs(getattr(found, name) - truth) < 2 * found.half_widths[name]  # 4 standard errors
    assert ear(mean=2, a=0.8).mean == pytest.approx(2, abs=4 * 2 * math.sqrt(9 / 2**22))


def test_a_function_serves_as_service_as_arrivals_and_in_a_line():
    """With a = 0 its times are independent and exponential, so each queue is M/M/1."""
    times, size = ear(a=0), {"replications": 10, "customers": 20_000}
    line = models.Departures(service=times, rho=0.5)
    for service, arrivals in ((times, "poisson"), (UNIT, times), (UNIT, line)):
        row = corrq.simulate(service, 0.5, arrivals=arrivals, **size).iloc[0]
        assert abs(row["mean_wait"] - 1) < 2 * row["half_width"]
    with pytest.raises(CorrqError, match="not a Markovian"):
        Queue(times, 0.5).mean_wait("exact")


@given(st.floats(0.05, 0.95), st.floats(0.05, 8), st.floats(0.01, 100))
def test_robust_queueing_is_eq_1_for_independent_times(rho, scv, mean):
    load_plugins([EXAMPLE])
    wait = Queue(models.Gamma(mean=mean, scv=scv), rho).mean_wait("robust")
    assert wait == pytest.approx(pollaczek_khinchine_wait(mean, scv, rho), rel=1e-4)


def test_robust_queueing_tends_to_eq_1_with_i_x_and_declines_other_arrivals():
    load_plugins([EXAMPLE])
    heavy = Queue(MMPP, 0.99)
    assert heavy.mean_wait("robust") == pytest.approx(heavy.mean_wait("pk"), rel=0.005)
    with pytest.raises(CorrqError, match="declines this queue"):
        Queue(MMPP, 0.5, arrivals="erlang:2").mean_wait("robust")
    with pytest.raises(CorrqError, match="for one server"):
        Queue(MMPP, 0.5, servers=2).mean_wait("robust")


def test_what_a_method_is_promised():
    seen = []
    corrq.method("look")(lambda queue: seen.append(queue) or 0)
    curve = lambda rho: 1 + rho  # noqa: E731
    Queue(MMPP, 0.5, arrivals="erlang:4", curve=curve).mean_wait("look")
    Queue(np.tile([1.0, 3.0], 500), 0.5, arrivals=MMPP).mean_wait("look")
    modelled, measured = seen
    assert (modelled.rho, modelled.is_poisson, modelled.dispersion()) == (0.5, False, 1.5)
    gaps = modelled.arrivals
    assert (gaps.mean, gaps.scv, gaps.limit_dispersion) == pytest.approx(
        (2 * MMPP.mean, 0.25, 0.25)
    )
    assert gaps.autocorrelation(3).tolist() == [0, 0, 0]
    exact = MMPP.exact_statistics(5).autocorrelation
    assert modelled.service.autocorrelation(5) == pytest.approx(exact)
    assert measured.arrivals.autocorrelation(5) == pytest.approx(exact)
    alternating = measured.service.autocorrelation(1500)
    assert alternating[[0, 1, 499, 1499]] == pytest.approx([-0.999, 0.998, 0.5, 0])


@pytest.mark.parametrize("parameter", [0.001, 0.7, 300])
def test_least_squares_finds_a_forms_parameter(parameter):
    @corrq.form("rational")
    def rational(rho, parameter, scv, limit):
        return scv + (limit - scv) * rho / (rho + parameter * (1 - rho))

    loads = np.linspace(0.2, 0.9, 8)
    curve = fit_forms(loads, rational(loads, parameter, 2, 9), 2, 9)["rational"]
    assert curve.parameter == pytest.approx(parameter, rel=1e-5)
    assert curve(0.5) == pytest.approx(rational(0.5, parameter, 2, 9))


def test_a_cell_may_run_twice_and_a_report_follows():
    for wait in (1, 2):
        corrq.method("mine", label="<b>$Mine$")(lambda queue, wait=wait: wait)
    assert Queue(UNIT, 0.5).mean_wait("mine") == 2
    text = Study({"kind": "independent", "distribution": UNIT.model_dump()}, [0.5]).text
    assert "<b>$Mine$ misses a mean wait by up to 100%" in text
    assert re.search(r"it ranks (\d) of the \1 approximations", text)


def test_the_decorators_work_outside_any_module():
    code = """
unit = corrq.process("unit")(lambda rng, size: rng.exponential(size=size))
corrq.form("flat")(lambda rho, parameter, scv, limit: parameter)
corrq.method("curve")(lambda queue: queue.dispersion())
"""
    exec(code, names := {"corrq": corrq})
    assert names["unit"]().sample(np.random.default_rng(0), 5).shape == (5,)
    queue = Queue(UNIT, 0.5, curve=corrq.fit(UNIT, form="flat"))
    assert queue.mean_wait("curve") == pytest.approx(1)


def test_a_subclass_works_whenever_it_is_defined():
    Queue(MMPP, 0.5).mean_wait()  # which has imported and used everything

    class Pairs(models.Process):
        kind: Literal["pairs"] = "pairs"

        @property
        def mean(self):
            return 1.0

        def blocks(self, rng) -> Iterator:
            yield rng.exponential(size=rng.integers(2))
            while True:
                yield np.repeat(rng.exponential(size=1000), 2)

        def second_order(self, lags):
            return SecondOrder(1.0, 0.5 * (np.arange(lags) == 0), 2.0)

    for service in (Pairs(), {"kind": "pairs"}):
        assert Queue(service, 0.5).mean_wait("pk") == pytest.approx(1.5)
    assert Queue(UNIT, 0.5, arrivals=Pairs(), customers=2000).mean_wait() > 1


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda rng, size: rng.normal(size=size), r"gave -0\.\d+ as time 2 of 1,000"),
        (lambda rng, size: rng.random(size) * np.nan, "gave nan as time 1"),
        (lambda rng, size: None, "gave nothing for size"),
        (lambda rng, size: rng.random(size - 1), r"shape \(999,\) for size = 1000"),
        (lambda rng, size: (x for x in rng.random(size)), "gave a generator"),
        (lambda rng, size: 0 * rng.random(size), "only zeros"),
        (lambda rng, size: np.random.default_rng().random(size), "randomness from `rng`"),
        (lambda rng, size: np.random.default_rng(7).random(size), "randomness from `rng`"),
        (
            lambda rng, size: rng.random(size) + {}["x"],
            r"test_plugins.py, line \d+.*\n.*\nKeyError",
        ),
    ],
)
def test_a_faulty_process_gets_a_plain_error(function, message):
    with pytest.raises(CorrqError, match=message):
        corrq.simulate(corrq.process("faulty")(function)(), 0.5, customers=1000)


@pytest.mark.parametrize("wait", [-1, math.nan, math.inf, "1", [1, 2]])
def test_a_faulty_wait_gets_a_plain_error(wait):
    corrq.method("faulty")(lambda queue: wait)
    with pytest.raises(CorrqError, match=r"The method faulty gave .* at ρ = 0\.5 with poisson"):
        Queue(UNIT, 0.5).mean_wait("faulty")


@pytest.mark.parametrize("values", [lambda rho: None, lambda rho: [1, 2], lambda rho: rho * np.nan])
def test_a_faulty_form_gets_a_plain_error(values):
    corrq.form("faulty")(lambda rho, *_: values(rho))
    with pytest.raises(CorrqError, match="The form faulty"):
        corrq.fit(MMPP)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("corrq.process('tes')(lambda rng, size: 1)", "process tes .* corrq has taken"),
        ("corrq.form('auto')(print)", "form auto .* corrq has taken"),
        ("corrq.method('spitzer')(f)", "method spitzer .* corrq has taken"),
        ("corrq.method('robust')(f)", r"robust_queueing\.py has taken"),
        ("corrq.method('x')(f); corrq.method('x')(f)", r"mine\.py has taken"),
        ("corrq.method('a b')(f)", "cannot name a method"),
        ("corrq.method(f)", "Give the method a name"),
        ("corrq.process('x')(lambda rng, size, sample=1: 1)", "parameter sample. Rename"),
        ("corrq.process('x')(lambda rng, size, a=1: 1)(b=2)", "unknown key; .* kind, a"),
        ("corrq.process('x')(lambda rng, size, a=1: 1)(a='two')", "must be a number"),
        ("import absent", r"mine\.py, line 3, .*\n    import absent\nModuleNotFoundError"),
        ("def (", r"line 3\n.*\n.*\nSyntaxError"),
    ],
)
def test_a_faulty_file_gets_a_plain_error(code, message, tmp_path):
    (tmp_path / "mine.py").write_text(f"import corrq\nf = lambda queue: 1\n{code}\n")
    with pytest.raises(CorrqError, match=message):
        load_plugins([EXAMPLE, tmp_path / "mine.py"])


def test_an_analysis_loads_a_file_as_it_is_now(tmp_path):
    times, plugin = np.random.default_rng(0).exponential(size=300), tmp_path / "mine.py"
    short = {"utilizations": [0.5], "replications": 2, "customers": 300, "plugin": plugin}
    with pytest.raises(CorrqError, match=r"mine\.py is not a Python file that exists"):
        corrq.analyze(times, **short)
    for name, wait in (("old", 1), ("new", 2)):
        plugin.write_text(f"import corrq\ncorrq.method({name!r})(lambda queue: {wait})\n")
        assert corrq.analyze(times, **short).tables["waits"][name].item() == wait
    assert "old" not in METHODS
