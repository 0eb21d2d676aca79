"""Rows of jobs that gave up, and the command that a log's columns suggest."""

import shlex

import numpy as np
import pandas as pd
import pytest
from running import ROOT

import corrq
from corrq.data.options import Caller, Reading
from corrq.data.read import jobs_in, read_groups, read_jobs

INPUTS = ROOT / "tests" / "reading" / "inputs" / "logs"
COUNT = 300
LEFT = np.arange(COUNT) % 5 == 0
CAME, WAITS = 100.0 * np.arange(COUNT), 1.0 + np.arange(COUNT) % 7
TALK = 20.0 + np.arange(COUNT) * 37 % 61


@pytest.fixture(params=["%Y-%m-%d %H:%M:%S", "%H:%M:%S"])
def path(request, tmp_path):
    def stamps(seconds):
        moments = pd.Timestamp("2026-03-02 20:00") + pd.to_timedelta(seconds, unit="s")
        return moments.strftime(request.param)

    columns = {
        "came": stamps(CAME),
        "answered": np.where(LEFT, "", stamps(CAME + WAITS)),
        "ended": stamps(CAME + WAITS + TALK * ~LEFT),
        "wait_s": WAITS,
        "talk_s": np.where(LEFT, np.nan, TALK),
        "outcome": np.where(LEFT, "hung up", "answered"),
        "team": np.arange(COUNT) % 2,
    }
    pd.DataFrame(columns).to_csv(tmp_path / "calls.csv", index=False)
    return tmp_path / "calls.csv"


def read(path, **options):
    return read_jobs(path, Reading(**options), Caller.COMMAND_LINE)


@pytest.mark.parametrize(
    ("options", "is_known"),
    [
        ({"arrival": "came", "start": "answered", "end": "ended"}, True),
        ({"arrival": "came", "wait": "wait_s", "column": "talk_s"}, True),
        ({"arrival": "came", "end": "ended", "column": "talk_s"}, True),
        ({"end": "ended", "wait": "wait_s", "column": "talk_s"}, True),
        ({"arrival": "came", "start": "answered", "column": "talk_s"}, False),
    ],
)
def test_those_who_left_have_an_arrival_and_perhaps_a_wait(path, options, is_known):
    jobs = read(path, abandoned="outcome=hung up", **options)
    np.testing.assert_array_equal(jobs.durations, TALK[~LEFT])
    np.testing.assert_array_equal(jobs.waits, WAITS[~LEFT])
    np.testing.assert_array_equal(jobs.abandoned.arrivals, CAME[LEFT])
    np.testing.assert_array_equal(jobs.abandoned.waits, np.where(is_known, WAITS[LEFT], np.nan))
    assert jobs.origin.hour == 20


def test_each_group_has_its_own(path):
    options = {"arrival": "came", "start": "answered", "end": "ended", "by": "team"}
    groups = read_groups(path, Reading(abandoned="outcome~hung", **options), Caller.PYTHON)
    assert [len(jobs.abandoned.arrivals) for jobs in groups.values()] == [30, 30]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("columns", [{"end": "ended"}, {"column": "talk_s"}])
def test_the_frame_of_read_log_keeps_them(path, columns):
    options = {"arrival": "came", "start": "answered", "abandoned": "outcome=hung up", **columns}
    frame = corrq.read_log(path, **options)
    assert frame["duration"].isna().tolist() == frame["abandoned"].tolist() == LEFT.tolist()
    ours, direct = jobs_in(frame, Reading(), Caller.PYTHON), read(path, **options)
    np.testing.assert_array_equal(ours.abandoned.arrivals, direct.abandoned.arrivals)
    np.testing.assert_array_equal(ours.abandoned.waits, direct.abandoned.waits)


def test_dropping_them_is_warned_of_and_dropping_a_team_is_not(path):
    options = {"arrival": "came", "start": "answered", "end": "ended"}
    (warning,) = read(path, where=["team=1", "outcome=answered"], **options).warnings
    assert "'outcome=answered' dropped 30 rows" in warning
    assert "--abandoned 'outcome=hung up'" in warning


def test_a_condition_that_names_no_row_says_what_the_column_holds(path):
    options = {"arrival": "came", "start": "answered", "end": "ended", "drop_invalid": True}
    assert "holds 'answered', 'hung up'" in read(path, abandoned="outcome=x", **options).warnings[0]


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        (
            "abandoned.csv",
            "--arrival arrived --start started --end ended --abandoned outcome=abandoned",
        ),
        ("gaps.csv", "--gap interarrival --column service"),
        ("sacct_dependencies.txt", "--arrival Eligible --start Start --end End"),
    ],
)
def test_a_log_without_flags_gets_its_command(name, flags):
    try:
        text = read(INPUTS / name).suggestion
    except corrq.CorrqError as error:
        text = str(error)
    assert text.endswith(f"\n  corrq analyze {shlex.quote(str(INPUTS / name))} {flags}")
