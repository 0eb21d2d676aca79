"""Text that one reading fits by accident: headers, split numbers, comments and empty rows."""

import numpy as np
import pandas as pd
import pytest
from reading import helpers
from reading.helpers import read

from corrq._support.errors import CorrqError

X = np.random.default_rng(2).lognormal(1, 0.8, 200).round(3).tolist()
WHOLE = [1000 + round(100 * x) for x in X]
SPACED = [f"{x:,}".replace(",", " ") for x in WHOLE]


def rows(template, values=X):
    return helpers.rows(template, values)


def durations_of(path, *arguments, **options):
    return read(path, *arguments, **options).durations.tolist()


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("first", [pd.date_range("2024-01-01 08:00", periods=200, freq="min"), "a"])
def test_a_printed_data_frame(save, index, first):
    frame = pd.DataFrame({"start": first, "wait": WHOLE, "time": X, "queue length": X[::-1]})
    path = save(frame.to_string(index=index))
    for name in frame.columns[1:]:
        assert durations_of(path, name) == frame[name].tolist()


@pytest.mark.parametrize(
    ("header", "template", "column"),
    [
        ("Timestamp            Wait   Time (s)", "2024-01-01 10:00:00  {i}  {x}", "time (s)"),
        ("Timestamp Wait Time (s)", "2024-01-01 10:00:00 {i} {x}", "time (s)"),
        ("Timestamp  Time  Queue length", "2024-01-01 10:00:00  {x}  {i}", "time"),
        ("# Timestamp  Time  Queue length", "2024-01-01 10:00:00  {x}  {i}", "time"),
        ("Timestamp  Time  Length of queue", "2024-01-01 10:00:00 AM  {x}  {i}", "time"),
        ("job    time  queue length", "job 7  {x}  {i}", "time"),
        ("date time  taken  size", "2024-01-01 10:00:00  {x}  {i}", "taken"),
        ("day start taken", "2024-01-01 10:00:00 {x}", "taken"),
        ("# id ms", "1 {x:.3f}", "ms"),
        ("#a,1\n" * 5000, "a,{x}", None),
        ("", "2024-01-01 10:00:00,037 {x}", 3),
        ("", "[2024-01-01 10:00:00,037] INFO {x}", None),
        ("start time", "2024-01-01 10:00:00,037 {x}", "time"),
        ("ticket,time", "#{i},{x}", "time"),
        ("", "#{i},{x}", None),
        ("", "#{i} {x}", None),
        ("channel,time", "#general,{x}\n# a note", None),
        ("id,time", "{i},{x}\n#{i},7", "time"),
        ("job,time", "a,{x}\n#1 is done, says the log", "time"),
        ("note;time", ";{c}\n; a note", "time"),
        (",,\njob,note,time\n,,", "a,b,{x}", None),
        ("Dauer, s", "{c}", 1),
        ("Dauer,s", "{c}", None),
        ("Dauer (s, netto)", "{c}", 1),
        ('"Dauer, netto"', "{c}", None),
        ("Dauer, netto", "{c}", "dauer, netto"),
        ("job,2024", "a,{x}", 2024),
    ],
    ids=lambda argument: str(argument)[:30],
)
def test_the_right_column_is_read_whole(save, header, template, column):
    assert durations_of(save(f"{header}\n{rows(template)}"), column) == X


@pytest.mark.parametrize(
    ("text", "column", "message", "remedy", "expected"),
    [
        (
            "start time_taken queue length\n" + rows("2024-01-01 10:00:00 {x} {i}"),
            "time_taken",
            "No header names",
            {"column": 3},
            X,
        ),
        ("Dauer, netto\n" + rows("{c}"), 1, "one number or two", {"decimal": ","}, X),
        ("Time, ms\n" + rows("{x:,}", WHOLE), 1, "--decimal", {"decimal": "."}, WHOLE),
        (rows("{x}", SPACED), 1, "one number or two", {"decimal": "."}, WHOLE),
        ("time ms\n" + rows("{x}", SPACED), "time", "Did you mean", {"column": 1}, WHOLE),
    ],
    ids=lambda argument: str(argument)[:20],
)
def test_the_remedy_for_a_refusal_works(save, text, column, message, remedy, expected):
    with pytest.raises(CorrqError, match=message):
        durations_of(save(text), column)
    assert durations_of(save(text), **remedy) == expected


def test_two_columns_of_whole_numbers_stay_two(save):
    assert durations_of(save("time, size\n" + rows("{x},1{i}", WHOLE)), 1) == WHOLE
    assert durations_of(save("id, ms\n" + rows("{i},{x}", WHOLE)), "ms") == WHOLE
    assert durations_of(save("time,hour\n" + rows("{x},08", WHOLE)), 1) == WHOLE
    assert durations_of(save("time status\n" + rows("{i} 200")), 1) == list(range(200))
    doubtful = "time, server\n" + rows("{x},3", WHOLE)
    with pytest.raises(CorrqError, match="--separator ,"):
        durations_of(save(doubtful), 1)
    assert durations_of(save("sep=,\n" + doubtful), 1) == WHOLE


def test_ids_with_a_mark_may_start_late(save):
    assert durations_of(save("ticket,time\n" + rows("T{i},{x}") * 10 + rows("#{i},{x}"))) == X * 11


@pytest.mark.parametrize(
    ("template", "bad"),
    [("a,{x}", ","), ("a\t{x}", "\t"), ("a;{c}", ";"), ("#{i},{x}", "#7,")],
)
def test_rows_without_a_value_are_invalid(save, template, bad):
    path = save(f"{rows(template)}{bad}\n{rows(template)}")
    with pytest.raises(CorrqError, match="At line 201, "):
        durations_of(path)
    jobs = read(path, drop_invalid=True)
    assert (jobs.durations.tolist(), jobs.dropped) == (X * 2, 1)


def test_missing_rows_as_pandas_writes_them(save):
    frame = pd.DataFrame({"a": X, "b": X})
    frame.iloc[5::20] = np.nan
    assert read(save(frame.to_csv(index=False)), "a", drop_invalid=True).dropped == 10


def test_empty_rows_around_tables_are_skipped(save):
    table = ",\njob,time\n" + rows("a,{x}") + ",\n,\n"
    assert durations_of(save(table * 2)) == X * 2


@pytest.mark.parametrize("form", ["PT{x}S", "P1DT2H{i}M", "3m{i}s", "1h 2m {x}s", "2d 3h"])
def test_ids_do_not_win_over_durations_with_units(save, form):
    with pytest.raises(CorrqError, match="several numeric columns"):
        durations_of(save("id,time\n" + rows("{i}," + form)))


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("id,time\n" + rows("{i},took={x}"), "'id' was read as the only numeric column"),
        ("job,2024\n" + rows("a,{x}"), "may be a header"),
        ("job,1\n" + rows("a,{x}"), "may be a header"),
    ],
    ids=["ids", "year", "number"],
)
def test_doubts_are_remarked_on(save, text, remark):
    assert remark in read(save(text)).remarks[0]
