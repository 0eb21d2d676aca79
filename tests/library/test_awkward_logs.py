"""Logs whose replay could agree falsely, disagree falsely, or give a misleading schedule."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from library.test_logs import log_of, steady
from reading.helpers import given, read
from running import ROOT

import corrq
from corrq.data.traces import Sampling
from corrq.queueing.log import Log
from corrq.queueing.quantities import MEAN_WAIT, percentile, within_target
from corrq.queueing.roster import Roster, hourly
from corrq.queueing.target import Target
from corrq.queueing.times import MeasuredTimes
from corrq.statistics.periods import DAY, HOUR, since_midnight
from corrq.study.replay.agreement import judge
from corrq.study.replay.desk import desk_of
from corrq.study.replay.predictions import Predictions
from corrq.study.replay.staffing import staff

LOGS = ROOT / "tests" / "reading" / "inputs" / "logs"
STAMPS = {"arrival": "arrived", "start": "started", "end": "ended"}
OWN_STAMPS = {role: role for role in STAMPS}
DESK = {"arrival": "arrival", "wait": "wait", "column": "service"}
TARGET = Target(share=0.8, within=20)


def desk_for(jobs, servers="observed"):
    return desk_of(Log.of(jobs), Sampling(1, "x", 1, 1, 0, 0), servers, None, None)


def said(path, **options):
    """A schedule leaves out all but the replay, which keeps this quick."""
    analysis = corrq.analyze(path, **options, replications=3, cores=1)
    return " ".join(analysis.summary.split())


def mean_wait(desk):
    return np.mean([replay.mean_wait for replay in desk.replays()])


def test_minutes_that_were_taken_for_seconds_disagree_and_the_unit_is_asked_for():
    assert not judge(desk_for(read(LOGS / "desk_minutes.csv", **DESK), 1), None).agrees
    text = said(LOGS / "desk_minutes.csv", **DESK, servers="observed")
    assert "For minutes, set column='service:min' and wait='wait:min'" in text

    jobs = read(LOGS / "desk_minutes.csv", arrival="arrival", wait="wait:min", column="service:min")
    assert (jobs.waits.mean(), jobs.warnings) == (pytest.approx(115.085, abs=1e-3), ())
    assert judge(desk_for(jobs, 1), TARGET).is_job_by_job


def test_stamps_that_lost_their_seconds_are_called_too_coarse():
    path, columns = LOGS / "minute_stamps_booth.csv", {"arrival": "arrived", "column": "service_s"}
    assert not judge(desk_for(read(path, **columns, wait="wait_s"), 1), None).agrees
    assert "too coarse" in read(path, **columns).warnings[0]


@pytest.mark.parametrize("servers", [1, 3])
def test_fine_rounding_is_still_excused(servers):
    times = log_of(*steady(1, 1000, 0.6 * servers), servers)
    frame = times.assign(wait=times.start - times.arrival, took=times.end - times.start).round()
    jobs = given(frame, arrival="arrival", wait="wait", column="took")
    assert judge(desk_for(jobs, servers), TARGET).is_job_by_job


def test_jobs_that_ran_elsewhere_rule_out_agreement_and_their_column_is_named():
    path, stamps = LOGS / "two_pools.csv.gz", {"arrival": 1, "start": 2, "end": 3}
    jobs = read(path, **stamps)
    agreement = judge(desk_for(jobs), None)
    assert (agreement.agrees, [cause.kind for cause in agreement.causes]) == (False, ["overload"])
    assert "'c4' divides the rows" in jobs.warnings[0]
    assert judge(desk_for(read(path, **stamps, where="c4=short")), None).agrees


def test_a_crowd_that_comes_at_opening_is_no_overload():
    rng = np.random.default_rng(0)
    arrivals = np.sort((86400 * np.arange(10)[:, None] + 1800 * rng.random((10, 100))).ravel())
    frame = log_of(arrivals, rng.gamma(4, 50, 1000) + 30, 2, dated=True)
    desk = desk_for(given(frame.assign(end=frame.end - pd.Timedelta(seconds=30)), **OWN_STAMPS))
    assert desk.queue().rho > 4
    assert judge(desk, None).agrees


@pytest.mark.parametrize(("name", "changeover"), [("till_changeover", 18), ("till_overlaps", 22)])
def test_a_till_keeps_its_changeover_whatever_servers_are_stated(name, changeover):
    jobs = read(LOGS / f"{name}.csv", **STAMPS)
    for servers in (1, "observed", 2):
        desk = desk_for(jobs, servers)
        assert desk.wrap_up == pytest.approx(changeover, rel=0.1)
        assert judge(desk, None).agrees == (servers != 2)


def test_the_answers_for_a_stated_server_all_include_its_changeover():
    small = {"replications": 3, "customers": 500, "utilizations": [0.5], "cores": 1}
    analysis = corrq.analyze(LOGS / "till_overlaps.csv", **STAMPS, servers=1, **small)
    assert "Warning" not in analysis.summary
    wait = analysis._results["trace"].row("mean_wait", "simulation", "logged")
    assert wait.value == pytest.approx(135.1, abs=1)
    assert wait.interval.low > 70  # without the changeover, the wait itself is 57


def test_a_night_shift_ends_on_saturday_and_clears_its_queue():
    text = said(LOGS / "night_shift.csv.gz", **STAMPS, servers="Mon-Fri 22:00=3,06:00=0")
    assert "agrees with the log job by job" in text
    assert "read as Mon 22:00=3, Tue-Fri 06:00=0, 22:00=3, Sat 06:00=0. As in the log" in text


def test_work_that_the_log_left_overnight_is_left_overnight():
    """The server works from 0:00 to 8:00. Jobs are served on a clock that stops in between."""
    arrivals, durations = steady(2, 1000, 0.8)
    times = log_of(arrivals, durations, 1)
    frame = pd.DataFrame({"took": durations})
    for role in ("arrival", "start"):
        seconds = times[role] + 16 * 3600 * (times[role] // (8 * 3600))
        frame[role] = pd.Timestamp("2026-01-05") + pd.to_timedelta(seconds, unit="s")
    jobs = given(frame, arrival="arrival", start="start", column="took")
    assert jobs.waits.max() > 16 * 3600
    assert desk_for(jobs, "00:00=1,08:00=0").replays()[0].waits.max() > 16 * 3600


@pytest.mark.parametrize("form", ["{}:05:29 PM", "{}:05:29pm", "{}:05 p.m.", "{}:05:29\u202fPM"])
def test_times_of_day_on_a_clock_of_twelve_hours(form):
    hours = np.repeat([12, 1, 2, 11], 30)
    frame = pd.DataFrame({"at": list(map(form.format, hours)), "took": 1.0})
    jobs = given(frame, column="took", start="at")
    assert jobs.origin.hour == 12
    assert np.unique(jobs.starts).tolist() == [0, 3600, 7200, 39600]


def test_the_sample_with_am_and_pm():
    jobs = read(LOGS / "am_pm.csv", arrival="Arrival time", start="Answer time", end="End time")
    assert [jobs.durations.mean(), jobs.waits.mean()] == pytest.approx([138.956, 52.022], abs=1e-3)


def test_a_quiet_night_that_has_a_server_today_stays_open():
    calls = {"arrival": "came", "wait": "wait_s", "column": "talk_s"}
    jobs = read(LOGS / "quiet_nights.csv.gz", **calls, abandoned="outcome=abandoned")
    (day,) = staff(desk_for(jobs), Target(share=0.9, within=30)).days
    assert min(day.servers["simulation"]) == 1
    assert day.servers["observed"][:5] == pytest.approx([1] * 5)


def test_server_hours_are_those_of_an_open_day():
    calls = {"arrival": "start", "start": "answer", "end": "end"}
    jobs = read(LOGS / "weekday_centre.csv.gz", **calls, abandoned="disposition=NO ANSWER")
    staffing = staff(desk_for(jobs), TARGET)
    assert staffing.hours["observed"] == pytest.approx(3 * 8)
    assert staffing.hours["simulation"] == pytest.approx(
        sum(staffing.days[0].servers["simulation"])
    )


@cache
def shop():
    """Ten servers from 9:00 to 13:00 on five days, who then serve whoever still waits."""
    rng = np.random.default_rng(3)
    arrivals = 86400 * np.arange(5)[:, None] + 3600 * rng.uniform(9, 13, (5, 800))
    frame = log_of(np.sort(arrivals.ravel()), rng.gamma(2, 75, 4000), 10, dated=True)
    return given(frame, **OWN_STAMPS)


def replayed_on(jobs, staffing):
    (day,) = staffing.days
    text = str(Roster.successive(hourly([day.days], [day.servers["simulation"]])))
    return desk_for(replace(jobs, waits=None), text).replays()[0].waits


def test_the_schedule_leaves_no_one_waiting_overnight():
    jobs = replace(shop(), waits=None)
    waits = replayed_on(jobs, staff(desk_for(jobs, 10), Target(share=0.6, within=120)))
    assert np.mean(waits <= 120) >= 0.6
    starts = since_midnight(jobs.origin) + jobs.arrivals + waits
    assert waits.max() < HOUR
    assert 13 * HOUR < (starts % DAY).max() <= 13.25 * HOUR


@pytest.mark.parametrize("error", [0.06, -0.06])
def test_the_schedule_allows_for_the_replays_error(error):
    desk = desk_for(shop(), 10)
    agreement = judge(desk, TARGET)
    (met,) = (one for one in agreement.comparisons if one.name == "within_target")
    off = replace(agreement, comparisons=[replace(met, observed=met.replayed - error)])
    as_if_right, staffing = staff(desk, TARGET, agreement), staff(desk, TARGET, off)
    assert np.mean(replayed_on(shop(), staffing) <= 20) >= 0.8 + error
    assert np.sign(staffing.hours["simulation"] - as_if_right.hours["simulation"]) == np.sign(error)


def test_an_easier_queue_has_no_worse_an_interval():
    jobs = given(log_of(*steady(1), 3), **OWN_STAMPS)
    desk, durations = desk_for(jobs, 3), MeasuredTimes("x", [jobs.durations]).statistics
    predictions = Predictions(desk, [MEAN_WAIT, percentile(90), within_target(TARGET)], durations)
    rows = list(predictions.what_ifs(predictions._solved(desk.queue()), None))
    for name in ("mean_wait", "wait_p90"):
        ends = {x.what_if: x.interval.high for x in rows if x.quantity == name}
        highs = [ends["added", count] for count in (1, 2, 3)]
        assert None not in highs
        assert highs == sorted(highs, reverse=True)
