"""A log as it happened: its replay, its what-ifs, and what is said about it."""

import heapq

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from running import ROOT

import corrq
from corrq.data.traces import Sampling
from corrq.queueing.log import Log, most_in_service
from corrq.queueing.log_queue import log_queue
from corrq.simulator.counters import JobCounter
from corrq.simulator.replications import replicate

SMALL = {"customers": 2000, "replications": 10, "utilizations": [0.5], "cores": 1}
DAY = pd.Timestamp("2026-01-05")


def starts_of(arrivals, durations, servers, shortest_first=False):
    """By an event list, which shares nothing with corrq's recursion."""
    free, starts, waiting, coming = [0.0] * servers, np.empty(len(arrivals)), [], 0
    for _ in arrivals:
        now = max(heapq.heappop(free), arrivals[waiting[0][1] if waiting else coming])
        while coming < len(arrivals) and arrivals[coming] <= now:
            heapq.heappush(waiting, (durations[coming] if shortest_first else 0, coming))
            coming += 1
        _, job = heapq.heappop(waiting)
        starts[job] = now
        heapq.heappush(free, now + durations[job])
    return starts


def log_of(arrivals, durations, servers, dated=False, **discipline):
    starts = starts_of(arrivals, durations, servers, **discipline)
    frame = pd.DataFrame({"arrival": arrivals, "start": starts, "end": starts + durations})
    return frame.apply(lambda x: DAY + pd.to_timedelta(x, unit="s")) if dated else frame


def analysed(frame, **options):
    analysis = corrq.analyze(frame, arrival="arrival", start="start", end="end", **SMALL | options)
    rows = analysis.results.query("arrivals == 'logged' and backorder.isna()").fillna({"rho": 0})
    values = rows.set_index(["quantity", "method", "rho"])["value"]
    return " ".join(analysis.summary.split()), values, analysis


def steady(seed, count=3000, load=2.4):
    rng = np.random.default_rng(seed)
    return np.cumsum(rng.exponential(100 / load, count)), rng.gamma(2, 50, count)


@given(
    st.lists(st.tuples(st.integers(0, 5), st.integers(1, 9)), min_size=2, max_size=60),
    st.integers(1, 4),
)
def test_a_replay_with_ties_gives_an_event_lists_waits(jobs, servers):
    gaps, durations = np.transpose(jobs) / 10  # tenths, which floats cannot hold exactly
    arrivals = np.cumsum(gaps)
    starts = starts_of(arrivals, durations, servers)
    assume(np.ptp(arrivals))
    queue = log_queue(Log(arrivals, durations), Sampling(0, "x", 1, 1, 0, 0), servers)
    ((_, replayed),) = replicate(JobCounter, [queue])
    np.testing.assert_allclose(replayed.waits, starts - arrivals, atol=1e-9)
    busy = max(((starts <= t + 1e-6) & (t + 1e-6 < starts + durations)).sum() for t in starts)
    assert most_in_service(starts, durations) == busy


def test_the_rows_and_what_ifs_of_a_log():
    arrivals, durations = steady(1)
    text, values, analysis = analysed(log_of(arrivals, durations, 3), servers=3, target=(0.9, 10))

    def waits(servers=3, traffic=1.0):
        return starts_of(arrivals / traffic, durations, servers) - arrivals / traffic

    for method in ("observed", "simulation"):
        assert values["mean_wait", method, 0] == pytest.approx(waits().mean())
        assert values["wait_p90", method, 0] == pytest.approx(np.sort(waits())[2699])
    rho = durations.mean() / np.diff(arrivals).mean() / 3
    assert values["utilization", "observed", 0] == pytest.approx(rho)
    assert values["mean_wait", "simulation", 0.5] == pytest.approx(waits(traffic=0.5 / rho).mean())
    needed = next(count for count in range(1, 20) if np.mean(waits(count) <= 10) >= 0.9)
    assert values["servers_needed", "simulation", 0] == needed
    limit = values["max_utilization", "simulation", 0]
    assert np.mean(waits(traffic=limit / rho) <= 10) == pytest.approx(0.9, abs=0.002)
    for row in analysis.tables["servers"].itertuples():
        assert row.mean_wait == pytest.approx(waits(row.servers).mean())
    for row in analysis.tables["traffic"].itertuples():
        assert row.mean_wait == pytest.approx(waits(traffic=row.traffic).mean())
    assert analysis.tables["load"]["jobs"].sum() == 3000
    assert "agrees with the log job by job" in text
    assert "Warning" not in text
    assert "matters here" not in text
    assert "Priorities, skills and job sizes are not modelled" in text


def test_the_wrong_number_of_servers_leads_the_summary():
    text, _, _ = analysed(log_of(*steady(2), 3), servers=2)
    assert text.startswith("Warning: The replay on 2 servers disagrees with the log")
    assert "set servers to observed" in text


def test_so_does_another_discipline():
    text, _, _ = analysed(log_of(*steady(3, load=0.85), 1, shortest_first=True))
    assert text.startswith("Warning: The replay on 1 server disagrees with the log")
    assert "Jobs overtake" in text
    assert "set servers" not in text


def test_without_arrivals_the_servers_are_still_counted():
    frame = log_of(*steady(4), 3)[["start", "end"]]
    summary = corrq.analyze(frame, start="start", end="end", **SMALL).summary
    assert summary.startswith("Warning: The predictions are for 1 server, but the log has more")


def test_a_daily_peak_is_told_from_bursts_at_any_hour():
    rng = np.random.default_rng(5)
    rates = np.tile(np.where(np.arange(24) // 3 == 3, 40, 8), 14)
    texts = []
    for by_hour in (rates, rng.permutation(rates)):
        hours = np.repeat(np.arange(len(rates)), rng.poisson(by_hour))
        arrivals = np.sort(3600 * (hours + rng.random(len(hours))))
        text, _, analysis = analysed(log_of(arrivals, rng.gamma(2, 50, len(hours)), 1, dated=True))
        texts.append(text)
        table = analysis.tables["load"]
        assert list(table["jobs"]) == np.bincount(hours % 24).tolist()
    assert "from a daily peak (from" in texts[0]
    assert "Autocorrelation matters here" not in texts[0]
    assert "Autocorrelation matters here" in texts[1]


def test_rows_in_any_order_and_another_order_of_service_replay_the_same():
    frame = log_of(*steady(6), 3)
    _, values, _ = analysed(frame, servers=3)
    _, others, _ = analysed(frame.sample(frac=1, random_state=1), servers=3, order_by="end")
    for rho in (0, 0.5):
        assert others["mean_wait", "simulation", rho] == pytest.approx(
            values["mean_wait", "simulation", rho]
        )


def test_read_log_gives_a_frame_that_analyze_takes():
    stamps = {"arrival": "came", "start": "answered", "end": "ended", "where": "outcome=answered"}
    with pytest.warns(UserWarning, match="skipped|kept"):
        frame = corrq.read_log(ROOT / "examples" / "generated_log.csv", **stamps)
    assert list(frame) == ["arrival", "start", "end", "duration", "wait"]
    rows = corrq.analyze(frame, servers=4, **SMALL).results.query(
        "rho.isna() and quantity == 'mean_wait'"
    )
    waits = rows.set_index("method")["value"]
    assert waits["observed"] == waits["simulation"] == pytest.approx(frame["wait"].mean())


def test_jobs_that_all_arrive_at_once_are_refused():
    with pytest.raises(corrq.CorrqError, match="All jobs arrive at the same time"):
        analysed(log_of(np.zeros(200), np.ones(200), 2))


def test_each_row_leads_back_to_its_group_whatever_its_script():
    names = ["กรุงเทพ", "東京", "=1+1", "-5"]
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"site": np.repeat(names, 200), "time": rng.random(800)})
    analysis = corrq.analyze(frame, "time", by="site", **SMALL | {"replications": 2})
    means = analysis.results.query("quantity == 'mean'").set_index("group")["value"]
    for name in names:
        assert means[name] == pytest.approx(frame["time"][frame["site"] == name].mean())
    assert set(analysis.notes["group"]) == set(means.index)


def test_a_log_without_servers_keeps_the_poisson_rows_and_tables_of_one_server():
    frame = log_of(*steady(2), 3)
    _, _, default = analysed(frame)
    _, _, one = analysed(frame, servers=1)
    assert {"waits", "tail", "fit"} <= set(default.tables)
    rows = [x.results.query("arrivals == 'poisson'").reset_index(drop=True) for x in (default, one)]
    assert len(rows[0]) > 20
    assert rows[0].equals(rows[1])
    assert "Poisson" not in default.summary
    assert "This log cannot show an effect of autocorrelation" in " ".join(default.summary.split())
