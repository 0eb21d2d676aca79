"""Schedules of servers, as people type them and as spreadsheets save them."""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pydantic import TypeAdapter

from corrq.queueing.roster import Roster, Shift
from corrq.statistics.periods import DAY, HOUR
from corrq.study.config.staff import Staff

SAMPLES = Path(__file__).parent / "inputs" / "schedules"
OFFICE = "Mon-Fri 09:00=2,17:00=0"
NIGHTS = "Mon 22:00=3,Tue-Fri 06:00=0,22:00=3,Sat 06:00=0"
understood = TypeAdapter(Staff).validate_python


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("Mon to Fri 09:00=2,17:00=0", OFFICE),
        ("Monday – Friday 9am=2; 5:00 PM=0", OFFICE),
        ("Mon-Fri 17:00=0,09:00=2", OFFICE),
        ("Mon-Fri 22:00=3,06:00=0", NIGHTS),
        ("Mon-Fri 06:00=0,22:00=3", "Mon-Fri 06:00=0,22:00=3,Sat 06:00=0"),
        ("Mon-Fri 22:00=3,Tue-Sat 06:00=0", NIGHTS),
        ("Fri 22:00=3,02:00=2,06:00=0", "Fri 22:00=3,Sat 02:00=2,06:00=0"),
        ("Fri 22:00=3,06:00=0,Sat 09:00=1,13:00=0", "Fri 22:00=3,Sat 06:00=0,09:00=1,13:00=0"),
        ("Fri 22:00=3,06:00=0,Sat 05:00=1,13:00=0", "Fri 22:00=3,Sat 05:00=1,13:00=0"),
        ("Sun 16:00=1,24:00=0", "Mon 00:00=0,Sun 16:00=1"),
        ("Mon-Sun 00:00=4", 4),
    ],
)
def test_a_text_is_understood(text, meaning):
    assert understood(text) == meaning


@pytest.mark.parametrize(
    ("name", "meaning"),
    [
        ("from_to", "Mon-Fri 09:00=2,11:00=4,15:00=2,17:00=0"),
        ("blank_days", "Mon-Fri 09:00=4,17:30=0,Sat 09:00=2,13:00=0"),
        ("empty_rows", "Mon-Fri 08:00=3,17:00=0"),
    ],
)
def test_the_sample_files(name, meaning):
    assert understood(SAMPLES / f"{name}.csv") == meaning


@pytest.mark.parametrize(
    ("content", "meaning"),
    [
        ("days,from,servers\nMon-Fri,09:00,2.0\n,,\nMon-Fri,17:00,0.0\n", OFFICE),
        ("Our plan\nDays;From;Servers\nMon-Fri;9:00;2,0\n;17:00;0,0\n", OFFICE),
        ("days,from,to,servers,note\nMon-Fri,9:00 AM,5:00 PM,2,desk\nSun,,,0,closed\n", OFFICE),
        ("days,from,to,servers\nMon-Fri,22:00,06:00,3\n", NIGHTS),
        ("from,servers\n09:00,2\n17:00,0\n", "09:00=2,17:00=0"),
        ("# Our plan\nMon-Fri 09:00=2\n17:00=0\n", OFFICE),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_file_is_understood(tmp_path, content, meaning, encoding):
    (tmp_path / "plan.csv").write_text(content, encoding)
    assert understood(tmp_path / "plan.csv") == meaning


def test_a_workbook_with_cells_of_times(tmp_path):
    plan = {"days": ["Mon-Fri", None], "from": [dt.time(9), dt.time(17)], "servers": [2, 0]}
    pd.DataFrame(plan).to_excel(tmp_path / "plan.xlsx", index=False)
    assert understood(tmp_path / "plan.xlsx") == OFFICE


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("days,from,until,servers\nMon,09:00,17:00,2\n", "column 'until'"),
        ("day,from,servers\nMon-Fri,09:00,2\n", "column 'day'"),
        ("days,from,servers\nMon Wed,09:00,2\n", "the days 'Mon Wed'"),
        ("days,from,servers\nMonthly,09:00,2\n", "the days 'Monthly'"),
        ("days,from,servers\nMon,09:00,2.5\n", "whole number"),
        ("days,from,servers\nMon,9.30,2\n", "the time '9.30'"),
        ("days,start,servers\nMon,09:00,2\n", "columns from and servers"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, content, cause):
    (tmp_path / "plan.csv").write_text(content)
    with pytest.raises(ValueError, match=cause):
        understood(tmp_path / "plan.csv")


def by_hour(roster):
    return (roster.schedule(0, 7 * DAY).time_on_duty(HOUR * np.arange(169)) / HOUR).tolist()


DAYS = {"all": range(7), "Mon-Fri": range(5), "Sat": [5], "Sun-Tue": [6, 0, 1]}
days, hours, counts = st.sampled_from(list(DAYS)), st.integers(0, 23), st.integers(0, 3)


@given(st.lists(st.tuples(days, hours, st.integers(1, 24), st.integers(1, 3)), min_size=1))
def test_shifts_with_ends_add_up_and_their_text_reads_back(shifts):
    expected = [0] * 168
    for label, start, length, servers in shifts:
        for hour in (24 * day + start + step for day in DAYS[label] for step in range(length)):
            expected[hour % 168] += servers
    roster = Roster.overlapping(
        (Shift(label, 60 * start, servers), 60 * ((start + length) % 24))
        for label, start, length, servers in shifts
    )
    assert by_hour(roster) == by_hour(Roster.parse(str(roster))) == expected


@given(st.lists(st.tuples(days, st.integers(0, 24), counts), min_size=1, max_size=5))
def test_the_printed_schedule_is_the_one_that_is_replayed(shifts):
    try:
        roster = Roster.successive(Shift(label, 60 * hour, count) for label, hour, count in shifts)
    except ValueError:
        assume(False)
    assert by_hour(Roster.parse(str(roster))) == by_hour(roster)
