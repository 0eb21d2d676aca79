"""The registries of methods and of quantities, and `Queue.answers`."""

from dataclasses import fields, replace

import numpy as np
import pytest

import corrq
from corrq import models
from corrq._support.errors import Unavailable
from corrq.data.traces import Sampling
from corrq.methods import METHODS, Method
from corrq.models.laws import exponential
from corrq.queueing.features import Feature
from corrq.queueing.log import Log
from corrq.queueing.queue import QueueingSystem
from corrq.queueing.schedule import Schedule
from corrq.queueing.times import POISSON, ModelTimes

SAMPLING = Sampling(0, "x", 1, 2, 1000, 100)
SUPPLIERS = models.Switching([[0.9, 0.1], [0.2, 0.8]], map(models.Exponential, (1, 3)))
PLAIN = QueueingSystem(ModelTimes("x", SUPPLIERS, SAMPLING), POISSON, 0.5)
CHANGES = {
    "servers": 2,
    "arrivals": ModelTimes("a", SUPPLIERS, SAMPLING, "arrivals"),
    "capacity": 5,
    "patience": exponential(),
    "schedule": Schedule(np.zeros(1), np.ones(1, int)),
    "log": Log(np.arange(3.0), np.ones(3)),
}


def test_every_field_that_a_queue_can_have_is_a_feature():
    assert {field.name for field in fields(QueueingSystem)} == {"service", "rho", *CHANGES}
    found = [replace(PLAIN, **{name: value}).features for name, value in CHANGES.items()]
    assert (PLAIN.features, found) == (set(), [{feature} for feature in Feature])


@pytest.mark.parametrize("name", CHANGES)
def test_a_method_declines_each_feature_that_it_does_not_declare(name):
    queue = replace(PLAIN, **{name: CHANGES[name]})
    (feature,) = queue.features
    with pytest.raises(Unavailable, match=feature.value):
        Method("has_no_module", "", "", "", "").solve(queue)
    for method in (method for method in METHODS.values() if feature not in method.handles):
        with pytest.raises(Unavailable):
            method.solve(queue)


def test_answers_hold_every_method_with_the_simulations_half_widths():
    queue = corrq.Queue(models.Exponential(2), 0.5)
    answers = queue.answers().set_index(["quantity", "method"])
    truths = {"mean_wait": 0.5, "delay_probability": 0.5, "wait_p90": np.log(5)}
    for quantity, truth in truths.items():
        assert answers.loc[(quantity, "exact"), "value"] == pytest.approx(truth)
        value, half_width, _ = answers.loc[quantity, "simulation"]
        assert abs(value - truth) < 2.2 * half_width < 0.01  # 4.6 standard errors
    waits = answers.loc["mean_wait"]
    assert set(waits.index) >= {"shuffled", "independent", "pk", "renewal", "spitzer"}
    assert set(waits.dropna().index) == {"simulation", "shuffled"}
    assert waits.loc["simulation", "value"] == queue.mean_wait("simulation")


def test_answers_for_measured_times_hold_the_interval():
    times = np.random.default_rng(0).exponential(size=3000)
    values = corrq.Queue(times, 0.5).answers().set_index(["quantity", "method"])["value"]
    _, low, high = corrq.wait_interval(times, 0.5)
    assert (values["mean_wait_low", "process"], values["mean_wait_high", "process"]) == (low, high)
