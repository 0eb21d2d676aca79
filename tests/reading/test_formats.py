"""Files as other programs write them."""

import bz2
import csv
import gzip
import io
import json
import lzma
import os
import shlex
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from reading.helpers import read, rows

from corrq._support.errors import CorrqError

INPUTS = Path(__file__).parent / "inputs"
EXPECTED = list(csv.DictReader((INPUTS / "expected.csv").read_text().splitlines()))


def zipped(content, names=("logs/jobs.csv", "__MACOSX/logs/._jobs.csv")):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_the_sample_files(case):
    words = shlex.split(case["flags"])
    names = [flag.removeprefix("--").replace("-", "_") for flag in words[::2]]
    jobs = read(INPUTS / case["file"], **dict(zip(names, words[1::2], strict=True)))
    assert len(jobs.durations) == int(case["count"])
    assert jobs.durations.mean() == pytest.approx(float(case["mean"]), rel=1e-6)
    assert jobs.warnings == ()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_compressed_files(save, values, pack):
    content = pack(rows("{x}", values).encode())
    assert read(save(content)).durations.tolist() == values
    with pytest.raises(CorrqError, match="cut short"):
        read(save(content[:-20]))


def test_an_archive_of_several_files(save):
    with pytest.raises(CorrqError, match="holds 2 files: a, b"):
        read(save(zipped("1", names="ab")))


def test_standard_input_from_a_pipe(monkeypatch, values):
    source, sink = os.pipe()
    os.write(sink, gzip.compress(rows("{x}", [*values, "oops"]).encode()))
    os.close(sink)
    with os.fdopen(source) as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        with pytest.raises(CorrqError, match="standard input: At line 121, 'oops'"):
            read("-")


def test_parquet_keeps_its_types(tmp_path, values):
    begun = pd.date_range("2025-03-03 08:00", periods=120, freq="min", tz="Asia/Tokyo")
    frame = pd.DataFrame({"at": begun, "took": pd.to_timedelta(range(120), "ms"), "x": values})
    frame = frame.assign(ok=True, kind=pd.Categorical(["a"] * 120), tags=[[1]] * 120)
    frame.to_parquet(path := tmp_path / "jobs")
    jobs = read(path, "took", arrival="at", where=["ok=True", "kind=a"])
    assert jobs.durations.tolist() == [i / 1000 for i in range(120)]
    assert (jobs.origin, jobs.origin.hour, jobs.arrivals[-1]) == (begun[0], 8, 119 * 60)
    frame.assign(x=[*values[:-1], None]).to_parquet(path)
    with pytest.raises(CorrqError, match="At row 120, the value is missing"):
        read(path, "x")


def test_nested_json_lines(save, values):
    lines = [{"type": "Metric", "data": {"name": "wait", "thresholds": []}}]
    lines += [{"type": "Point", "data": {"value": x}} for x in values]
    text = "".join(json.dumps(line) + "\n" for line in lines)
    assert read(save(text), "data.value", where="type=Point").durations.tolist() == values
    with pytest.raises(CorrqError, match=r"At line 122, .* is not a JSON object"):
        read(save(text + '{"type": "Poi'), "data.value", where="type=Point")


APACHE = '192.0.2.1 - - [03/Mar/2025:08:00:00 +0100] "GET /a,b;c HTTP/1.1" 200 9 "-" '


@pytest.mark.parametrize(
    ("top", "template", "end", "column"),
    [
        ("", APACHE + '"Mozilla/5.0 (X11; Linux) (KHTML, like Gecko)" {x}', "", 11),
        ("", APACHE + r'"say \"a b\"" {x}', "", 11),
        ("", APACHE + '"curl" rt={x} uct="0.001" urt="0.2, 0.3"', "", "rt"),
        ("", APACHE + '"curl" rt=1 urt="{x}"', "", "urt"),
        ("", 'level=info msg="a b" n={i} took={x}s', "", "took"),
        ("", "level=info took={x} n={i}", "", "took"),
        ("#Version: 1.0\n#Fields: date time uri took\n", "2025-03-03 08:00:00 /a {x}", "", "took"),
        ("+----+---+\n| id | t |\n+----+---+\n", "| {i} | {x} |", "+----+---+\n", "t"),
        ("| id | t |\n|:---|---:|\n", "| {i} | {x} |", "", "t"),
        (" id | t \n----+---\n", " {i} | {x}", "(120 rows)\n\n", "t"),
        ("", "\x1b[32mINFO\x1b[0m \x1b[1m{x}\x1b[0m", "", None),
        ('"x"\n', '"{i}"\t{x}', "", None),
        ("```csv\nid,t\n", "{i},{x}", "```\n", "t"),
        (
            "Job  Part  State     Took\n---- ----- --------- ----\n",
            "{i:<4}       GONE by 7 {x}",
            "",
            "took",
        ),
        ('"id" "t"\n', '"{i}" 7 {x}', "", "t"),
    ],
    ids=lambda argument: str(argument)[-24:],
)
def test_logs_and_printed_tables(save, values, top, template, end, column):
    assert read(save(top + rows(template, values) + end), column).durations.tolist() == values


def test_keys_may_move_within_a_line(save, values):
    text = rows("a=1 took={x} b=2", values) + rows("user=x a=1 b=2 took={x}", values[:9])
    assert read(save(text), "took").durations.tolist() == values + values[:9]
