"""Spellings, years, zones, placeholders and missing dates, each against the true times."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given as for_any
from hypothesis import settings
from hypothesis import strategies as st
from reading.helpers import STAMPS, assert_times, dated, given, read, served

from corrq._support.errors import CorrqError

TIMES = served(150, gap=2000, duration=3000)  # Over three days.


def formatted(form, zero="2025-04-14 08:00", times=TIMES):
    return dated(times, zero, lambda at: at.strftime(form))


@pytest.mark.parametrize(
    ("form", "half"),
    [
        ("%a %b %e %H:%M:%S %Y", {}),
        ("%a %b %e %H:%M:%S CEST %Y", {}),
        ("%a %b %e %I:%M:%S %p UTC %Y", {}),
        ("%a %b %d %H:%M:%S %Y +0200", {}),
        ("%a %b %d %H:%M:%S +0000 %Y", {}),
        ("%a %b %d %Y %H:%M:%S GMT+0200 (Central European Summer Time)", {}),
        ("%Y-%m-%dT%H:%M:%S+02:00[Europe/Paris]", {}),
        ("%Y-%m-%d %H:%M:%S GMT-5", {}),
        ("%Y-%b-%d %H:%M:%S", {}),
        ("%B %dth, %Y at %I:%M:%S\u202f%p", {}),
        ("%d Sept. %Y %H:%M:%S", {}),
        ("%Y-%m-%d %I:%M:%S %p", {"AM": "a.m.", "PM": "p.m."}),
        ("%Y/%m/%d, %I:%M:%S\u00a0%p", {"AM": "a.\u00a0m.", "PM": "P. M."}),
    ],
)
def test_spellings(save, form, half):
    frame = formatted(form, "2025-09-08 08:00").replace(half, regex=True)
    jobs = read(save(frame.to_csv(index=False)), **STAMPS)
    assert_times(jobs, TIMES)
    assert f"{jobs.origin:%F %T}" == "2025-09-08 08:00:00"


def test_a_separator_after_the_last_stamp(save):
    assert_times(
        read(save(dated(TIMES).to_csv(index=False, lineterminator=",\n")), **STAMPS), TIMES
    )


def test_a_pattern_takes_the_same_spellings_of_pm():
    frame = formatted("%j %Y %I:%M:%S\u202f%p").replace({"AM": "a.m.", "PM": "p.m."}, regex=True)
    assert_times(given(frame, **STAMPS, time_format="%j %Y %I:%M:%S %p"), TIMES)


@settings(max_examples=40)
@for_any(
    day=st.dates(pd.Timestamp("2001-01-01").date(), pd.Timestamp("2031-12-31").date()),
    form=st.sampled_from(["%y-%m-%d", "%y/%m/%d", "%y.%m.%d", "%d-%m-%y", "%d.%m.%y", "%m/%d/%y"]),
)
def test_two_digit_years_are_read_rightly_or_refused(day, form):
    frame = formatted(f"{form} %X", day, TIMES[["start", "end"]])
    order = {"y": "year-first", "d": "day-first", "m": "month-first"}[form[1]]
    try:
        jobs = given(frame, start="start", end="end")
    except CorrqError as error:
        assert f"time_format='{order}'" in str(error)  # noqa: PT017
        jobs = given(frame, start="start", end="end", time_format=order)
    assert (jobs.origin.date(), jobs.starts.tolist()) == (day, TIMES.start.tolist())


@pytest.mark.parametrize("form", ["%y-%m-%d", "%y/%m/%d", "%d/%m/%y", "%m/%d/%y"])
@pytest.mark.parametrize("day", ["2025-04-10", "2025-04-14", "2024-12-30", "2019-02-27"])
def test_two_digit_years_that_show_their_place(form, day):
    assert f"{given(formatted(f'{form} %X', day), **STAMPS).origin:%F}" == day


def test_a_single_date_that_could_start_with_its_year_is_remarked_on():
    frame = formatted("%y-%m-%d %X", times=served(120))
    assert "time_format='year-first'" in given(frame, **STAMPS).remarks[0]
    assert given(frame, **STAMPS, time_format="year-first").origin.year == 2025


@pytest.mark.parametrize("form", ["%F %T %Z", "%a %b %d %T %Z %Y"])
@pytest.mark.parametrize(
    ("zone", "day"),
    [
        ("Europe/Berlin", "2025-03-29"),
        ("Europe/Berlin", "2025-10-25"),
        ("Europe/London", "2025-03-29"),
        ("Europe/London", "2025-10-25"),
        ("Europe/Dublin", "2025-10-25"),
        ("Europe/Lisbon", "2025-03-29"),
        ("Europe/Helsinki", "2025-10-25"),
        ("Asia/Jerusalem", "2025-03-27"),
        ("America/Chicago", "2025-11-01"),
        ("America/Los_Angeles", "2025-03-08"),
        ("America/St_Johns", "2025-03-08"),
        ("Australia/Adelaide", "2025-04-05"),
        ("Pacific/Auckland", "2025-09-27"),
        ("Asia/Kolkata", "2025-03-29"),
    ],
)
def test_names_of_zones(zone, day, form):
    jobs = given(formatted(form, pd.Timestamp(f"{day} 08:00", tz=zone)), **STAMPS)
    assert_times(jobs, TIMES)
    assert (jobs.origin.hour, jobs.warnings) == (8, ())


def test_names_of_zones_in_a_pattern():
    frame = formatted("%Y %j %T %Z", pd.Timestamp("2025-03-29 08:00", tz="Europe/Berlin"))
    assert_times(given(frame, **STAMPS, time_format="%Y %j %H:%M:%S %Z"), TIMES)


def test_names_of_zones_between_white_space(save):
    frame = formatted("%F %T %Z", pd.Timestamp("2025-03-29 08:00", tz="Europe/Berlin"))
    text = "".join(" ".join(row) + "\n" for row in frame.to_numpy())
    assert_times(read(save(text), arrival=1, start=4, end=7), TIMES)


@pytest.mark.parametrize("in_utc", ["arrival", "end"])
def test_columns_in_different_zones(in_utc):
    frame = formatted("%F %T JST", "2025-04-14 09:00")
    frame[in_utc] = formatted("%FT%TZ", "2025-04-14 00:00")[in_utc]
    jobs = given(frame, **STAMPS)
    assert_times(jobs, TIMES)
    assert jobs.warnings == ()


@pytest.mark.parametrize("names", [("XYT", "XYST"), ("UTC", "IST"), ("CST", "UTC")])
def test_names_that_tell_no_offset_are_refused_beside_another(names):
    frame = pd.concat([formatted(f"%F %T {name}") for name in names])
    with pytest.raises(CorrqError, match="does not tell its offset"):
        given(frame, **STAMPS, drop_invalid=True)


@pytest.mark.parametrize("role", ["start", "end"])
@pytest.mark.parametrize(
    ("write", "cell"),
    [
        *((str, f"{day} 00:00:00") for day in ("1970-01-01", "1900-01-01", "2000-01-01")),
        *((str, f"{day} 00:00:00") for day in ("0001-01-01", "1601-01-01", "1899-12-30")),
        *((str, f"{day} 23:59:59") for day in ("9999-12-31", "2099-12-31", "1969-12-31")),
        (str, "0"),
        (str, "0000-00-00 00:00:00"),
        (lambda at: f"{at:%FT%T}-05:00", "1969-12-31T19:00:00-05:00"),
        (lambda at: f"{at:%d/%m/%y %T}", "01/01/70 01:00:00"),
        (lambda at: at, pd.Timestamp(0)),
        *((lambda at: int(at.timestamp()), cell) for cell in (0, -1, 2**31 - 1, 2**32 - 1)),
        (lambda at: at.timestamp() - 1.7446e9, 0),
    ],
)
def test_placeholders(write, cell, role):
    frame = dated(TIMES, write=write)
    frame.loc[[60, 99], role] = cell
    with pytest.raises(CorrqError, match=f"At position 61, in '{role}', .*missing"):
        given(frame, start="start", end="end")
    jobs = given(frame, start="start", end="end", drop_invalid=True)
    assert jobs.durations.tolist() == (TIMES.end - TIMES.start).drop([60, 99]).tolist()


def test_most_stamps_may_be_placeholders():
    times = served(400)
    frame = dated(times)
    frame.loc[times.index % 4 > 0, ["start", "end"]] = "1970-01-01 00:00:00"
    assert_times(given(frame, **STAMPS, drop_invalid=True), times[::4])


@pytest.mark.parametrize("zero", ["1970-01-01", "1999-12-31", "1900-01-01"])
@pytest.mark.parametrize("scale", [1, 400])
def test_a_log_may_truly_be_of_such_a_date(zero, scale):
    assert_times(given(dated(TIMES * scale, zero), **STAMPS), TIMES * scale)


def days_of_work(opening=9):
    days = [served(count, seed=count) for count in (90, 30, 80)]
    shifts = [times + 86400 * day + 3600 * opening for day, times in enumerate(days)]
    return pd.concat(shifts, ignore_index=True)


@pytest.mark.parametrize("opening", [9, 22])
@pytest.mark.parametrize("order", ["arrival", "end", "newest first"])
@pytest.mark.parametrize(
    ("form", "time_format"),
    [("%T", None), ("%I:%M:%S %p", "%I:%M:%S %p"), ("1900-01-01 %T", None)],
)
def test_days_without_dates_follow_each_other(form, time_format, order, opening):
    times = days_of_work(opening)
    rows = times[::-1] if order == "newest first" else times.sort_values(order)
    jobs = given(formatted(form, "2025-04-14", rows), **STAMPS, time_format=time_format)
    assert_times(jobs, times)
    assert "days in a row" in jobs.remarks[-1]
    assert jobs.warnings == ()


def test_days_in_the_order_of_an_end_that_has_no_column():
    times = served(900, servers=30, gap=200, duration=5000)
    frame = formatted("%T", times=times).assign(took=times.end - times.start)
    jobs = given(frame.iloc[times.end.argsort()], start="start", column="took")
    assert jobs.starts.tolist() == times.start.tolist()


def test_one_day_stays_one_day():
    times = served(200)
    frame = formatted("%T", times=times)
    late_entry = frame.iloc[[*range(10), *range(11, 150), 10, *range(150, 200)]]
    assert_times(given(late_entry, **STAMPS), times)
    by_desk = frame.iloc[np.argsort(np.arange(200) % 2, kind="stable")]
    for rows, options in ((frame.sample(frac=1, random_state=0), {}), (by_desk, {"order_by": 1})):
        jobs = given(rows, **STAMPS, **options)
        assert_times(jobs, times)
        assert "all put on one day" in jobs.warnings[0]


def test_midnight_as_a_placeholder():
    times = days_of_work()
    frame = formatted("%T", "2025-04-14", times).assign(
        day=formatted("%F", "2025-04-14", times).end
    )
    frame.loc[[5, 150], ["start", "end"]] = "00:00:00"
    for options in (STAMPS, {role: f"day+{role}" for role in STAMPS}):
        assert_times(given(frame, **options, drop_invalid=True), times.drop([5, 150]))


def test_dates_without_a_year_pass_new_year():
    frame = formatted("%b %d %T", "2024-12-30 08:00")
    assert_times(given(frame, **STAMPS, time_format="%b %d %H:%M:%S"), TIMES)
