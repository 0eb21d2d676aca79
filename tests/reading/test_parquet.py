"""Positions, names and conditions in typed columns."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet
from reading.helpers import given, read

from corrq._support.errors import CorrqError

ROWS = np.arange(1, 301)
THIRD = ROWS % 3


@pytest.fixture
def store(tmp_path):
    def write(*columns):
        names, arrays = zip(*columns, strict=True)
        parquet.write_table(pa.table(list(map(pa.array, arrays)), names), tmp_path / "jobs")
        return tmp_path / "jobs"

    return write


@pytest.mark.parametrize("nested", [[1, 2], {"b": 1, "c": 2}])
def test_nested_columns_keep_their_position(store, nested):
    path = store(("a", [nested] * 300), ("a.b", ROWS), ("y", 2 * ROWS))
    assert read(path, 2).durations.tolist() == ROWS.tolist()
    assert read(path, 3).durations.tolist() == (2 * ROWS).tolist()
    for options in ({"column": 1}, {"column": "y", "where": "a!=x"}):
        with pytest.raises(CorrqError, match=r"1 \('a'\) holds lists or records"):
            read(path, **options)
    assert read(store(("a", [nested] * 300), ("x", ROWS))).remarks == ()
    with pytest.raises(CorrqError):
        read(store(("a", [nested] * 300)))


def test_columns_with_one_name(store):
    path = store(("t", [[1]] * 300), ("t", ROWS), ("u", 2 * ROWS), ("t", 3 * ROWS))
    assert [read(path, position).durations[0] for position in (2, 3, 4)] == [1, 2, 3]
    with pytest.raises(CorrqError, match="Several columns have that name"):
        read(path, "t")


@pytest.mark.parametrize(
    ("cells", "middle"),
    [
        ([Decimal(["0.100", "1.500", "20.000"][x]) for x in THIRD], "1.5"),
        (np.array([0.05, 0.1, 0.2], np.float32)[THIRD], "0.1"),
        (np.array([1e-8, 1e-7, 1e-6])[THIRD], "0.0000001"),
        (np.array(["0.10", "1.50", "2.00"])[THIRD], "1.5"),
        (np.array(["0:00:05", "0:01:30", "1:00:00"])[THIRD], "90s"),
        *((np.array([2, 1500, 1_500_000], "m8[ms]")[THIRD], x) for x in ("1.5", "1500ms")),
        (np.array([1, 90, 120], "m8[s]").astype("m8[ns]")[THIRD], "0:01:30"),
        (np.datetime64("2025-03-31T07:00", "ms") + 3_600_000 * THIRD, "2025-03-31T08:00"),
    ],
)
def test_all_comparisons_agree_on_a_value(store, cells, middle):
    path, frame = store(("g", cells), ("t", ROWS)), pd.DataFrame({"g": cells, "t": ROWS})
    for sign, kept in {"=": [1], "!=": [0, 2], ">": [2], "<=": [0, 1], ">=": [1, 2]}.items():
        options = {"column": "t", "where": f"g{sign}{middle}"}
        for jobs in (read(path, **options), given(frame, **options)):
            assert jobs.durations.tolist() == ROWS[np.isin(THIRD, kept)].tolist()


@pytest.mark.parametrize(
    "labels", [("3.10", "3.1", "3.9"), ("007", "7", "8"), [f"{2**60 + i}" for i in range(3)]]
)
def test_labels_that_look_like_one_number_stay_apart(labels):
    frame = pd.DataFrame({"g": np.array(labels)[THIRD], "t": ROWS})
    assert len(given(frame, column="t", where=f"g={labels[1]}").durations) == 100
