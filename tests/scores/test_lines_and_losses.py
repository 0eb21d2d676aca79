"""The scoreboard's lines and its queues with a capacity."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from models import parse_process

from corrq.models import Departures
from scoreboard.lines import linked_scv, random_line
from scoreboard.losses import CAPACITY, COST, LOSS, losses_markdown, score_losses
from scoreboard.models import FAMILIES


@given(st.integers(0, 2**32), st.integers(0, 1000))
def test_every_line_is_valid_and_has_two_or_three_stations(seed, number):
    stations, settings = random_line(seed, number)
    process = parse_process(settings)
    assert process.service == stations[-2].process
    assert len(stations) == 2 + isinstance(process.arrivals, Departures)


def test_the_linking_formula_by_hand():
    first = Departures("erlang:4", 0.8)
    assert linked_scv(first) == pytest.approx(0.36 + 0.64 / 4)
    second = Departures("gamma:3", 0.5, first, servers=2)
    assert linked_scv(second) == pytest.approx(1 + 0.75 * (0.52 - 1) + 0.25 * 2 / math.sqrt(2))


def test_ignoring_the_order_of_an_mmpp_understates_its_losses():
    scores = list(score_losses(2009, list(FAMILIES).index("MMPP"), 20_000))
    assert all(score.is_exact for score in scores)
    assert min(s.error for s in scores if s.quantity == COST) >= 0
    blind = [s for s in scores if s.method == "independent" and s.quantity in (LOSS, CAPACITY)]
    assert max(score.error for score in blind if score.setting == 0.001) < 0
    assert "| Loss target | shuffled | independent | renewal |" in losses_markdown(scores)
