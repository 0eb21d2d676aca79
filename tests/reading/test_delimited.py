import gzip
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from reading.helpers import read, rows

from corrq._support.errors import CorrqError


def said(jobs):
    return " ".join(jobs.remarks)


@pytest.mark.parametrize(
    ("top", "template", "column"),
    [
        ("", "{x}", None),
        ("", "  {x}\r", None),
        ("", "{x}\r\r", None),
        ("", "{x},", None),
        ("", '"{x}"', None),
        ("", "{x} # a note", None),
        ("", "{c}", None),
        ("", '"{c}"', None),
        ("", "job,{x}", None),
        ("", "{i},{x}", 2),
        ("", "{i} {x}", "2"),
        ("", "{i} {c}", 2),
        ("", "{i};{c}", 2),
        ("", ";{c}", None),
        ("", "job {i}\t{x}", None),
        ("", "job {i} of 3 done,{x}", None),
        ("", "2024-03-01 10:00:00,{x}", None),
        ("Service time (s)\n", "{x}", " service  TIME (s) "),
        ("time\n", "{c}", "time"),
        ("time,\n", "{x},", None),
        ("job,time\n", "a,{x},", None),
        ("id, Time \n", "{i}, {x}", "time"),
        ("id|time\n", "{i}|{x}", "time"),
        ("id\ttime\n", "{i}\t{c}", "time"),
        ("id\ttime\n", "{i}\t\t{x}", "time"),
        ("id time\n", "{i}\t{x}", "time"),
        ("id;time\n", "{i};{c}", "time"),
        ("id;time, s\n", "{i};{c}", "time, s"),
        ("tags,time\n", "a;b,{x}", None),
        ("job,time\n", '"a, ""b""",{x}', None),
        ("job,time\n", '"a\n# b\n\n1,2",{x}', None),
        ("job,time\n", 'a,"{c}"', None),
        ("id,2024\n", "{i},{x}", "2024"),
        ("name,error\n", "a,{x}", "error"),
        ('"job" "time"\n', '"a b" {x}', None),
        ("job id   service time\n", "{i}   {x}", "service time"),
        ("start time\n", "2024-03-01 10:00:00 {x}", "time"),
        ("date hour time\n", "2024-03-01 10:00:00 {x}", "time"),
        ("id;time\n;note\n", "{i};{c}\n;; seen", "time"),
        (";time\n", "{i};{c}", "time"),
        ("size time\n", "{i} 7 {x}", "time"),
        ("sep=;\nid;time\n", "{i};{c}", "time"),
        ("# a\n; b, c\n% d\n\nid,time\n", "{i},{x}", "time"),
        ("; a; b\n;note\nid;time\n", "{i};{c}\n; seen", "time"),
        ("# a\n" * 2000, "{x}", None),
        ("#,time\n", "{i},{x}", "time"),
        ("# id time\n# in seconds\n", "{i} {x}", "time"),
        (";time\n", "{i};{c}", None),
        ("Service times\n", "job,{x}", None),
        ("Service times\ntime\n", "{x}", None),
        ("Report\ntime\n", "{x}", "time"),
        ("Report\n\ntime\n", "{x}", None),
        ("Service times, March 2024\ntime\n", "{c}", None),
        ("Service times, March 2024\njob,time\n", "a,{x}", None),
        ("Report 2024\njob time\n", "a {x}", "time"),
        ("Report,,\n,,\njob,note,time\n", "a,b,{x}", None),
        ("Samples,120\njob,time\n", "a,{x}", "time"),
        ("job,time\n", "total,{x}", None),
    ],
    ids=lambda argument: str(argument)[:30],
)
def test_saved_forms_give_the_same_bits(save, values, top, template, column):
    jobs = read(save(top + rows(template, values)), column)
    assert jobs.durations.tolist() == values
    assert jobs.dropped == 0


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings_under_a_wrong_extension(save, values, encoding, pack):
    text = "Durée;id\n" + rows("{c};{i}", values)
    jobs = read(save(pack(text.encode(encoding)), "data.xlsx"), "DURÉE")
    assert (jobs.durations.tolist(), jobs.column) == (values, "Durée")


def test_another_code_page_must_be_named(save, values):
    path = save(("время\n" + rows("{x}", values)).encode("cp1251"))
    with pytest.raises(CorrqError, match="--encoding"):
        read(path, "время")
    assert read(path, "время", encoding="cp1251").durations.tolist() == values


def test_a_clean_file_has_no_remarks(save, values):
    assert read(save("job,time\n" + rows("a,{x}", values) + "\n")).remarks == ()


def test_files_from_numpy_and_pandas(tmp_path, values):
    path = tmp_path / "data"
    np.savetxt(path, np.c_[np.ones(120), values], header="size time")
    assert read(path, "time").durations.tolist() == values
    for series in (pd.Series(values), pd.Series(values, name="time")):
        series.to_csv(path)
        jobs = read(path)
        assert jobs.durations.tolist() == values
        assert "row numbers" in said(jobs)
    pd.Series(values).to_csv(path, index=False)
    assert "may be a header (line 1)" in said(read(path))


def test_skipped_lines_are_reported(save, values):
    half = "job,time\n" + rows("a,{x}", values)
    jobs = read(save("Times\n" + half + "\n# b,1\n\ufeff" + half))
    assert jobs.durations.tolist() == values * 2
    assert set(jobs.remarks) == {
        "Text above the table, starting 'Times', was skipped as a title (line 1).",
        "Blank lines were skipped (line 123).",
        "Comment lines were skipped (line 124).",
        "The header was skipped where it is repeated (line 125).",
    }


@pytest.mark.parametrize(
    "bad", ["-1", "inf", "1e999", "nan", "NA", "#N/A", "#DIV/0!", '""', "1_0", "1.2.3", "12ms"]
)
@pytest.mark.parametrize("at", [0, 120])
@pytest.mark.parametrize(("top", "template"), [("", "{x}"), ("time\n", "{x}"), ("", "a,{x}")])
def test_bad_values_are_refused_or_dropped(save, values, bad, at, top, template):
    path = save(top + rows(template, [*values[:at], bad, *values[at:]]))
    line = at + 1 + bool(top)
    with pytest.raises(CorrqError, match=f"At line {line}, .*--drop-invalid"):
        read(path)
    jobs = read(path, drop_invalid=True)
    assert (jobs.durations.tolist(), jobs.dropped) == (values, 1)
    assert jobs.remarks == (f"Dropped 1 of 121 values as invalid (line {line}).",)


def test_line_numbers_hold_across_blocks(save, values):
    block = rows('"a\nb",{x}', values) + "\n# note\n" + rows("a,{x}", values * 20)
    text = "job,time\n" + block * 4
    with pytest.raises(CorrqError, match=f"At line {len(text.splitlines()) + 1}, 'oops'"):
        read(save(text + "a,oops"))


@pytest.mark.parametrize(
    ("top", "template", "end", "column", "message"),
    [
        ("a,b\n", "{i},{x}", "", None, r"several numeric columns: 1 \('a'\), 2 \('b'\).*--column"),
        ("id,time\n", "{i},{x}", "", "tmie", r"Did you mean 'time'\? The columns are 1 \('id'\)"),
        ("t,t\n", "{i},{x}", "", "t", "Several columns have that name"),
        ("", "{x}", "", 0, "positions run from 1 to 1"),
        ("", "{x}", "", "time", "No header names the columns"),
        ("id,time\n", "{i},{c}", "", "time", "line 2, .* has 3 field"),
        ("id,time,size\n", "{i},{x},7", "3,7\n", "time", "line 122, .* has 2 field"),
        ("id,time\n", "{i},{x}", "1\n1,2,3\n", "time", "line 122, .* has 1 field"),
        ("job,time\n", "a,{x}", "Total,99\n", None, "line 122, the row is a total"),
        ("job,time\n", "a,{x}", '"a,1\nb,2\n', None, "line 122, a quotation mark"),
        ("job,time\n", "a,{x}", '"a,1\nb,2\n"c",3\n', None, "line 122, a quotation mark"),
        ("time\noops\n", "{x}", "", None, "line 2, 'oops' is not a number"),
        ("job,time\na,oops\n", "a,{x}", "", None, "line 2, 'oops' is not a number"),
        ("job,time\na,\n", "a,{x}", "", None, "line 2, the value is missing"),
        ("", "{x}", "1,5\n", None, "line 121, '1,5' has another decimal mark"),
        ("", "{x}", "12 ms\n", None, "line 121, '12 ms' has a unit"),
        ("id,time\n", "{i},{i}ms", "", None, "several numeric columns"),
        ("start\n", "2024-03-01 10:00:00", "", None, "line 2, .* not a duration"),
        ("", "2024-03-01 10:00:00", "", None, "line 1, .* not a duration"),
        ("time\n", "12:30", "", None, "line 2, '12:30' is ambiguous"),
        ("time\n", '"1,234"', "", None, "'1,234' is ambiguous.*--decimal"),
        ("time\n1.234\n", "{i}", "", None, "'1.234' is ambiguous.*--decimal"),
        ("a;b\n", "{c};1.234", "", "b", "'1.234' is ambiguous"),
        ("", "{i},5", "", None, "one number or two columns"),
        ("", "job {i},5", "", None, "one number or two columns"),
        ("", "0", "", None, "All 120 values are zero"),
        ("[\n", '{{"time": {x}}},', "]", None, "JSON"),
        ("", "", "", None, "empty"),
        ("time\n", "", "", None, "Found 0 values"),
        ("time\n1\n2\n", "", "", None, "Found 2 values, and at least 100"),
        ("time\n1\n-2\n", "", "", None, "line 3, the value -2.0 is negative"),
        ("1.5," * 200, "", "", None, "along a line"),
    ],
    ids=lambda argument: str(argument)[:30],
)
def test_refusals_name_the_cause(save, values, top, template, end, column, message):
    with pytest.raises(CorrqError, match=rf"data\.csv: .*{message}"):
        read(save(top + rows(template, values) + end), column)


@pytest.mark.parametrize(
    ("top", "line", "options", "expected"),
    [
        ("", "12,5", {"decimal": ","}, 12.5),
        ("", "12,5", {"column": 2}, 5),
        ("", "12,5", {"column": 1}, 12),
        ("", "1,234", {"decimal": "."}, 1234),
        ("", "1,234", {"decimal": ","}, 1.234),
        ("", "1.234", {}, 1.234),
        ("", "1.234", {"decimal": ","}, 1234),
        ("", "a;1,234", {}, 1.234),
        ("", "a;1.234", {}, 1.234),
        ("", "a;1.234,5", {}, 1234.5),
        ("", 'a,"1,234.5"', {}, 1234.5),
        ("", "1\u202f234,5", {}, 1234.5),
        ("a,b\n", "12,5", {"column": "a"}, 12),
        ("", "26:03:04", {}, 93784),
        ("", "1-02:03:04", {}, 93784),
        ("", "1 day, 2:03:04", {}, 93784),
        ("", "1 days 02:03:04.1", {}, 93784.1),
        ("", "0:01:01,01", {}, 61.01),
        ("", "01:01.5", {}, 61.5),
        ("", "1.02:03:04.5000000", {}, 93784.5),
        ("", "33.745ms", {}, 0.033745),
        ("", "812µs", {}, 0.000812),
        ("", "1h2m3.5s", {}, 3723.5),
        ("", "2d 3h", {}, 183600),
        ("", "a;1,5 min", {}, 90),
        ("", "P1DT2H0.5S", {}, 93600.5),
        ("", "a took=12ms", {}, 0.012),
        ("talk\n", "12:30", {"column": "talk:s"}, 750),
        ("talk\n", "12:30", {"column": "talk:min"}, 45000),
        ("talk\n", "250", {"column": "talk:ms"}, 0.25),
        ("", "2024-03-01 10:00:00,12", {}, 12),
    ],
)
def test_notations(save, top, line, options, expected):
    assert read(save(top + f"{line}\n" * 100), **options).durations.tolist() == [expected] * 100


def test_rows_may_omit_text_at_their_end(save, values):
    text = "id,time,note\n" + rows("{i},{x},ok", values) + rows("{i},{x}", values * 2)
    assert read(save(text), "time").durations.tolist() == values * 3


def test_clock_durations_are_reported(save):
    jobs = read(save("0:00:05\n" * 100 + "7\n"))
    assert "converted to seconds" in said(jobs)
    assert "plain numbers" in said(jobs)


def test_unlabelled_total(save, values):
    path = save(rows("{x}", [*values, sum(values)]))
    with pytest.raises(CorrqError, match="line 121, the value is the total"):
        read(path)
    assert read(path, drop_invalid=True).durations.tolist() == values


def test_the_limit(save, monkeypatch):
    monkeypatch.setattr("corrq.data.jobs.MAX_VALUES", 150)
    assert len(read(save("time\n" + "1\n" * 150)).durations) == 150
    with pytest.raises(CorrqError, match="more than 150 values"):
        read(save("time\n" + "1\n" * 151))


@pytest.mark.parametrize("late", ["# 7,7.5", "#7,7.5", "", "id,time", "(6000 rows)"])
def test_noise_far_down_a_clean_file(save, values, late):
    half = rows("{i},{x}", values * 50)
    jobs = read(save(f"id,time\n{half}{late}\n{half}"), "time")
    assert jobs.durations.tolist() == values * 100
    assert "(line 6002)" in said(jobs)


def test_a_fraction_far_down_a_column_of_whole_numbers(save):
    assert read(save("7\n" * 40_000 + "2.5\n")).durations.tolist() == [7] * 40_000 + [2.5]
    with pytest.raises(CorrqError, match=r"line 40001, '1\.234' is ambiguous"):
        read(save("7\n" * 40_000 + "1.234\n"))


def test_a_stated_separator(save, values):
    assert read(save(rows("a:{x}:b", values)), separator=":").durations.tolist() == values
    assert read(save("12,05\n" * 100), 1, separator=",").durations.tolist() == [12] * 100


def test_options_and_jobs_are_light_to_import():
    code = (
        "import corrq.data.options, corrq.data.jobs, sys;"
        "assert not {'pandas', 'pyarrow', 'python_calamine'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
