"""Whatever dates a copy has, those of current files end in the order that Snakemake expects."""

import os
import time

from hypothesis import given
from hypothesis import strategies as st

from corrq.workflow.dates import Dates

JOBS = [
    (["data"], ["trace", "source"]),
    (["trace"], ["waits"]),
    (["trace", "source"], ["estimate"]),
    (["waits", "estimate"], ["results"]),
    (["results", "source"], ["report"]),
]
MADE = [name for _, outputs in JOBS for name in outputs]


@given(st.permutations(JOBS), st.fixed_dictionaries(dict.fromkeys(MADE, st.integers(-9, 9))))
def test_no_output_is_left_older_than_an_input_or_in_the_future(tmp_path_factory, jobs, hours):
    folder, now = tmp_path_factory.mktemp("dates"), int(time.time())
    for name, ahead in (hours | {"data": -4}).items():
        (folder / name).touch()
        os.utime(folder / name, (now + 3600 * ahead,) * 2)

    dates = Dates()
    for inputs, outputs in jobs:
        dates.put_in_order([folder / name for name in inputs], [folder / name for name in outputs])

    found = {path.name: path.stat().st_mtime for path in folder.iterdir()}
    assert found["data"] == now - 4 * 3600
    for inputs, outputs in JOBS:
        assert max(map(found.get, inputs)) <= min(map(found.get, outputs))
    assert max(found.values()) <= time.time()
    if -4 <= hours["trace"] <= 0:  # it was in order
        assert found["trace"] == now + 3600 * hours["trace"]
