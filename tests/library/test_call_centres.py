"""Logs with shifts and hang-ups, against the generated centres that wrote them."""

import re
from dataclasses import replace
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from library.test_logs import log_of, steady
from running import ROOT

import corrq
from corrq.api.analysis import Analysis
from corrq.data.traces import Sampling
from corrq.intervals.replays import ReplayIntervals
from corrq.intervals.resampling import resample_waits
from corrq.methods.simulation import solve_together
from corrq.queueing.log import Log
from corrq.queueing.log_queue import log_queue
from corrq.queueing.on_duty import OnDuty
from corrq.queueing.quantities import MEAN_WAIT, within_target
from corrq.queueing.roster import Roster, hourly
from corrq.queueing.target import Target
from corrq.queueing.times import MeasuredTimes
from corrq.queueing.traffic import Traffic
from corrq.simulator.counters import JobCounter
from corrq.simulator.replications import replicate
from corrq.statistics.days import Days
from corrq.statistics.estimation.memory import LongMemory
from corrq.statistics.patience import kaplan_meier
from corrq.statistics.periods import DAY, HOUR
from corrq.study.replay.agreement import judge
from corrq.study.replay.desk import desk_of
from corrq.study.results import ComparedValue
from scoreboard import centres
from scoreboard.replays import replays_markdown, score_replay

INPUTS = ROOT / "tests" / "reading" / "inputs" / "logs"
EXAMPLE = ROOT / "examples" / "generated_calls.csv"
CALLS = {"arrival": "came", "wait": "wait_s", "column": "talk_s", "abandoned": "outcome=abandoned"}
STAMPS = {"arrival": "arrived", "start": "started", "end": "ended"}
SMALL = {"replications": 3, "customers": 500, "utilizations": [0.5], "cores": 1}


def said(analysis):
    return " ".join(analysis.summary.split())


def logged(analysis):
    rows = analysis.results.query("arrivals == 'logged' and rho.isna()")
    return rows.set_index(["quantity", "method"])["value"]


def centre(wrap_up=30.0):
    rates, servers = np.zeros((7, 24)), np.zeros((7, 24), int)
    rates[:5, 8:14], servers[:5, 8:14] = [40, 80, 110, 110, 60, 40], [3, 5, 7, 7, 4, 3]
    return centres.Centre(rates, servers, 180, 1, wrap_up, 0.3, 200, 1, 0)


def observed(jobs):
    return desk_of(Log.of(jobs), Sampling(1, "x", 1, 1, 0, 0), "observed", None, None)


@pytest.fixture(scope="module")
def example():
    return corrq.analyze(EXAMPLE, **CALLS, target=(0.8, 20))


@pytest.mark.parametrize("unknown", [0, 0.3])
def test_patience_allows_for_those_who_were_served_first(unknown):
    rng = np.random.default_rng(0)
    patience, offered = rng.gamma(2, 50, 40_000), rng.exponential(80, 40_000)
    left = patience < offered
    times = np.where(rng.random(left.sum()) < unknown, np.nan, patience[left])
    shares = np.array([0.1, 0.5, 0.8])
    found = kaplan_meier(offered[~left], times).quantile(shares)
    # The standard error of each is about 1%, and those who left alone give a median 34% lower.
    np.testing.assert_allclose(found, np.quantile(patience, shares), rtol=0.04)


@pytest.mark.parametrize("wrap_up", [0, 30])
def test_hidden_shifts_and_wrap_up_are_found(wrap_up):
    rng, true = np.random.default_rng(1), centre(wrap_up)
    calls = true.calls(true.days(3, rng), rng)
    desk = observed(centres.as_logged(calls, centres.serve(calls, true.servers)))
    assert desk.wrap_up == pytest.approx(wrap_up, abs=5)
    assert OnDuty(desk.log).away == pytest.approx(wrap_up / (180 + wrap_up), abs=0.03)
    periods = np.searchsorted(desk.schedule.starts, desk.log.arrivals, side="right") - 1
    on_duty = true.servers.ravel()[(desk.log.clock // HOUR).astype(int) % 168]
    assert np.mean(desk.schedule.servers[periods] == on_duty) > 0.95


def test_a_centres_predictions_and_schedule_hold():
    trials = score_replay(seed=0, number=0)
    verdict, *predictions, schedule = trials
    assert verdict.value == 1
    assert len(predictions) == 6
    for trial in predictions:
        assert trial.error(trial.same_days) < (0.15 if trial.quantity == "mean_wait" else 0.03)
    assert schedule.truth == pytest.approx(0.8, abs=0.03)
    assert "| centre | 1 | 1 |" in replays_markdown(trials)


@pytest.mark.parametrize(
    ("make", "cause"),
    [(centres.with_priorities, "overtaking"), (centres.with_many_cores, "capacity")],
)
def test_other_systems_disagree_for_their_own_cause(make, cause):
    agreement = judge(observed(make(np.random.default_rng(2))), None)
    assert not agreement.agrees
    assert [one.kind for one in agreement.causes] == [cause]


@pytest.mark.parametrize("spread", [0, 0.3])
def test_more_traffic_grows_bursts_by_its_square_and_chance_in_proportion(spread):
    rng, days = np.random.default_rng(3), 400
    rates = 80 * (1 + spread * rng.choice([-1, 1], (days, 1))) * np.ones(8)
    hours = np.repeat(
        (24 * np.arange(days)[:, None] + np.arange(9, 17)), rng.poisson(rates).ravel()
    )
    clock = np.sort(HOUR * (hours + rng.random(len(hours))))
    origin = datetime(1900, 1, 1) + pd.Timedelta(seconds=clock[0]).to_pytimedelta()
    log = Log(clock - clock[0], np.ones(len(clock)), origin=origin)
    busier = Traffic(log).times(2, rng).arrivals + clock[0]
    counts = np.bincount((busier // 900).astype(int), minlength=96 * days).reshape(days, 96)
    assert counts[:, 36:68].sum() == 2 * len(clock)
    # The standard error is 1.3%. Plain copies would give 100 for 40.
    assert counts[:, 36:68].var() == pytest.approx(40 + (40 * spread) ** 2, rel=0.08)


def test_a_daily_peak_keeps_its_length_at_each_utilization():
    rng, true = np.random.default_rng(4), centre(0)
    true = centres.Centre(true.rates, np.full((7, 24), 7), 180, 1, 0, 1, 1e12, 1e-9, 0)
    days = true.days(4, rng)
    calls = true.calls(days, rng)
    frame = log_of(calls.arrivals, calls.talk, 7, dated=True)
    twice = 2 * calls.talk.mean() / np.diff(calls.arrivals).mean() / 7
    options = SMALL | {"utilizations": [twice], "servers": 7}
    analysis = corrq.analyze(frame, arrival="arrival", start="start", end="end", **options)
    truth = np.mean(centres.serve(calls.joined(true.calls(days, rng)), true.servers))
    rows = analysis.results.query(
        "arrivals == 'logged' and rho.notna() and quantity == 'mean_wait'"
    )
    assert rows.set_index("method")["value"]["simulation"] == pytest.approx(truth, rel=0.1)
    table = analysis.tables["traffic"].set_index("traffic")
    assert table["mean_wait"][2] == pytest.approx(truth, rel=0.1)


def test_days_are_of_one_kind_unless_they_differ():
    rng = np.random.default_rng(5)
    rates = np.tile(np.outer([30, 30, 30, 30, 12, 0, 30], np.arange(24) // 8 == 1), (3, 1))
    hours = np.repeat(np.arange(rates.size), rng.poisson(rates.ravel()))
    clock = np.sort(HOUR * (hours + rng.random(len(hours))))
    assert Days.of(clock, first_weekday=0).kinds == [[6, 0, 1, 2, 3], [4], [5]]
    assert Days.of(clock, first_weekday=None).kinds == [list(range(7))]


@given(st.lists(st.lists(st.integers(0, 3), min_size=24, max_size=24), min_size=2, max_size=2))
def test_a_roster_puts_each_hours_servers_on_duty(servers):
    servers[0][9] = 4
    roster = Roster.parse(str(Roster.successive(hourly(["Sun-Thu", "Fri"], servers))))
    schedule = roster.schedule(since_monday=2 * DAY, span=7 * DAY)
    on_duty = schedule.time_on_duty(HOUR * np.arange(169)) / HOUR
    assert on_duty.tolist() == [*servers[0] * 2, *servers[1], *[0] * 24, *servers[0] * 3]


@pytest.mark.parametrize(
    ("servers", "cause"),
    [
        ("08:00=3,17:00", "as in 08:00=3"),
        ("08:00=3,25:00=1", "the time '25:00'"),
        ("08:00=0", "from 1 to"),
        ("08:00=3,08:00=4", "twice"),
        ("Mo-Fr 08:00=3", "as Mon-Fri"),
        ("01:00=3,02:00=0", "no one is on duty when 100%"),
        ("obsreved", "must be a number, observed"),
    ],
)
def test_a_wrong_schedule_is_refused(servers, cause):
    with pytest.raises(corrq.CorrqError, match=cause):
        corrq.analyze(EXAMPLE, **CALLS, servers=servers)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"column": "talk_s", "servers": "observed"}, "need a log"),
        ({"column": "talk_s", "abandoned": "outcome=abandoned"}, "when they came"),
        (CALLS | {"wait": None, "servers": "observed"}, "a log with waits"),
        (CALLS | {"backorder": [5]}, "only replayed"),
    ],
)
def test_options_that_do_not_fit_together_are_refused(options, cause):
    with pytest.raises(corrq.CorrqError, match=cause):
        corrq.analyze(EXAMPLE, **{"where": "outcome!=x", "drop_invalid": True} | options)


def test_the_example_shows_its_shifts_and_its_own_service_level(example):
    frame, values = pd.read_csv(EXAMPLE, comment="#"), logged(example)
    is_served = frame["outcome"] == "answered"
    in_target = (is_served & (frame["wait_s"] <= 20)).mean()
    assert values["within_target", "observed"] == pytest.approx(in_target)
    assert values["abandon_probability", "observed"] == pytest.approx(1 - is_served.mean())
    assert values["replay_agrees", "simulation"] == 1
    assert "The mean wait was fitted, so it is no evidence" in said(example)
    today = example.tables["schedule"].query("days == 'Mon-Fri' and servers > 0")["today"]
    np.testing.assert_allclose(today, [3, 4, 5, 5, 3, 3, 4, 4, 3], atol=0.1)
    assert values["server_hours", "simulation"] > values["server_hours", "shuffled_service"]
    assert set(example.results["arrivals"].dropna()) == {"logged"}


def said_with(example, **changes):
    """The example's summary, with other results of its log."""
    results = example._results["trace"]
    changed = replace(results, log=replace(results.log, **changes))
    return said(Analysis(example._config, {"trace": changed}))


def test_a_replay_that_passes_says_where_it_is_off(example):
    off = [ComparedValue("wait_p99", 200, 160, holds=True, is_fitted=False)]
    agreement = replace(example._results["trace"].log.agreement, comparisons=off)
    sentence = "only roughly right on the 99th percentile (160 s for 200 s observed)"
    assert sentence in said_with(example, agreement=agreement)
    assert not any(words in said(example) for words in ("roughly", "points for"))


@pytest.mark.parametrize(
    ("replayed", "error", "sentence"),
    [
        (
            0.86,
            0.05,
            "86% do. The schedule allows 5.0 points for a replay that puts today's share "
            "too high, so expect about 81%.",
        ),
        (0.77, -0.04, "too low, so expect about 81%."),
        (0.7, -0.04, "to wait 20 s or less. The best reaches 74%. Erlang C"),
    ],
)
def test_the_summary_allows_for_the_replays_error(example, replayed, error, sentence):
    staffing = example._results["trace"].log.staffing
    in_target = staffing.in_target | {"simulation": replayed}
    staffing = replace(staffing, in_target=in_target, replay_error=error)
    assert sentence in said_with(example, staffing=staffing)


def test_times_have_their_unit_and_the_order_its_direction(example):
    text = said(example)
    for time in ("to wait 20", r"away for [\d.]+", r"give up within \d+", r"mean wait of \d+"):
        assert re.search(rf"{time} s\b", text)
    assert "own order lengthens the wait" in text


def test_with_a_long_memory_the_share_in_target_is_as_uncertain_as_the_wait():
    """Its lower limit is about the share at the traffic that gives the wait's upper limit."""
    rng, true = np.random.default_rng(3), centre()
    calls = true.calls(true.days(3, rng), rng)
    jobs = centres.as_logged(calls, centres.serve(calls, true.servers))
    desk, met = observed(jobs), within_target(Target(share=0.8, within=20))
    durations = MeasuredTimes("x", [jobs.durations]).statistics
    estimate = replace(durations.estimate, long_memory=LongMemory(0.04, explains_drift=True))

    traffic = np.linspace(1, 2, 6)
    replays = [solve_together([desk.queue(factor)], [MEAN_WAIT, met])[0] for factor in traffic]
    waits, shares = ([one.answer(x).value for one in replays] for x in (MEAN_WAIT, met))
    intervals = ReplayIntervals(desk.queue(), replace(durations, estimate=estimate))
    longest = intervals.around(MEAN_WAIT, waits[0]).high
    assert 2 * waits[0] < longest < waits[-1]
    fall = shares[0] - np.interp(longest, waits, shares)
    assert shares[0] - intervals.around(met, shares[0]).low == pytest.approx(fall, rel=1 / 3)


def test_the_guide_quotes_the_example(example):
    guide = (ROOT / "docs" / "guides" / "logs.md").read_text("utf-8")
    quoted = guide.partition("```text\n")[2].partition("```")[0]
    assert len(quoted) > 300
    assert " ".join(quoted.split()) in said(example)


def test_the_schedule_reads_back_and_meets_the_target(example, tmp_path):
    example.tables["schedule"].to_csv(tmp_path / "plan.csv", index=False)
    again = corrq.analyze(EXAMPLE, **CALLS, target=(0.8, 20), servers=tmp_path / "plan.csv")
    assert 0.8 <= logged(again)["within_target", "simulation"] < 0.83


def test_without_the_times_of_leaving_patience_is_fitted():
    """Its centre has a wait of about 11 on four servers, and of 30 at 1.3 times the calls."""
    options = STAMPS | {"abandoned": "outcome=abandoned", "servers": 3, "target": (0.8, 20)}
    analysis = corrq.analyze(INPUTS / "abandoned.csv", **options)
    assert "an exponential patience was fitted" in said(analysis)
    one_more = analysis.tables["servers"].set_index("added").loc[1]
    assert one_more["mean_wait"] == pytest.approx(11, rel=0.15)
    assert one_more["within_target"] == pytest.approx(0.7, abs=0.03)
    busier = analysis.tables["traffic"].set_index("traffic").loc[1.3]
    assert busier["mean_wait"] == pytest.approx(30, rel=0.15)


def test_a_users_patience_outranks_the_logs():
    options = CALLS | {"where": "came<2026-03-04", "patience": "deterministic:5"}
    analysis = corrq.analyze(EXAMPLE, **options, servers=4, percentiles=[99.9])
    assert 0 < logged(analysis)["wait_p99.9", "simulation"] <= 5
    assert "unserved" in analysis.tables


def test_a_replay_that_disagrees_keeps_its_rows_and_gives_no_advice():
    options = STAMPS | SMALL | {"servers": 12, "target": (0.8, 60)}
    analysis = corrq.analyze(INPUTS / "false_agreement.csv", **options)
    text = said(analysis)
    assert logged(analysis)["replay_agrees", "simulation"] == 0
    assert "Jobs wait even in a nearly empty system" in text
    assert "0% were served within 60" in text
    assert not any(word in text for word in ("needs", "server-hours", "Traffic", "expect a"))
    noted = analysis.notes[analysis.notes["note"].str.contains("disagrees")]
    assert {"mean_wait", "servers_needed"} <= set(noted["quantity"])
    assert "observed" not in set(noted["method"])
    for name in ("traffic", "servers", "schedule"):
        assert analysis.tables[name]["note"].str.contains("disagrees").all()


def test_the_servers_are_observed_only_where_one_cannot_explain_the_waits():
    stamps = {role: role for role in ("arrival", "start", "end")} | SMALL
    one, three = (
        corrq.analyze(log_of(*steady(6, 600, 0.7 * n), n), **stamps, target=(0.9, 9))
        for n in (1, 3)
    )
    assert "replayed on 1 server" in said(one)
    assert "Base stock" not in one.summary
    assert "stock" in one.tables
    assert "the servers that it shows (3.0 on average" in said(three)
    assert "job by job" in said(three)
    assert {"log", "what_if", "schedule"} <= set(three.figures)
    assert "stock" not in three.tables


def test_a_cost_brings_the_stock_table_back():
    stamps = {role: role for role in ("arrival", "start", "end")} | SMALL
    analysis = corrq.analyze(log_of(*steady(6, 600, 0.7), 1), **stamps, backorder=[9])
    assert "Base stock" in analysis.summary


def test_few_replications_take_the_blame_for_what_they_cannot_show():
    rng = np.random.default_rng(7)
    durations = np.repeat(rng.gamma(2, 50, 400), 5)
    frame = log_of(np.cumsum(rng.exponential(160, 2000)), durations, 1)
    stamps = {role: role for role in ("arrival", "start", "end")} | SMALL
    few, many = (said(corrq.analyze(frame, **stamps | {"replications": n})) for n in (2, 20))
    assert "With 2 replications" in few
    assert "Autocorrelation matters here" in many


def test_servers_that_no_wait_shows_are_called_a_lower_bound():
    stamps = {role: role for role in ("arrival", "start", "end")}
    assert "only the fewest servers" in said(corrq.analyze(log_of(*steady(8, 300), 30), **stamps))


def test_the_jackknife_serves_a_replay_on_its_own_clock():
    queue = log_queue(Log(*steady(9)), Sampling(0, "x", 1, 1, 0, 0), 3)
    ((_, replayed),) = replicate(JobCounter, [queue])
    (resampled,) = resample_waits([queue], is_load_given=False)
    assert resampled.whole.mean_wait == pytest.approx(replayed.mean_wait)
