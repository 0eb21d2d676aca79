"""Warnings where a file parses well and would still mislead, and their absence elsewhere."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from reading.helpers import given, read
from running import ROOT

from corrq.data.options import Caller, Reading
from corrq.data.read import jobs_in

INPUTS = Path(__file__).parent / "inputs"


def one_server(count, seed=5):
    rng = np.random.default_rng(seed)
    arrivals, services = rng.exponential(10, count).cumsum(), rng.exponential(8, count)
    ends = np.maximum.accumulate(arrivals - services.cumsum() + services) + services.cumsum()
    at = pd.Timestamp("2025-03-03") + pd.to_timedelta(arrivals, "s")
    kinds = {"machine": rng.choice(list("abc"), count), "qty": rng.integers(1, 9, count)}
    return pd.DataFrame({"at": at, "service": services, "total": ends - arrivals, **kinds})


@pytest.mark.parametrize(
    ("file", "column", "message"),
    [
        (
            "calls_zeros.csv",
            "talk_s",
            "62 of 300 durations are zero, and all have outcome = abandoned",
        ),
        ("calls_zeros.csv", "talk_s", "--where 'outcome!=abandoned'"),
        ("jtl_timestamp_column.jtl", "timeStamp", "look like timestamps"),
        ("k6_long.csv", "metric_value", "'metric_name' divides the rows into unlike groups"),
        ("sacct_steps.psv", "Elapsed", "in 3 rows running"),
        ("sacct_steps.psv", "Elapsed", "--where 'JobID!~[.]'"),
        ("sorted_by_line.csv", "minutes", "0.88 in time order and 0.24 in file order"),
        ("sorted_by_line.csv", "minutes", "--order-by start"),
        ("start_end_qty.csv", None, "--start start and --end end"),
    ],
)
def test_the_sample_files_without_their_flags(file, column, message):
    (warning,) = read(INPUTS / file, column).warnings
    assert message in warning


@pytest.mark.parametrize("seed", range(10))
def test_clean_logs_have_no_warning(seed):
    frame = one_server(100 * (1 + seed), seed)
    frame = frame.assign(
        batch=frame["qty"] * (5 + frame["service"] / 9), whole=frame["service"] // 4 + 1
    )
    for column in ("service", "batch", "whole"):
        assert given(frame, column=column).warnings == ()


def test_the_example_has_no_warning():
    assert read(ROOT / "examples" / "generated_times.csv", "duration").warnings == ()


def test_disorder_beyond_the_first_rows():
    frame = one_server(90_000).sort_values("machine", kind="stable")
    (warning,) = given(frame, column="service").warnings
    assert "not in the order of 'at'" in warning
    assert given(frame, column="service", order_by="at").warnings == ()


def test_disorder_by_a_date_and_a_time(save):
    frame = one_server(300)[::-1]
    parts = {"Date": frame["at"].dt.strftime("%d.%m.%Y"), "Time": frame["at"].dt.strftime("%X")}
    path = save(frame[["service"]].assign(**parts).to_csv(index=False))
    assert "--order-by Date+Time" in read(path, "service").warnings[0]


def test_unread_stamps_are_named(save):
    frame = one_server(200)
    left = frame["at"] + pd.to_timedelta(frame["total"], "s")
    began = left - pd.to_timedelta(frame["service"], "s")
    stamps = pd.DataFrame({"id": range(200), "End": left, "Start": began, "Submit": frame["at"]})
    path = save(stamps.to_csv(index=False))
    assert "--start Start and --end End" in read(path).warnings[0]
    assert "set --arrival Submit" in read(path, start="Start", end="End").remarks[0]


def test_response_times():
    frame = one_server(500)
    for options in ({}, {"arrival": "at"}):
        (warning,) = given(frame, column="total", **options).warnings
        assert "look like response times, as the jobs overlap" in warning
    named = frame.rename(columns={"service": "Response time"})
    assert "by their name" in given(named, column="response time").warnings[0]


@pytest.mark.parametrize(
    ("caller", "remedy"),
    [
        (Caller.COMMAND_LINE, "set --order-by at."),
        (Caller.CONFIGURATION, "set order_by: 'at'."),
        (Caller.PYTHON, "set order_by='at'."),
        (Caller.PYTHON_COLUMN_ONLY, "sort the data."),
    ],
)
def test_remedies_are_worded_for_the_caller(caller, remedy):
    (warning,) = jobs_in(one_server(200)[::-1], Reading(column="service"), caller).warnings
    assert warning.endswith(remedy)
