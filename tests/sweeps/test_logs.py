"""A sweep of a log has the log's own rows at each point."""

import pandas as pd
import pytest
from library.test_call_centres import CALLS, EXAMPLE
from library.test_logs import log_of, starts_of, steady
from running import pipeline

import corrq


def test_each_number_of_servers_replays_the_log(tmp_path):
    arrivals, durations = steady(1, count=200)
    log_of(arrivals, durations, 3).to_csv(tmp_path / "log.csv", index=False)
    stamps = {role: role for role in ("arrival", "start", "end")}
    study = {
        "simulation": {"replications": 2, "customers": 500},
        "utilizations": [0.5],
        "select": [],
        "cases": {"desk": {"service": {"kind": "trace", "path": "log.csv", **stamps}}},
        "sweeps": {"staff": {"case": "desk", "vary": {"servers": [3, 4]}}},
    }
    pipeline(tmp_path, study, "results/sweeps/staff.csv")
    rows = pd.read_csv(tmp_path / "results" / "sweeps" / "staff.csv")
    rows = rows.query("arrivals == 'logged' and quantity == 'mean_wait' and rho.isna()")
    waits = rows.set_index(["method", "servers"])["value"].to_dict()
    expected = {n: (starts_of(arrivals, durations, n) - arrivals).mean() for n in (3, 4)}
    for servers, wait in expected.items():
        assert waits["simulation", servers] == pytest.approx(wait)
        assert waits["observed", servers] == pytest.approx(expected[3])


@pytest.mark.slow
def test_a_log_with_shifts_has_the_same_values_in_a_case_a_sweep_and_an_analysis(tmp_path):
    (tmp_path / "plan.csv").write_text("days,from,servers\nall,08:00,6\nall,12:00,7\n")
    reading = CALLS | {"where": "came<2026-03-05"}
    case = {"service": {"kind": "trace", "path": str(EXAMPLE), **reading}}
    study = {
        "simulation": {"replications": 2},
        "select": ["trace"],
        "cases": {"trace": case | {"target": {"share": 0.8, "within": 20}}},
        "sweeps": {"staff": {"case": "trace", "vary": {"servers": ["observed", "plan.csv", 3]}}},
    }
    pipeline(tmp_path, study)
    ours = corrq.analyze(EXAMPLE, **reading, target=(0.8, 20), replications=2).results
    case_rows, swept = (
        pd.read_csv(tmp_path / "results" / name) for name in ("results.csv", "sweeps/staff.csv")
    )
    assert case_rows["value"].tolist() == pytest.approx(ours["value"].tolist())
    at_observed = swept[swept["servers"] == '"observed"']
    assert at_observed["value"].tolist() == pytest.approx(ours["value"].tolist())
    assert swept.query("quantity == 'replay_agrees'")["value"].tolist() == [1, 0, 0]
