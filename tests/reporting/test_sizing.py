"""The report of a queue that loses customers leads with the decision."""

import re

import numpy as np
import pytest
from studies import Study

import corrq
from corrq import Queue, models
from corrq.reporting import contents
from corrq.reporting.figures.case import draw_figure
from corrq.reporting.tables.case import case_tables

MMPP = models.MMPP([[-0.03, 0.03], [0.16, -0.16]], [0.2, 4])


@pytest.fixture(scope="module")
def press():
    stock = {"utilizations": [0.8], "lost_sale": [500]}
    case = {"capacity": 20, "loss_target": 0.01, "stock": stock}
    return Study(MMPP.model_dump(), [0.5], 4, 50_000, own_loads=[0.8, 1.2], **case)


def test_the_decisions_come_first_with_what_ignoring_the_order_costs(press):
    verdict = press.text.partition("Verdict Choose a capacity of 145 to lose at most 1%")[2]
    chosen, real = re.search(r"would be (\d+), which really loses ([\d.]+)%", verdict).groups()
    loss = Queue(MMPP, 0.8, capacity=int(chosen)).loss_probability()
    assert float(real) == pytest.approx(100 * loss, abs=0.5)
    assert "at ρ = 1.2, because no capacity can meet the loss target" in verdict
    assert "A capacity of 20 loses 17% of the jobs" in verdict
    assert re.search(r"hold a base stock of 43 .* which really costs [\d.]+% more", verdict)
    assert "Autocorrelation matters here: the share lost is" in verdict


def test_the_loss_is_drawn_against_the_capacity_on_a_log_scale(press):
    assert set(case_tables(press.results)) == set(contents.tables_of(press.findings.case))
    axes = draw_figure("loss", press.results).axes[0]
    exact = next(line for line in axes.lines if line.get_label() == "Exact")
    assert axes.get_yscale() == "log"
    for capacity, loss in exact.get_xydata()[::5]:
        assert loss == pytest.approx(Queue(MMPP, 0.8, capacity=int(capacity)).loss_probability())


def test_independent_times_are_not_said_to_need_more_than_their_shuffle():
    times = np.random.default_rng(0).exponential(size=20_000)
    options = {"replications": 4, "customers": 20_000, "utilizations": [0.8], "cores": 1}
    analysis = corrq.analyze(times, loss_target=0.05, servers=2, **options)
    text = " ".join(analysis.summary.split())
    exact = Queue(models.Exponential(1), 0.8, servers=2).capacity_needed(0.05)
    assert text.startswith(f"Choose a capacity of {exact}")
    assert "The same times in random order need about as much." in text
    assert set(analysis.figures) >= {"loss"}
