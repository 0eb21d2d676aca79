"""Stamps, and the jobs that they determine."""

import datetime as dt
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given as for_any
from hypothesis import strategies as st
from reading.helpers import given, read

from corrq._support.errors import CorrqError
from corrq.data.options import Caller, Reading
from corrq.data.read import groups_in, log_frame, read_groups

RNG = np.random.default_rng(4)
ZERO = dt.datetime(2025, 3, 12, 22, 30)
ARRIVALS = np.cumsum([0, *RNG.integers(1, 900, 239)])
WAITS, DURATIONS = RNG.integers(0, 200, 240), RNG.integers(1, 400, 240)
STARTS = ARRIVALS + WAITS
OPTIONS = {"arrival": "came", "start": "began", "end": "left", "wait": "queued", "column": "took"}
STAMPS = {"arrival": "came", "start": "began", "end": "left"}
EAST = dt.timezone(dt.timedelta(hours=5, minutes=30))


def log(write=str):
    times = {"came": ARRIVALS, "began": STARTS, "left": STARTS + DURATIONS}
    stamps = {
        name: [write(ZERO + dt.timedelta(seconds=int(x))) for x in seconds]
        for name, seconds in times.items()
    }
    return pd.DataFrame({**stamps, "queued": WAITS, "took": DURATIONS, "desk": ["a", "b"] * 120})


def epoch(at):
    return int(at.replace(tzinfo=dt.UTC).timestamp())


def assert_true_times(jobs):
    assert jobs.durations.tolist() == DURATIONS.tolist()
    assert jobs.arrivals.tolist() == ARRIVALS.tolist()
    assert jobs.starts.tolist() == STARTS.tolist()
    assert jobs.waits.tolist() == WAITS.tolist()


@pytest.mark.parametrize(
    ("form", "zone", "time_format"),
    [
        ("%Y-%m-%d %H:%M:%S", None, None),
        ("%Y-%m-%dT%H:%M:%S.000Z", dt.UTC, None),
        ("%Y-%m-%dT%H:%M:%S+05:30", EAST, None),
        ("%Y-%m-%d %H:%M:%S +0530 IST", EAST, None),
        ("%Y-%m-%d %H:%M:%S,000", None, None),
        ("%Y/%m/%d %H:%M:%S.000", None, None),
        ("%Y%m%d%H%M%S", None, None),
        ("%d/%m/%Y %H:%M:%S", None, None),
        ("%d.%m.%y %H:%M:%S", None, None),
        ("%m/%d/%Y %I:%M:%S %p", None, None),
        ("[%d/%b/%Y:%H:%M:%S +0530]", EAST, None),
        ("%a, %d %b %Y %H:%M:%S GMT", dt.UTC, None),
        ("%B %d, %Y %H:%M:%S", None, None),
        ("%y%m%d %Hh%M'%S", None, "%y%m%d %Hh%M'%S"),
        (epoch, dt.UTC, None),
        (lambda at: f"{epoch(at)}.000", dt.UTC, None),
        (lambda at: epoch(at) * 10**3, dt.UTC, None),
        (lambda at: epoch(at) * 10**6, dt.UTC, "us"),
        (lambda at: epoch(at) * 10**9, dt.UTC, None),
        (lambda at: epoch(at) / 86400 + 25569, None, "excel"),
    ],
)
def test_forms_of_stamps(save, form, zone, time_format):
    frame = log(form if callable(form) else lambda at: at.strftime(form))
    options = {**STAMPS, "time_format": time_format}
    for jobs in (read(save(frame.to_csv(index=False)), **options), given(frame, **options)):
        assert_true_times(jobs)
        assert jobs.origin.isoformat() == ZERO.replace(tzinfo=zone).isoformat()
        assert jobs.warnings == ()


SUFFICIENT = [
    names
    for names in combinations(OPTIONS, 3)
    if set(names) not in ({"arrival", "start", "wait"}, {"start", "end", "column"})
]


@pytest.mark.parametrize("names", SUFFICIENT, ids="+".join)
@pytest.mark.parametrize("write", [str, lambda at: (at - ZERO).total_seconds() + 50])
def test_any_sufficient_columns_give_all_times_in_order(save, names, write):
    path = save(log(write).sample(frac=1, random_state=1).to_csv(index=False))
    options = {name: OPTIONS[name] for name in names}
    jobs = read(path, **options)
    assert_true_times(jobs)
    assert jobs.origin == (ZERO if write is str else None)

    frame = log_frame(path, Reading(**options), Caller.PYTHON).frame
    assert list(frame) == ["arrival", "start", "end", "duration", "wait"]
    named = {name: name for name in ("arrival", "start", "end", "wait")}
    for again in (given(frame), given(frame, column="duration", **named)):
        assert_true_times(again)
        assert (again.origin, again.warnings) == (jobs.origin, ())


def test_what_is_not_determined_is_none():
    jobs = given(log(), arrival="came", column="took")
    assert (jobs.arrivals.tolist(), jobs.starts, jobs.waits) == (ARRIVALS.tolist(), None, None)
    with pytest.raises(CorrqError, match="the wait and the service together"):
        given(log(), arrival="came", end="left")


@for_any(first=st.integers(10**18, 2 * 10**18), step=st.integers(1, 10**12), point=st.booleans())
def test_nanoseconds_survive(first, step, point):
    stamps = [first + i * step for i in range(101)]
    texts = [f"{x // 10**9}.{x % 10**9:09}" if point else str(x) for x in stamps]
    jobs = given(pd.DataFrame({"a": texts[:-1], "b": texts[1:]}), start="a", end="b")
    assert jobs.durations.tolist() == [step / 10**9] * 100
    assert jobs.starts.tolist() == [i * step / 10**9 for i in range(100)]


def test_a_change_of_zone_within_the_log(save):
    text = "a,b\n" + "2025-03-30T01:59:00+01:00,2025-03-30T03:01:00+02:00\n" * 100
    jobs = read(save(text), start="a", end="b")
    assert (set(jobs.durations), jobs.origin.hour) == ({120}, 1)


def test_times_of_day_share_a_date_across_midnight(save):
    frame = log(lambda at: at.strftime("%H:%M:%S")).assign(day=log(dt.datetime.date)["came"])
    options = {role: f"day+{name}" for role, name in STAMPS.items()}
    jobs = read(save(frame.to_csv(index=False)), **options)
    assert_true_times(jobs)
    assert "next day" in jobs.remarks[0]
    assert_true_times(given(frame.astype({"day": "datetime64[s]"}), **options))
    undated = given(frame, arrival="came", column="took")
    assert undated.arrivals.tolist() == ARRIVALS.tolist()
    assert "start over" in undated.remarks[-1]
    assert "without times" in given(frame, arrival="day", column="took").warnings[0]


def test_hours_and_minutes_as_stamps():
    frame = pd.DataFrame({"a": ["8:05"] * 100, "b": "9:00"})
    assert set(given(frame, start="a", end="b").durations) == {55 * 60}


def test_white_space_does_not_part_a_stamp(save):
    assert_true_times(read(save(log().to_string(index=False)), **STAMPS))


def test_day_and_month(save):
    early = "".join(f"0{day}/04/2025 08:00:00,5\n" for day in (1, 2) for _ in range(2000))
    with pytest.raises(CorrqError, match=r"'01/04/2025' is ambiguous.*--time-format day-first"):
        read(save(early), arrival=1)
    for time_format, days in (("day-first", 1), ("month-first", 31), ("%m/%d/%Y %H:%M:%S", 31)):
        assert read(save(early), arrival=1, time_format=time_format).arrivals[-1] == days * 86400
    assert read(save(early + "02/14/2025 08:00:00,5\n"), arrival=1).origin.month == 1


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        ("left", "Unknown", r"in 'left', the stamp is missing \('Unknown'\).* unfinished"),
        ("began", "", "in 'began', .* never began"),
        ("left", "0001-01-01 00:00:00", "in 'left', the stamp is missing"),
        ("came", "2025-02-30 08:00:00", "in 'came', .* not a stamp.*--time-format"),
        ("left", "2025-03-12 22:30:00", "the end is .* s before the start"),
        ("came", "2026-01-01 00:00:00", "the start is .* s before the arrival"),
    ],
)
def test_bad_stamps_have_their_line(save, column, cell, message):
    frame = log()
    frame.loc[7, column] = cell
    path = save(frame.to_csv(index=False))
    with pytest.raises(CorrqError, match=f"At line 9, {message}.*--drop-invalid"):
        read(path, **STAMPS)
    jobs = read(path, **STAMPS, drop_invalid=True)
    assert (jobs.durations.tolist(), jobs.dropped) == (np.delete(DURATIONS, 7).tolist(), 1)


def test_dates_do_not_mix_with_numbers():
    with pytest.raises(CorrqError, match="some are dates and some are plain numbers"):
        given(log(), start="began", end="took")


@pytest.mark.parametrize(
    ("name", "column"), [("took_ms", "took_ms"), ("Took (ms)", 7), ("t", "t:ms")]
)
def test_plain_durations_join_the_stamps_in_seconds(name, column):
    frame = log().assign(**{name: DURATIONS * 1000})
    assert given(frame, column=column, arrival="came").durations.tolist() == DURATIONS.tolist()


def test_a_doubtful_unit_is_warned_of_and_order_alone_converts_nothing():
    frame = log().assign(t=DURATIONS * 1000, t_ms=DURATIONS)
    for stamps in ({"arrival": "came"}, {"start": "began", "end": "left"}):
        assert "column='t:ms'" in given(frame, column="t", **stamps).warnings[0]
    assert given(frame, column="t_ms", order_by="came").durations.tolist() == DURATIONS.tolist()


def test_order_by_outranks_the_stamps_and_keeps_ties():
    jobs = given(log(), order_by="queued", **STAMPS)
    pairs = sorted(zip(WAITS, DURATIONS, strict=True), key=lambda pair: pair[0])
    assert jobs.durations.tolist() == [duration for _, duration in pairs]


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("desk=a", np.arange(240) % 2 == 0),
        (" DESK != a ", np.arange(240) % 2 == 1),
        ("desk~^[bc]", np.arange(240) % 2 == 1),
        ("desk!~b", np.arange(240) % 2 == 0),
        (f"queued!={WAITS[0]}.0", WAITS[0] != WAITS),
        (["took>9", "queued<=3min"], (DURATIONS > 9) & (WAITS <= 180)),
        ("came>=2025-03-13", ARRIVALS >= 5400),
        ("came<2025-03-13T20:00", ARRIVALS < 77400),
    ],
)
def test_conditions(save, where, kept):
    path = save(log(lambda at: f"{at}+05:30").to_csv(index=False))
    assert read(path, "took", where=where).durations.tolist() == DURATIONS[kept].tolist()


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("desk=A", "no row is left, as 'desk' holds 'a', 'b'"),
        ("dsk=a", "Did you mean 'desk'.*set where"),
        ("took>__import__('os')", "the bound must be a number"),
        ("desk~(?!a)", "no look-arounds"),
        ("took>2025-03-13", "holds numbers, not dates"),
    ],
)
def test_conditions_that_cannot_hold(where, message):
    with pytest.raises(CorrqError, match=message):
        given(log(), column="took", where=where)


@pytest.mark.parametrize(
    "options",
    [
        {"where": "desk"},
        {"where": ["a~("]},
        {"separator": "ab"},
        {"time_format": "iso"},
        {"by": True},
    ],
)
def test_options_are_checked_before_any_file_is_opened(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        Reading(**options)


def test_groups(save):
    frame = log()
    frame.loc[238:, "desk"] = "c"
    path, reading = save(frame.to_csv(index=False)), Reading(by="desk", **STAMPS)
    for groups in (
        read_groups(path, reading, Caller.PYTHON),
        groups_in(frame, reading, Caller.PYTHON),
    ):
        assert list(groups) == ["a", "b"]
        assert groups["b"].durations.tolist() == DURATIONS[1:238:2].tolist()
        assert groups["b"].origin == ZERO + dt.timedelta(seconds=int(ARRIVALS[1]))
        assert "left out: 'c' (2)" in groups["a"].warnings[0]
    assert log_frame(path, reading, Caller.PYTHON).frame["desk"].tolist() == frame["desk"].tolist()
    assert len(read(path, by="desk", **STAMPS).durations) == 240


@pytest.mark.parametrize(("count", "usable"), [(51, 51), (60, 0)])
def test_too_many_groups_or_none(count, usable):
    frame = pd.DataFrame({"k": np.arange(5100) % count, "t": 1.5})
    with pytest.raises(CorrqError, match=f"Of the {count} values of 'k', {usable} have"):
        groups_in(frame, Reading(column="t", by="k"), Caller.PYTHON)
