"""A sweep of a log has the log's own rows at each point."""

import pandas as pd
import pytest
from library.test_logs import log_of, starts_of, steady
from running import pipeline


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
