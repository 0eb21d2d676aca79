"""What holds for every combination of servers, room, patience and load."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st
from studies import Study

import corrq
from corrq import models
from corrq.methods import METHODS
from corrq.reporting import contents
from corrq.reporting.figures.case import draw_figure
from corrq.reporting.formats.terminal import summary
from corrq.reporting.tables.case import case_tables

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # these runs are short

RUN = {"seed": 1, "replications": 3, "customers": 5000}
RNG = np.random.default_rng(0)
MEASURED = {"measured": RNG.lognormal(size=400), "whole units": RNG.integers(1, 4, 400)}
#: Each has a mean of one unit.
SERVICES = {
    "exponential": lambda unit: models.Independent(models.Exponential(1 / unit)),
    "constant": lambda unit: models.Independent(models.Deterministic(unit)),
    "erlang": lambda unit: models.Independent(models.Erlang(3, 3 / unit)),
    "spells": lambda unit: models.MMPP(
        np.array([[-0.1, 0.1], [0.1, -0.1]]) / unit, [0.5 / unit, 1.5 / unit]
    ),
    "two constants": lambda unit: models.Switching(
        [[0.9, 0.1], [0.1, 0.9]], [models.Deterministic(x * unit) for x in (0.5, 1.5)]
    ),
}


@dataclass(frozen=True)
class Setting:
    service: str
    rho: float
    arrivals: str = "poisson"
    servers: int = 1
    room: int | None = None  # to wait
    patience: tuple[str, float] | None = None
    unit: float = 1.0

    @property
    def times(self):
        if self.service in MEASURED:
            return self.unit * MEASURED[self.service] / MEASURED[self.service].mean()
        return SERVICES[self.service](self.unit)

    @property
    def options(self):
        options = {"servers": self.servers}
        if self.room is not None:
            options["capacity"] = self.servers + self.room
        if self.patience:
            options["patience"] = f"{self.patience[0]}:{self.patience[1] * self.unit!r}"
        return options

    def queue(self):
        return corrq.Queue(self.times, self.rho, arrivals=self.arrivals, **self.options, **RUN)


SETTINGS = st.builds(
    Setting,
    service=st.sampled_from([*SERVICES, *MEASURED]),
    rho=st.sampled_from([0.001, 0.5, 0.9, 1.0, 1.1, 1.5, 2.0, 100.0]),
    arrivals=st.sampled_from(["poisson", "deterministic", "erlang:2", "lognormal:2"]),
    servers=st.sampled_from([1, 1, 3, 40]),
    room=st.sampled_from([None, None, 0, 1, 9, 300]),
    patience=st.none()
    | st.tuples(
        st.sampled_from(["exponential", "deterministic", "erlang:3"]),
        st.sampled_from([0.001, 0.5, 2.0, 100.0]),
    ),
)
LEAVING = SETTINGS.filter(lambda setting: setting.room is not None or setting.patience)


def answers(queue, method):
    """Those that the method has. It may refuse any, but only with a `CorrqError`."""
    questions = {
        "mean": queue.mean_wait,
        "p99": lambda method: queue.wait_percentile(99, method),
        "delayed": queue.delay_probability,
        "lost": queue.loss_probability,
        "gave up": queue.abandon_probability,
    }
    found = {}
    for name, ask in questions.items():
        try:
            found[name] = ask(method)
        except corrq.CorrqError:
            continue
    return found


@settings(max_examples=15)
@given(LEAVING, st.sampled_from([0.1, 1 / 60, 3600.0]))
@example(Setting("constant", 2.0, "deterministic", patience=("deterministic", 2.0)), 0.1)
@example(Setting("two constants", 2.0, "deterministic", room=9), 0.1)
def test_every_method_gives_possible_answers_that_no_unit_changes(setting, unit):
    queue, rescaled = setting.queue(), replace(setting, unit=unit).queue()
    for method in METHODS:
        found, other = answers(queue, method), answers(rescaled, method)
        assert found.keys() == other.keys()
        for name, value in found.items():
            is_time = name in ("mean", "p99")
            assert 0 <= value < np.inf if is_time else 0 <= value <= 1, (method, name)
            # A percentile is read from bins, and a drawn time has seven digits.
            close = pytest.approx(value, rel=5e-3, abs=1e-3)
            assert (other[name] / unit if is_time else other[name]) == close, (method, name)
            if is_time and setting.patience and setting.patience[0] == "deterministic":
                assert value <= setting.patience[1] * (1 + 1e-12), (method, name)


@settings(max_examples=20)
@given(LEAVING)
@example(Setting("exponential", 1.1, room=20_000))
def test_no_more_are_served_than_the_servers_can_take(setting):
    queue = setting.queue()
    for method in ("exact", "simulation"):
        found = answers(queue, method)
        if "mean" not in found:
            continue
        served = 1 - found["lost"] - found["gave up"]
        count = RUN["customers"] * RUN["replications"] * min(served, 1 / setting.rho)
        noise = 4 * np.sqrt(8 / count) if method == "simulation" else 1e-9  # c² + I_x is below 8
        assert 0 < served * setting.rho <= 1 + noise
        # While anyone waits, every server works.
        if setting.arrivals == "poisson" and "delayed" in found:
            all_busy = 1 - served * (1 - found["delayed"])
            assert served * setting.rho >= all_busy * (1 - noise)


@settings(max_examples=10)
@given(SETTINGS)
def test_a_decision_is_made_or_refused(setting):
    queue = setting.queue()
    for method in (None, "shuffled", "independent"):
        for decide, least in (
            (lambda method: queue.capacity_needed(0.4, method), setting.servers),
            (lambda method: queue.base_stock(method=method, lost_sale=20).level, 0),
        ):
            try:
                assert least <= decide(method) < 1000
            except corrq.CorrqError:
                continue


@settings(max_examples=3, phases=[Phase.explicit, Phase.generate])
@given(LEAVING, st.sampled_from([None, 0.0, 2.0]), st.sampled_from([None, 0.05]), st.booleans())
@example(Setting("measured", 1.0, room=9), 2.0, 0.05, True)
@example(Setting("erlang", 0.9, patience=("exponential", 2.0)), None, 0.05, False)
def test_every_queue_has_a_report(setting, within, loss_target, has_stock):
    case = setting.options | {"arrivals": [setting.arrivals], "own_loads": [setting.rho]}
    if within is not None:
        case["target"] = {"share": 0.8, "within": within}
    if loss_target:
        case["loss_target"] = loss_target
    if has_stock and setting.servers == 1:
        case["stock"] = {"utilizations": [setting.rho], "lost_sale": [20]}
    times = setting.times if setting.service in MEASURED else setting.times.model_dump()
    study = Study(times, [0.5], 2, 2000, **case)
    assert not re.search(r"\b(nan|inf|None)\b", study.text + summary(study.findings))
    assert set(case_tables(study.results)) == set(contents.tables_of(study.findings.case))
    for name in contents.figures_of(study.findings.case):
        draw_figure(name, study.results)
    limits = study.results.values("max_utilization", "simulation")
    assert all(0 < row.value <= 1 / 0.8 for row in limits)
