import datetime as dt
import io

import openpyxl
import pytest

from corrq._support.errors import CorrqError
from corrq.data import read_durations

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
    assert read_durations(save(workbook(Data=rows))).values.tolist() == VALUES


@pytest.mark.parametrize("bad", [-1, "#N/A", True, dt.date(2024, 3, 1), -dt.timedelta(hours=1)])
def test_bad_cells_have_their_row_number(save, bad):
    path = save(workbook(Data=[[], [], ["time"], *COLUMN, [bad]]))
    with pytest.raises(CorrqError, match="At row 124, "):
        read_durations(path)
    assert read_durations(path, drop_invalid=True).values.tolist() == VALUES


@pytest.mark.parametrize("number_format", ["h:mm:ss", "[h]:mm:ss", "mm:ss.0"])
def test_time_cells_become_seconds(save, number_format):
    seconds = [0, 1, 61.25, 3599, 86400, 93784] * 20
    path = save(workbook(number_format, Data=[[s / 86400] for s in seconds]))
    assert read_durations(path).values.tolist() == seconds


def test_the_only_sheet_with_data_is_read(save):
    durations = read_durations(save(workbook(Empty=[], Notes=[["Read me"]], Data=COLUMN)))
    assert durations.values.tolist() == VALUES
    assert durations.remarks == ("Of 3 sheets, 'Data' was read.",)


def test_several_sheets(save):
    path = save(workbook(May=[["size"], *COLUMN[::-1]], June=[["time"], *COLUMN]))
    for options in ({"sheet": "june"}, {"sheet": 2}, {"sheet": "2"}, {"column": "time"}):
        assert read_durations(path, **options).values.tolist() == VALUES
    with pytest.raises(CorrqError, match=r"1 \('May'\), 2 \('June'\).*--sheet"):
        read_durations(path)
    with pytest.raises(CorrqError, match="Did you mean 'June'"):
        read_durations(path, sheet="Jun")


def test_a_stray_cell_far_from_the_table(save):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Data=COLUMN)))
    path = save(b"", "data.xlsx")
    book["Data"]["XFD1048576"].number_format = "0.0"
    book.save(path)
    assert read_durations(path).values.tolist() == VALUES
    book["Data"]["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(CorrqError, match="stray cells"):
        read_durations(path)


def test_damaged_workbook(save):
    with pytest.raises(CorrqError, match="not a readable workbook"):
        read_durations(save(workbook(Data=COLUMN)[:-100]))


def test_a_sum_and_an_average_under_the_column(save):
    path = save(workbook(Data=[["time"], *COLUMN, [], [sum(VALUES)], [sum(VALUES) / 120]]))
    with pytest.raises(CorrqError, match="At row 123, the value is the total"):
        read_durations(path)
    assert read_durations(path, drop_invalid=True).values.tolist() == VALUES
