"""`corrq.Queue` and `corrq.models`."""

import doctest
import importlib

import numpy as np
import pytest
from models import REFERENCE

import corrq
from corrq import Queue, models

MMPP = models.MMPP([[-0.03, 0.03], [0.16, -0.16]], [0.2, 4])


def test_the_exact_wait_of_a_model_is_one_line():
    rows = [r for r in REFERENCE if (r["case"], r["quantity"]) == ("mmpp", "mean_wait")]
    assert len(rows) == 16
    for row in rows:
        wait = Queue(MMPP, float(row["rho"]), arrivals=row["arrivals"]).mean_wait()
        assert f"{wait:.6g}" == row["value"]


@pytest.mark.parametrize("method", ["exact", "independent", "pk", "renewal", "spitzer", "shuffled"])
def test_every_method_knows_mm1(method):
    wait = Queue(models.Exponential(rate=2), 0.5).mean_wait(method=method)
    # Twenty million customers give a standard error of about 0.1%.
    assert wait == pytest.approx(
        0.5, rel=1e-9 if method in ("exact", "independent", "pk") else 5e-3
    )


def test_zhou_gans_is_exact_for_exponential_suppliers():
    queue = Queue(models.Switching([[0.9, 0.1], [0.2, 0.8]], map(models.Exponential, (1, 3))), 0.7)
    assert queue.mean_wait("zhou_gans") == pytest.approx(queue.mean_wait("exact"))


def test_stock_and_arrivals_as_a_distribution():
    assert Queue(models.Exponential(1), 0.5).base_stock(backorder=10) == (3, pytest.approx(3.375))
    by_name, by_class = (Queue(MMPP, 0.5, arrivals=a) for a in ("erlang:3", models.Erlang(3, 9)))
    assert by_name.mean_wait() == by_class.mean_wait()


def test_arguments_may_be_arrays_and_mappings():
    same = models.MMPP(generator=np.array(MMPP.generator), rates=np.array([0.2, 4]))
    assert same == MMPP
    assert Queue(MMPP.model_dump(), 0.5).mean_wait() == Queue(MMPP, np.float64(0.5)).mean_wait()


def test_reprs_are_short():
    times = np.random.default_rng(0).exponential(size=5000)
    large = models.Switching(np.full((50, 50), 0.02), [models.Exponential(1)] * 50)
    for thing in (large, Queue(large, 0.5), corrq.estimate(times), corrq.fit(times, customers=100)):
        assert len(repr(thing)) < 220
    assert repr(Queue(times, 0.5)) == "Queue(5,000 measured times, rho=0.5, arrivals='poisson')"
    assert repr(models.Weibull(2, mean=3)) == "Weibull(shape=2.0, mean=3.0)"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: models.Erlang(stages=0, rate=1), "^Erlang: stages = 0: must be at least 1"),
        (lambda: models.Erlang(stage=2, rate=1), "did you mean stages"),
        (lambda: models.Erlang(2, 1, 5), "^Erlang takes stages, rate"),
        (lambda: models.MMPP(np.eye(2), [1, 2]), "^MMPP: generator = .* must sum to 0"),
        (lambda: models.TES(0, 0.1, marginal=3), "^TES: marginal = 3: must be a mapping .* model"),
        (lambda: Queue(MMPP, 1.2).mean_wait(), "^rho = 1.2: .* below 1"),
        (lambda: Queue(MMPP, 0.5, arrivals="erlang"), '^arrivals = "erlang": write it as'),
        (lambda: Queue({"kind": "mmp"}, 0.5), "^service.kind = .* did you mean mmpp"),
        (lambda: Queue(MMPP, 0.5).base_stock(backorder=1, holding=0), "^holding = 0"),
        (lambda: Queue(MMPP, 0.5).base_stock(1, method="pk"), "'pk' has no answer, because"),
        (lambda: Queue([1, 2] * 99, 0.5).mean_wait("exact"), "because the method needs a model"),
    ],
)
def test_errors_are_in_the_arguments_own_words(call, message):
    with pytest.raises(corrq.CorrqError, match=message):
        call()


def test_public_names_have_docstrings_whose_examples_hold():
    public = [getattr(corrq, n) for n in corrq.__all__] + [
        getattr(models, n) for n in models.__all__
    ]
    assert [thing for thing in public if not thing.__doc__] == []
    for name in ("corrq.models", "corrq.api.queue"):
        outcome = doctest.testmod(importlib.import_module(name))
        assert (outcome.failed, outcome.attempted > 0) == (0, True)
