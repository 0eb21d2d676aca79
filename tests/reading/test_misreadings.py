"""Logs that parse and could still be misread: skew, rounding, gaps, events and stations."""

import csv
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from reading.helpers import STAMPS, assert_times, dated, given, read, served

import corrq
from corrq._support.errors import CorrqError
from corrq.data.options import Reading
from corrq.queueing.log import most_in_service

LOGS = Path(__file__).parent / "inputs" / "logs"
EXPECTED = list(csv.DictReader((LOGS / "expected.csv").read_text().splitlines()))
TIMES = served()
DURATIONS, WAITS = TIMES.end - TIMES.start, TIMES.start - TIMES.arrival
QUICK = {"replications": 3, "customers": 2000, "utilizations": [0.5], "cores": 1}


def at_once(jobs):
    return most_in_service(jobs.starts, jobs.durations, jobs.precision)


@pytest.mark.parametrize("case", [x for x in EXPECTED if x["served"]], ids=lambda x: x["file"])
def test_the_sample_logs(case):
    words = shlex.split(case["flags"].replace("--drop-invalid", "--drop-invalid true"))
    options = {x[2:].replace("-", "_"): y for x, y in zip(words[::2], words[1::2], strict=False)}
    jobs = read(
        LOGS / case["file"], **{x: options[x] for x in options if x in Reading.model_fields}
    )
    assert len(jobs.durations) == int(case["served"])
    assert jobs.durations.mean() == pytest.approx(float(case["mean_duration"]), abs=6e-4)
    if jobs.waits is not None:
        assert jobs.waits.mean() == pytest.approx(float(case["mean_wait"]), abs=6e-4)
    if "servers" in options or case["file"] == "rounded_overlap.csv":
        assert at_once(jobs) == int(options.get("servers", 1))
    assert jobs.warnings == ()


def test_three_days_of_clock_times_need_three_servers():
    stamps = {
        "arrival": "arrived",
        "start": "started",
        "end": "ended",
        "time_format": "%I:%M:%S %p",
    }
    rows = corrq.analyze(LOGS / "clock_only.csv", **stamps, servers=2, target=(0.8, 20), **QUICK)
    needed = rows.results.query("quantity == 'servers_needed' and method == 'simulation'")
    assert needed["value"].tolist() == [3]


def test_the_sample_of_gaps_is_replayed():
    frame = pd.read_csv(LOGS / "gaps.csv")
    summary = corrq.analyze(frame, "service", gap="interarrival", **QUICK).summary
    assert "has a mean wait of 6.92" in " ".join(summary.split())


def test_slurm_jobs_that_were_held():
    jobs = read(LOGS / "sacct_dependencies.txt", arrival="Submit", start="Start", end="End")
    assert "--arrival Eligible" in jobs.warnings[0]


@pytest.mark.parametrize("skew", [0.003, 0.2, 1, 5, 25])
@pytest.mark.parametrize("write", [dated, lambda times: times + 1000])
def test_a_steady_skew_is_put_right(write, skew):
    frame = write(TIMES - [0, skew, skew])
    for drop in (False, True):
        jobs = given(frame, **STAMPS, drop_invalid=drop)
        assert_times(jobs, TIMES)
        assert (jobs.waits == 0).tolist() == (WAITS == 0).tolist()
        assert (at_once(jobs), len(jobs.remarks)) == (2, 1)


def test_a_steady_skew_may_be_longer_than_the_jobs():
    assert_times(given(dated(TIMES / 1000 - [0, 0.5, 0.5]), **STAMPS), TIMES / 1000)


def test_a_skew_in_a_column_of_waits():
    frame = TIMES.assign(wait=WAITS - 0.2, took=DURATIONS)
    assert_times(given(frame, arrival="arrival", wait="wait", column="took"), TIMES)
    for placeholder in (-1, -999):
        frame["wait"] = WAITS.mask(WAITS.index % 10 == 5, placeholder)
        assert given(frame, wait="wait", column="took", drop_invalid=True).dropped == 30


def test_a_skew_that_wanders_adds_no_server(save):
    frame = TIMES.assign(arrival=TIMES.arrival + np.random.default_rng(0).uniform(-0.2, 0.7, 300))
    frame.loc[100, "arrival"] = frame.start[100] + 200
    path = save(dated(frame).to_csv(index=False))
    with pytest.raises(CorrqError, match="At line 102, the start is 200 s before the arrival"):
        read(path, **STAMPS)
    with pytest.warns(UserWarning, match="skew|Dropped"):
        again = given(corrq.read_log(path, **STAMPS, drop_invalid=True))
    for jobs in (read(path, **STAMPS, drop_invalid=True), again):
        assert_times(jobs, TIMES.drop(100), tolerance=0.9)
        assert (jobs.waits.min(), at_once(jobs)) == (0, 2)


@pytest.mark.parametrize("skew", [120, 3600])
def test_a_large_skew_is_refused_and_never_dropped(skew):
    with pytest.raises(CorrqError, match="different clocks or in different zones"):
        given(dated(TIMES - [0, skew, skew]), **STAMPS, drop_invalid=True)


@pytest.mark.parametrize("servers", [1, 3])
@pytest.mark.parametrize("step", [0.01, 1, 60])
@pytest.mark.parametrize("cut", [np.round, np.floor])
@pytest.mark.parametrize(
    "roles", [("arrival", "end", "column"), ("start", "column"), ("arrival", "wait", "column")]
)
def test_rounding_neither_adds_nor_hides_a_server(roles, cut, step, servers):
    times = served(1000, servers, gap=4000 / servers, duration=3000) / 97
    exact = times.assign(wait=times.start - times.arrival, column=times.end - times.start)
    assert at_once(given(cut(exact) * step, **{role: role for role in roles})) == servers


GAPS = pd.DataFrame({"gap": TIMES.arrival.diff(), "wait": WAITS, "took": DURATIONS})


def test_gaps_add_up_to_arrivals(save):
    options = {"gap": "gap", "wait": "wait", "column": "took"}
    assert_times(read(save(GAPS.to_csv(index=False)), **options), TIMES)
    assert_times(given(GAPS.assign(**TIMES), gap="gap", start="start", end="end"), TIMES)
    shuffled = GAPS.fillna(0).reset_index().sample(frac=1, random_state=0)
    assert_times(given(shuffled, **options, order_by="index"), TIMES)
    in_units = pd.DataFrame(
        {"gap_ms": GAPS.gap * 1000, "wait_s": WAITS, "took_min": DURATIONS / 60}
    )
    assert_times(given(in_units, gap="gap_ms", wait="wait_s", column="took_min"), TIMES)
    assert_times(given(in_units, gap="gap_ms:ms", wait="wait_s", column="took_min"), TIMES)


def test_time_passes_for_rows_that_are_left_out():
    frame = GAPS.assign(kind=["a", "b", "a"] * 100, took=DURATIONS.mask(DURATIONS.index == 9))
    jobs = given(frame, gap="gap", wait="wait", column="took", where="kind=a", drop_invalid=True)
    assert_times(jobs, TIMES[frame.kind == "a"].drop(9))


def test_gaps_that_cannot_be_used():
    with pytest.raises(ValueError, match="in place of arrival"):
        Reading(gap=1, arrival=2)
    with pytest.raises(CorrqError, match="do not say when the first job arrived"):
        given(GAPS.assign(start=dated(TIMES).start), gap="gap", start="start", column="took")
    with pytest.raises(CorrqError, match=r"position 8, in 'gap', the value -3.0 is negative"):
        given(GAPS.assign(gap=GAPS.gap.mask(GAPS.index == 7, -3)), gap="gap", column="took")


@pytest.mark.parametrize(
    ("name", "gaps"),
    [
        ("x", GAPS.gap.fillna(0)),
        ("x", GAPS.gap.fillna(0) * 1000),
        ("x", np.random.default_rng(0).uniform(300, 500, 300)),
        ("x", dated(GAPS[["gap"]].fillna(0), "2025-01-01", lambda at: f"{at:%T}").gap),
        ("x", np.random.default_rng(0).gamma(4, 6000, 300)),
        ("Time between arrivals", 400),
    ],
)
def test_gaps_are_refused_as_arrivals(name, gaps):
    for role in ("arrival", "start"):
        with pytest.raises(CorrqError, match=f"set gap='{name}' instead"):
            given(GAPS.assign(**{name: gaps}), **{role: name}, column="took")


def test_arrivals_given_as_gaps():
    (warning,) = given(TIMES.assign(took=DURATIONS), gap="arrival", column="took").warnings
    assert "set arrival='arrival' instead" in warning


def test_the_sample_of_gaps_is_refused_as_arrivals():
    with pytest.raises(CorrqError, match="--gap interarrival"):
        read(LOGS / "gaps.csv", "service", arrival="interarrival")


@pytest.mark.parametrize("servers", [1, 8])
def test_arrivals_in_any_order_are_not_gaps(servers):
    times = served(servers=servers, gap=400 / servers)
    frame = times.assign(took=times.end - times.start).sample(frac=1, random_state=0)
    assert given(frame, arrival="arrival", column="took").arrivals.tolist() == [*times.arrival]


def events(names=("queued", "start", "complete"), ids="{}", write=dated):
    wide = write(TIMES).set_axis(names, axis=1).assign(case=[*map(ids.format, range(1, 301))])
    return wide.melt("case", var_name="what", value_name="at").sort_values("at", kind="stable")


@pytest.mark.parametrize(
    "options", [{}, {"arrival": "at"}, {"column": "case"}, {"start": "at", "end": "at"}]
)
@pytest.mark.parametrize(
    "frame",
    [
        events(),
        events(ids="job-{:x}"),
        events(("Eingang", "Anfang", "Schluss")),
        events(write=lambda times: times + 0.5),
        events().assign(cost=np.random.default_rng(0).random(900), desk=7),
        events().sort_values(["case", "at"]).query("what != 'queued'"),
        events().sort_values("what").eval("case = case.astype('int') * 7919 % 1009"),
    ],
    ids=["numbers", "names", "german", "plain", "more columns", "by case", "by event"],
)
def test_a_row_for_each_event_is_refused(save, frame, options):
    with pytest.raises(CorrqError, match=r"a row for each event.*'case'.*'what'"):
        read(save(frame.to_csv(index=False)), **options)


def test_the_sample_of_events_is_refused():
    with pytest.raises(CorrqError, match="a row for each event"):
        read(LOGS / "lifecycle_rows.csv")


def test_rows_with_durations_of_their_own_are_jobs():
    took = np.random.default_rng(0).random(900)
    stages = events(("cut", "weld", "paint"), "job-{}").assign(took=took)
    assert len(given(stages).durations) == 900
    assert len(given(events(ids="j{}").assign(took=took), where="what=complete").durations) == 300


def two_stations(name, ratio, count=600, seed=0, memory=0.0):
    """Each station's own times are lognormal, with a lag-1 of `memory` in their logarithms."""
    rng = np.random.default_rng(seed)
    second, logs, levels = rng.random(count) < 0.4, [], rng.normal(size=2)
    for station, shock in zip(second.astype(int), rng.normal(size=count), strict=True):
        levels[station] = memory * levels[station] + np.sqrt(1 - memory**2) * shock
        logs.append(levels[station])
    took = np.exp(logs) * np.where(second, ratio, 1)
    return pd.DataFrame({name: np.where(second, "B", "A"), "took": took})


@pytest.mark.parametrize(("name", "ratio"), [("station", 1.7), ("MachineId", 2), ("Ort", 3)])
def test_interleaved_stations_with_unlike_times(name, ratio):
    frame = two_stations(name, ratio)
    (warning,) = given(frame, column="took").warnings
    assert f"'{name}' divides the rows" in warning
    assert f"by='{name}'" in warning
    assert given(frame, column="took", where=f"{name}=A").warnings == ()


def test_kinds_of_job_are_no_stations():
    assert given(two_stations("product", 2.5), column="took").warnings == ()


@pytest.mark.parametrize("memory", [0, 0.9])
def test_like_stations_seldom_raise_an_alarm(memory):
    """At a true rate of 1%, more than 4 in 100 has a chance of 0.3%."""
    frames = (two_stations("station", 1, 1000, seed, memory) for seed in range(100))
    assert sum(bool(given(frame, column="took").warnings) for frame in frames) <= 4
