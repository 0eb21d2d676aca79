import datetime as dt
import gzip
import io

import numpy as np
import pandas as pd
import pytest
from reading.helpers import given, read

from corrq._support.errors import CorrqError
from corrq.data.jobs import MAX_VALUES


def npy(array):
    content = io.BytesIO()
    np.save(content, array)
    return content.getvalue()


def test_npy_shapes(save, values):
    array = np.array(values)
    for content, column in [
        (npy(array), None),
        (gzip.compress(npy(array.astype(">f8"))), None),
        (npy(array[:, None]), None),
        (npy(array[None, :]), None),
        (npy(array.astype(str)), None),
        (npy(np.c_[array * 2, array]), 2),
        (npy(np.rec.fromarrays([["a"] * 120, array], names="job,time")), None),
        (npy(np.rec.fromarrays([array * 2, array], names="size,time")), "Time"),
    ]:
        assert read(save(content), column).durations.tolist() == values


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npy(np.ones((120, 2))), "several numeric columns: 1, 2"),
        (npy(np.ones((2, 120))), "transpose"),
        (npy(np.ones((120, 2, 2))), "shape"),
        (npy(np.ones(120, object)), "pickled"),
        (npy(np.ones(120))[:-8], "cut short"),
        (npy(np.ones(120)) * 2, "More data follows"),
        (npy(np.ones(0)), "Found 0 values"),
        (npy(np.ones(120)).replace(b"(120,), }      ", b"(120000000,), }"), "limit"),
    ],
    ids=lambda argument: argument if isinstance(argument, str) else "",
)
def test_npy_refusals(save, content, message):
    with pytest.raises(CorrqError, match=message):
        read(save(content))


@pytest.mark.parametrize("wrap", [list, np.array, pd.Series, lambda v: pd.array(v, "Float64")])
@pytest.mark.parametrize("bad", [-1.0, np.inf, np.nan, None])
def test_bad_values_have_their_position(values, wrap, bad):
    series = wrap([*values[:4], bad, *values[4:]])
    with pytest.raises(CorrqError, match="At position 5, "):
        given(series)
    jobs = given(series, drop_invalid=True)
    assert (jobs.durations.tolist(), jobs.dropped) == (values, 1)


def test_masked_values_are_missing(values):
    masked = np.ma.array([1, *values], mask=[True] + [False] * 120)
    assert given(masked, drop_invalid=True).durations.tolist() == values


@pytest.mark.parametrize("wrap", [list, pd.Series, lambda v: np.array(v, "timedelta64[ms]")])
def test_time_differences_become_seconds(wrap):
    jobs = given(wrap([dt.timedelta(days=1, milliseconds=100)] * 100))
    assert jobs.durations.tolist() == [86400.1] * 100
    assert "converted to seconds" in jobs.remarks[0]


def test_the_result_is_a_named_copy(values):
    array = np.array(values)
    assert not np.shares_memory(given(array).durations, array)
    assert given(pd.Series(values, name="time")).column == "time"


def test_zeros_and_constants_are_valid():
    assert given([3] * 100).durations.tolist() == [3] * 100
    assert not np.signbit(given([-0.0] * 99 + [1]).durations).any()


def test_an_array_is_never_second_guessed(values):
    groups = np.reshape(values, (6, 20))
    with_subtotals = np.c_[groups, groups.sum(axis=1)].ravel()
    for series in (with_subtotals, [*values, sum(values)], np.repeat(values, 3), [0, 2.5] * 60):
        jobs = given(series)
        assert (jobs.durations.tolist(), jobs.remarks, jobs.warnings) == (list(series), (), ())


def test_sorted_values_are_remarked_on(values):
    assert "never decrease" in given(sorted(values)).warnings[0]


@pytest.mark.parametrize(
    ("series", "message"),
    [
        ([], "Found 0 values"),
        ([1] * 99, "Found 99 values"),
        ([0] * 100, "zero"),
        ("data.csv", "one series"),
        ([[1], [1, 2]], "flat"),
        (np.ones((100, 2)), "one series"),
        (np.ones(100, bool), "'True' is not a number"),
        (np.ones(100, complex), "is not a number"),
        (np.ones(100, "datetime64[s]"), "is a timestamp"),
        (np.broadcast_to(np.int8(1), MAX_VALUES + 1), "limit"),
    ],
)
def test_refusals(series, message):
    with pytest.raises(CorrqError, match=message):
        given(series)
