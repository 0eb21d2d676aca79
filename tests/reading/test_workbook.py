import datetime as dt
import io
import re
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from reading.helpers import read

from corrq._support.errors import CorrqError

VALUES = [round(i * 37 % 101 / 7, 9) for i in range(1, 121)]  # A workbook keeps about 15 digits.
COLUMN = [[value] for value in VALUES]


def workbook(number_format=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in sheet["A"] if number_format else ():
            cell.number_format = number_format
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "rows",
    [
        COLUMN,
        [["time"], *COLUMN[:50], [], ["# note"], *COLUMN[50:]],
        [[], [None, "Report"], [], [None, "job", "time"], *([None, "a", x] for x in VALUES)],
        [["start", "time"], *([dt.datetime(2024, 3, 1, 10), x] for x in VALUES)],
        [[str(x).replace(".", ",")] for x in VALUES],
        [["order", "time"], ["# note"], *([f"#{i}", x] for i, x in enumerate(VALUES))],
        [["time"], COLUMN[0], [VALUES[1], None, "mean", 3.2], *COLUMN[2:]],
    ],
)
def test_layouts(save, rows):
    assert read(save(workbook(Data=rows))).durations.tolist() == VALUES


@pytest.mark.parametrize("bad", [-1, "#N/A", True, dt.date(2024, 3, 1), -dt.timedelta(hours=1)])
def test_bad_cells_have_their_row_number(save, bad):
    path = save(workbook(Data=[[], [], ["time"], *COLUMN, [bad]]))
    with pytest.raises(CorrqError, match="At row 124, "):
        read(path)
    assert read(path, drop_invalid=True).durations.tolist() == VALUES


@pytest.mark.parametrize("number_format", ["h:mm:ss", "[h]:mm:ss", "mm:ss.0"])
def test_time_cells_become_seconds(save, number_format):
    seconds = [0, 1, 61.25, 3599, 86400, 93784] * 20
    path = save(workbook(number_format, Data=[[s / 86400] for s in seconds]))
    assert read(path).durations.tolist() == seconds


def test_the_only_sheet_with_data_is_read(save):
    jobs = read(save(workbook(Empty=[], Notes=[["Read me"]], Data=COLUMN)))
    assert jobs.durations.tolist() == VALUES
    assert jobs.remarks == ("Of 3 sheets, 'Data' was read.",)


def test_several_sheets(save):
    path = save(workbook(May=[["size"], *COLUMN[::-1]], June=[["time"], *COLUMN]))
    for options in ({"sheet": "june"}, {"sheet": 2}, {"sheet": "2"}, {"column": "time"}):
        assert read(path, **options).durations.tolist() == VALUES
    with pytest.raises(CorrqError, match=r"1 \('May'\), 2 \('June'\).*--sheet"):
        read(path)
    with pytest.raises(CorrqError, match="Did you mean 'June'"):
        read(path, sheet="Jun")


def test_a_stray_cell_far_from_the_table(save):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Data=COLUMN)))
    path = save(b"", "data.xlsx")
    book["Data"]["XFD1048576"].number_format = "0.0"
    book.save(path)
    assert read(path).durations.tolist() == VALUES
    book["Data"]["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(CorrqError, match="stray cells"):
        read(path)


def rewritten(content, change):
    """Change the XML of each sheet."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheets/" in name else old.read(name))
    return packed.getvalue()


def with_stray_cell(place):
    book, content = openpyxl.load_workbook(io.BytesIO(workbook(Data=COLUMN))), io.BytesIO()
    book["Data"][place] = 1
    book.save(content)
    return content.getvalue()


def open_document(rows):
    content = io.BytesIO()
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'
    body = "".join(
        f'<table:table-row table:number-rows-repeated="{repeats}">'
        f"{before}{cell.format(value)}</table:table-row>"
        for repeats, before, value in rows
    )
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<d><table:table table:name="A">{body}</table:table></d>')
    return content.getvalue()


def test_open_document(save):
    assert read(save(open_document((1, "", x) for x in VALUES))).durations.tolist() == VALUES


UNDER_A_CAP = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9,) * 2)
import corrq
for path in sys.argv[1:]:
    try:
        print(len(corrq.read_trace(path, 1, drop_invalid=True)))
    except corrq.CorrqError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on address space is Linux's")
def test_small_workbooks_cannot_ask_for_much_memory(save):
    far, gap = (
        with_stray_cell("XFD100000"),
        '<table:table-cell table:number-columns-repeated="900"/>',
    )
    refused = [
        rewritten(far, lambda xml: re.sub(rb"<dimension[^>]*>", b"", xml)),
        rewritten(far, lambda xml: re.sub(rb'(<dimension ref=)"[^"]*"', rb'\1"A1:A120"', xml)),
        rewritten(
            far, lambda xml: re.sub(rb"<dimension[^>]*>", b"", xml).replace(b"<c r", b'<c s="0" r')
        ),
        with_stray_cell("CV999999"),
        with_stray_cell("T1000000"),
        open_document([(1, "", 1), (100_000, gap, 2)]),
    ]
    paths = [
        save(content, f"{i}.xlsx") for i, content in enumerate([*refused, with_stray_cell("Z9999")])
    ]
    command = [sys.executable, "-W", "ignore", "-c", UNDER_A_CAP, *paths]
    *refusals, count = subprocess.check_output(command, text=True).splitlines()
    assert ["stray cells" in refusal for refusal in refusals] == [True] * len(refused)
    assert count == "120"


def test_the_limit_counts_the_cells_of_all_sheets(save, monkeypatch):
    monkeypatch.setattr("corrq.data.formats.workbook.MOST_CELLS", 200)
    assert read(save(workbook(May=COLUMN))).durations.tolist() == VALUES
    with pytest.raises(CorrqError, match="span 201 cells or more"):
        read(save(workbook(May=COLUMN, June=COLUMN)), sheet="May")


def test_a_sheet_that_unpacks_to_far_more_than_its_size(save):
    padded = rewritten(workbook(Data=COLUMN), lambda xml: xml + b" " * 20_000_000)
    with pytest.raises(CorrqError, match="unpacks to"):
        read(save(padded))


def test_stamps_in_cells(save):
    begun = [dt.datetime(2025, 3, 3, 23) + dt.timedelta(minutes=i) for i in range(120)]
    table = [[at, at.date(), (at + dt.timedelta(seconds=7)).time()] for at in begun]
    path = save(workbook(Data=[["start", "day", "left"], *table]))
    jobs = read(path, start="start", end="day+left")
    assert (jobs.origin, jobs.starts.tolist()) == (begun[0], list(range(0, 7200, 60)))
    assert jobs.durations.tolist() == [7] * 120


def test_damaged_workbook(save):
    with pytest.raises(CorrqError, match="damaged or cut short"):
        read(save(workbook(Data=COLUMN)[:-100]))


def test_a_sum_and_an_average_under_the_column(save):
    path = save(workbook(Data=[["time"], *COLUMN, [], [sum(VALUES)], [sum(VALUES) / 120]]))
    with pytest.raises(CorrqError, match="At row 123, the value is the total"):
        read(path)
    assert read(path, drop_invalid=True).durations.tolist() == VALUES
